import { createHash, randomInt } from 'node:crypto';
import type { KubeObject, Labels } from '../../objects.js';

export interface Variable {
  readonly name: string;
  readonly value?: string;
  readonly valueFrom?: object;
}

/** A group of like pods: the top level of a HumioCluster's spec, or one of its `nodePools`. */
export interface Pool {
  readonly cluster: KubeObject;
  readonly name: string;
  readonly nodeCount: number;
  /** This pool's own settings. It inherits only the common variables, TLS and the disruption budget. */
  readonly spec: Record<string, any>;
  readonly variables: readonly Variable[];
  readonly labels: Labels;
  readonly tls: boolean;
}

export function clusterLabels(cluster: KubeObject): Labels {
  return {
    'app.kubernetes.io/name': 'humio',
    'app.kubernetes.io/instance': cluster.metadata.name,
    'app.kubernetes.io/managed-by': 'humio-operator',
  };
}

export function poolsOf(cluster: KubeObject, usesCertManager: boolean): Pool[] {
  const { nodePools = [], commonEnvironmentVariables = [], tls } = cluster.spec;
  const pool = (name: string, spec: Pool['spec']): Pool => ({
    cluster,
    name,
    spec,
    nodeCount: spec.nodeCount ?? 0,
    variables: withDefaults(spec.environmentVariables ?? [], commonEnvironmentVariables),
    labels: { ...clusterLabels(cluster), 'humio.com/node-pool': name },
    tls: usesCertManager && tls?.enabled !== false,
  });
  const top = cluster.metadata.name;
  return [pool(top, cluster.spec), ...nodePools.map(({ name, spec }) => pool(`${top}-${name}`, spec ?? {}))];
}

export function withDefaults(own: readonly Variable[], defaults: readonly Variable[]): Variable[] {
  return [...own, ...defaults.filter(({ name }) => !own.some((variable) => variable.name === name))];
}

export function randomName(prefix: string): string {
  return `${prefix}-${String.fromCharCode(...Array.from({ length: 6 }, () => randomInt(97, 123)))}`;
}

/** The same for equal values, in whatever order their keys were written. */
export function digest(value: unknown): string {
  const sorted = (_key: string, part: any) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  return createHash('sha256').update(JSON.stringify(value, sorted)).digest('hex');
}
