import type { Brokers } from './kafka.js';
import type { Pool } from './pools.js';
import { FIGURES, type NodeFigures, type PoolRole } from './sizes.js';
import { STATES } from './states.js';
import type { Values } from './values/schema.js';

export type NodeRole = PoolRole | 'kafka' | 'ingress' | 'system';

/** The value of the node label, by pool. */
export const NODE_LABELS: Readonly<Record<NodeRole, string>> = {
  digest: 'logscale-digest',
  ui: 'logscale-ui',
  ingest: 'logscale-ingest',
  kafka: 'strimzi',
  ingress: 'logscale-ingress',
  system: 'system',
};

export interface Capacity {
  readonly cpu: number;
  readonly memoryGi: number;
  readonly diskGi: number;
}

export interface NodePool extends NodeFigures {
  readonly role: NodeRole;
  readonly label: string;
  readonly shape: string;
  /** The pods that it must hold, one to a node. Absent for the ingress and system pools. */
  readonly holds: (Capacity & { readonly count: number }) | undefined;
  /** False for the UI and ingest pools of a site that runs no such pods. */
  readonly built: boolean;
}

export const DENSE_SHAPE = 'VM.DenseIO.E5.Flex';
const STANDARD_SHAPE = 'VM.Standard.E5.Flex';

/** The dense shape comes in steps of 8 OCPUs, each with 96 GB and one 6.8 TB disk. */
export const DENSE_STEP = { ocpus: 8, memoryGb: 96, diskGi: 6333, most: 6 } as const;
const STANDARD_OCPUS = [2, 4, 8, 12, 16, 24, 32, 48, 64, 94];

/** What TopoLVM leaves unallocated on each node. */
export const SPARE_DISK_GI = 10;

/** What a node has left for one pod, after a margin a little above what OKE and the DaemonSets reserve. */
export function allocatable({ shape, ocpus, memoryGb }: Pick<NodePool, 'shape' | 'ocpus' | 'memoryGb'>): Capacity {
  const disks = shape.includes('DenseIO') ? Math.floor(ocpus / DENSE_STEP.ocpus) : 0;
  return {
    cpu: ocpus * 2 - 1,
    memoryGi: Math.floor(memoryGb - 3 - 0.06 * Math.min(memoryGb, 128) - 0.02 * Math.max(memoryGb - 128, 0)),
    diskGi: Math.max(disks * DENSE_STEP.diskGi - SPARE_DISK_GI, 0),
  };
}

/** The resources of which `pod` needs more than `room` has. */
export function shortfall(pod: Capacity, room: Capacity): (keyof Capacity)[] {
  return (['cpu', 'memoryGi', 'diskGi'] as const).filter((resource) => pod[resource] > room[resource]);
}

export function nodePoolsOf(values: Values, pools: readonly Pool[], brokers: Brokers | undefined): NodePool[] {
  const localDisks = values.storage.className === undefined;

  const around = (role: NodeRole, pods: NonNullable<NodePool['holds']>, built: boolean): NodePool => {
    const holds = { count: pods.count, cpu: pods.cpu, memoryGi: pods.memoryGi, diskGi: localDisks ? pods.diskGi : 0 };
    const {
      shape = localDisks ? DENSE_SHAPE : STANDARD_SHAPE,
      count = pods.count,
      ...given
    } = values.kubernetes.nodes[role];
    const ocpus = given.ocpus ?? fewestOcpus(shape, holds);
    const memoryGb = given.memoryGb ?? usualMemory(shape, ocpus, holds);
    return { role, label: NODE_LABELS[role], shape, count, ocpus, memoryGb, holds, built };
  };

  const general = (role: 'ingress' | 'system'): NodePool => {
    const figures = { shape: STANDARD_SHAPE, ...FIGURES[values.logscale.size][role], ...values.kubernetes.nodes[role] };
    return { role, label: NODE_LABELS[role], ...figures, holds: undefined, built: figures.count > 0 };
  };

  // Digest and Kafka nodes stay at full size in every state, so that promotion never waits for them.
  const serving = STATES[values.dr].logscale === 'full';
  return [
    ...pools.map((pool) => around(pool.role, pool, serving || pool.role === 'digest')),
    ...(brokers ? [around('kafka', { ...brokers, diskGi: brokers.diskGi * brokers.volumes }, true)] : []),
    general('ingress'),
    general('system'),
  ];
}

function fewestOcpus(shape: string, pod: Capacity): number {
  const dense = Array.from({ length: DENSE_STEP.most }, (_, step) => (step + 1) * DENSE_STEP.ocpus);
  const offered = shape.includes('DenseIO') ? dense : STANDARD_OCPUS;
  const fits = (ocpus: number): boolean =>
    shortfall(pod, allocatable({ shape, ocpus, memoryGb: usualMemory(shape, ocpus, pod) })).length === 0;
  return offered.find(fits) ?? Math.max(...offered);
}

function usualMemory(shape: string, ocpus: number, pod: Capacity): number {
  if (shape === DENSE_SHAPE) return (ocpus / DENSE_STEP.ocpus) * DENSE_STEP.memoryGb;
  if (shape.includes('DenseIO')) return ocpus * 16;
  // Standard shapes take from 1 to 64 GB for each OCPU.
  return Math.min(Math.max(Math.ceil((pod.memoryGi * 1.07 + 4) / 8) * 8, ocpus), ocpus * 64);
}

/** Where nginx runs: the ingress pool, or the system pool when that has no nodes. */
export function ingressNodes(nodePools: readonly NodePool[]): NodePool {
  const pool = nodePools.find(({ role, built }) => (role === 'ingress' && built) || role === 'system');
  if (!pool) throw new Error('A site always has a system pool.');
  return pool;
}
