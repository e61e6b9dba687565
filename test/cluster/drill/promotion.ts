// The two phases of a promotion, and what has to hold all through them.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { isReady } from '../bed/index.js';
import { findingsOf } from './project.js';
import { fewestEndpoints, OPERATOR, poolOf, ROOT, uidOf, type Site } from './site.js';
import { note } from './story.js';
import type { SiteName, World } from './world.js';

/** Watches a recovered standby from now on. */
export async function watchRecovered(site: Site) {
  const [recovered, ...others] = await site.pods();
  assert.deepEqual([isReady(recovered), others], [true, []]);
  const { until, readyEndpoints } = site.cluster;
  for (const role of ['ui', 'ingest']) {
    await until(
      `the ${role} Service has the pod`,
      async () => (await readyEndpoints(site.service(role), 'logging'))[0],
    );
  }
  const [pods, endpoints, replicas] = await Promise.all([
    site.podHistory(),
    site.endpointHistory(),
    site.replicaHistory(),
  ]);
  return {
    pod: recovered,
    endpoints,
    /** The drill wants `UNDISTURBED`, and each control spoils one part of it. */
    async outcome() {
      const stays = (all: { uid: string; ready: boolean }[]) =>
        all.some(({ uid, ready }) => uid === uidOf(recovered) && ready);
      const { ui, ingest } = await fewestEndpoints(endpoints);
      return {
        podKept: (await pods.values()).every(stays),
        uiServed: ui > 0,
        ingestServed: ingest > 0,
        replicas: await replicas.values(),
      };
    },
  };
}

export const UNDISTURBED = { podKept: true, uiServed: true, ingestServed: true, replicas: [1] };

export type Order = 'root first' | 'children first';

/** Merges phase 1, and lets either the root Application or the two that it affects see the commit before the rest. */
export async function phaseOne(world: World, site: Site, order: Order): Promise<void> {
  const { project } = world;
  const { argo, until } = site.cluster;
  const children = [OPERATOR, 'logscale'];
  const [first, second] = order === 'root first' ? [[ROOT], children] : [children, [ROOT]];
  const [plan] = await Promise.all([project.step('promote', site.name), argo.pause(...second)]);
  assert.deepEqual(findingsOf(plan), [`${site.name} recovered`]);
  await world.precondition(site.name as SiteName, 'recovered', 'ok');

  const revision = await project.merge();
  await argo.synced(revision, ...first);
  const hasRule = Boolean((await argo.application(OPERATOR))?.spec.ignoreDifferences);
  const hasPools = Boolean((await site.get('HumioCluster', site.clusterName))?.spec.nodePools);
  assert.deepEqual([hasRule, hasPools], order === 'root first' ? [false, false] : [true, true]);
  note(`phase 1 has reached ${first.join(' and ')}, and not ${second.join(' or ')}`);

  // No refresh: the danger is an Application that has lost its ignore rule and still knows only the old commit.
  await argo.resume(...second);
  await until('the rest have seen the commit', async () =>
    (await Promise.all(second.map((name) => argo.application(name)))).every(
      (application) => application?.status.sync.revision === revision,
    ),
  );
  await site.synced();
  note('phase 1 is synced');
}

/** Merges phase 2, which must be on the branch, and waits until each Service sends to its own pool alone. */
export async function mergePhaseTwo(world: World, site: Site): Promise<void> {
  await world.precondition(site.name as SiteName, 'pools-ready', 'ok');
  await world.project.merge();
  await site.converged();
  const pods = await site.pods();
  for (const [role, pool] of Object.entries({ ui: 'ui', ingest: 'ingest-only' })) {
    const own = pods.filter((pod) => poolOf(pod) === `${site.clusterName}-${pool}`).map((pod) => pod.metadata.name);
    await site.cluster.until(`the ${role} Service has only its own pool`, async () =>
      isDeepStrictEqual((await site.cluster.readyEndpoints(site.service(role), 'logging')).sort(), own.sort()),
    );
  }
  note('phase 2 is synced');
}
