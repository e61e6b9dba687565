import { setTimeout as sleep } from 'node:timers/promises';
import type { Ports } from '../engine/ports.js';
import { clusterPorts } from './cluster.js';
import type { Connection } from './kubernetes.js';
import { readMetrics, type MetricSource } from './monitoring.js';
import { isBucketEmpty, newestSnapshot, policyWriter, readPolicy, type Cloud } from './oci.js';
import { probe, witness, type ProbeOptions } from './probe.js';

export interface Access {
  readonly connection: Connection;
  readonly namespace: string;
  readonly cloud: Cloud;
  readonly probing: ProbeOptions;
  /** Only the function has one. */
  readonly metrics?: MetricSource;
}

/** The engine's ports, on the real clock and network. */
export function livePorts({ connection, namespace, cloud, probing, metrics }: Access, report: Ports['report']): Ports {
  const cluster = clusterPorts(connection, namespace);
  return {
    ...cluster,
    clock: { now: Date.now, sleep },
    probe: (settings) => probe(probing, settings, settings.peerAddress),
    witness: (settings) => witness(cloud, settings),
    facts: {
      ...cluster.facts,
      policy: (settings) => readPolicy(cloud, settings),
      snapshotAt: (settings) => newestSnapshot(cloud, settings),
      bucketEmpty: (settings) => isBucketEmpty(cloud, settings),
      metrics: async ({ realm }) => (metrics ? readMetrics(cloud, metrics, realm) : []),
    },
    savePolicy: policyWriter(cloud),
    report,
  };
}
