// What the LogScale pods say about a site.
import { listAt, textAt, valueAt } from '../../model/json.js';
import { LABELS } from '../../model/names.js';
import type { Site } from '../../model/site.js';
import { entry } from '../clients/cluster.js';
import { countAt, isReady, nameOf, type KubeObject } from '../clients/kubernetes.js';
import { podCount } from '../engine/wording.js';
import { fail, judge, ok, warn, type Verdict } from './verdict.js';
import type { ClusterView } from './view.js';

export type LiveRole = 'active' | 'standby' | 'fenced';

/** The HumioCluster goes first in a fence and comes last in a rearm, so it outranks the failover settings. */
export function liveRole({ humio, standby }: ClusterView): LiveRole {
  return !humio ? 'fenced' : standby ? 'standby' : 'active';
}

export function readyIn({ pods }: ClusterView, pool?: string): number {
  return pods.filter((pod) => isReady(pod) && (!pool || entry(pod, 'metadata.labels', LABELS.pool) === pool)).length;
}

/** How many pods the live HumioCluster asks for, by the operator's name for each pool. */
export function wantedByPool({ clusterName }: Site, { humio }: ClusterView): Map<string, number> {
  const pools = listAt(humio, 'spec.nodePools').map(
    (pool) => [`${clusterName}-${textAt(pool, 'name')}`, countAt(pool, 'spec.nodeCount')] as const,
  );
  return new Map([[clusterName, countAt(humio, 'spec.nodeCount')], ...pools]);
}

export function podsVerdict(site: Site, cluster: ClusterView): Verdict {
  const pools = [...wantedByPool(site, cluster)].map(([name, wanted]) => ({
    name,
    wanted,
    ready: readyIn(cluster, name),
  }));
  const detail = `Ready: ${pools.map(({ name, wanted, ready }) => `${name} ${ready}/${wanted}`).join(', ')}.`;
  if (pools.some(({ wanted, ready }) => wanted > 0 && ready === 0)) return fail(detail);
  return (pools.some(({ wanted, ready }) => ready < wanted) ? warn : ok)(detail);
}

export function idleVerdict({ operator, pods }: ClusterView): Verdict {
  if (!operator) return fail('The operator has no Deployment.');
  const detail = `The operator is at ${operator.replicas}, with ${podCount(pods.length)}.`;
  return operator.replicas === 0 && pods.length === 0 ? ok(detail) : fail(detail);
}

export function fencedVerdict(cluster: ClusterView): Verdict {
  const idle = idleVerdict(cluster);
  return cluster.humio ? fail(`The HumioCluster is still there. ${idle.detail}`) : idle;
}

/** A container reads ENABLE_ALERTS when it starts, and promotion changes the value without restarting it. */
export function alertsVerdict(cluster: ClusterView): Verdict {
  return judge(cluster.alerts, (map) => {
    if (entry(map, 'data', 'ENABLE_ALERTS') !== 'true') return fail('ENABLE_ALERTS is not true.');
    const writes = listAt(map, 'metadata.managedFields').filter((fields) => valueAt(fields, 'fieldsV1.f:data'));
    const turnedOnAt = Math.max(...writes.map((fields) => Date.parse(textAt(fields, 'time') ?? '')));
    const stale = cluster.pods.filter((pod) => recovers(pod) && startedAt(pod) < turnedOnAt).map(nameOf);
    if (stale.length === 0) return ok('On.');
    return warn(
      `${stale.join(', ')} started before promotion and still has alerts off. Delete it once the others are ready.`,
    );
  });
}

function recovers(pod: KubeObject): boolean {
  const variables = listAt(pod, 'spec.containers').flatMap((container) => listAt(container, 'env'));
  return variables.some((variable) => textAt(variable, 'name') === 'S3_RECOVER_FROM_BUCKET');
}

function startedAt(pod: KubeObject): number {
  const container = listAt(pod, 'status.containerStatuses').find((status) => textAt(status, 'name') === 'humio');
  return Date.parse(textAt(container, 'state.running.startedAt') ?? textAt(pod, 'metadata.creationTimestamp') ?? '');
}
