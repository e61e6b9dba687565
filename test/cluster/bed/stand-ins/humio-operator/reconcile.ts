import type { Api } from '../../api.js';
import type { KubeObject } from '../../objects.js';
import type { Authority } from '../../pki.js';
import { bootstrapToken } from './bootstrap-token.js';
import { poolsOf, type Pool } from './pools.js';
import { Rollout } from './rollout.js';
import { createAdminToken, surroundCluster, surroundPool } from './surroundings.js';
import { assertModelled, configError } from './validation.js';

export interface Operator {
  readonly api: Api;
  readonly authority: Authority;
  readonly usesCertManager: boolean;
}

interface PoolStatus {
  readonly name: string;
  readonly state: string;
}

/** What a step wants written to the cluster's status. Each step ends at its first change of state. */
type Status = Record<string, unknown>;

const waiting = 'waiting for pods to become ready';

/** Takes a HumioCluster one step towards its spec. */
export async function reconcile(operator: Operator, cluster: KubeObject): Promise<void> {
  const { api } = operator;
  const pools = poolsOf(cluster, operator.usesCertManager);
  const status = await step(operator, cluster, pools).catch(async (error) => {
    if (error.status === 403) await api.setStatus(cluster, { message: error.message });
    throw error;
  });
  await api.setStatus(cluster, { observedGeneration: `${cluster.metadata.generation}`, ...status });
}

async function step({ api, authority }: Operator, cluster: KubeObject, allPools: Pool[]): Promise<Status> {
  const pools = allPools.filter((pool) => pool.nodeCount > 0);
  pools.forEach(assertModelled);
  const fault = await configError(api, cluster, allPools);
  if (fault) return { state: 'ConfigError', message: fault };
  // Running says nothing about pods: it is set before the first one exists.
  if (!cluster.status?.state) return { state: 'Running' };
  if (allPools.length - pools.length >= 2) return { message: 'two empty pools keep the operator from making pods' };

  const hashedToken = await bootstrapToken(api, pools[0]);
  if (!hashedToken) return { message: 'waiting for the bootstrap token' };

  const { state } = cluster.status;
  const known: PoolStatus[] = (cluster.status.nodePoolStatus ?? []).filter(({ name }) =>
    pools.some((pool) => pool.name === name),
  );
  const enter = ({ name }: Pool, next: string): Status => ({
    state: next,
    message: waiting,
    nodePoolStatus: [...known.filter((each) => each.name !== name), { name, state: next }],
  });
  // While any pool is not Running, no other pool gains or loses a pod.
  const busy = known.filter((each) => each.state !== 'Running').map(({ name }) => name);
  const rollouts = await Promise.all(pools.map((pool) => Rollout.of(api, pool, hashedToken)));
  const allowed = rollouts.filter(({ pool }) => busy.length === 0 || busy.includes(pool.name));

  for (const rollout of allowed) {
    const { pool } = rollout;
    if (rollout.outdated.length > 0 && (state === 'Running' || state === 'ConfigError')) {
      return enter(pool, rollout.changesImage ? 'Upgrading' : 'Restarting');
    }
    if (busy.includes(pool.name) && rollout.isComplete) return enter(pool, 'Running');
    if (!known.some(({ name }) => name === pool.name)) return enter(pool, state);
    await rollout.replacePods();
    if (rollout.mustEmptyFirst) return { message: waiting };
  }

  await surroundCluster(api, pools[0], authority);
  for (const pool of pools) await surroundPool(api, pool);
  for (const rollout of allowed) if (await rollout.addPods()) return { message: waiting };

  const pods = rollouts.flatMap((rollout) => rollout.pods);
  const podStatus = pods.map(({ metadata, spec }) => ({ podName: metadata.name, nodeName: spec.nodeName }));
  const seen = { nodePoolStatus: known, nodeCount: pods.length, podStatus };
  if (!rollouts.every((rollout) => rollout.isSteady)) return { ...seen, message: waiting };
  if (busy.length === 0) await createAdminToken(api, cluster);
  return { ...seen, message: null };
}
