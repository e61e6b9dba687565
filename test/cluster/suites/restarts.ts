// One change of values after another on a serving site. What `plan` predicts is set against what happens to the pods.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTITY_ID, identity, SIGN_ON_URL } from '../../saml/provider.js';
import type { KubeObject } from '../bed/index.js';
import { fewestEndpoints, poolOf, uidOf } from '../drill/site.js';
import { note, story } from '../drill/story.js';
import { startWorld } from '../drill/world.js';

const world = await startWorld(['primary'], { common: { 'logscale.update.minReadySeconds': 0 } });
const { primary: site, project } = world;
const { argo, kubelet, until } = site.cluster;
const step = story(world.stop);
Object.assign(kubelet, { startupMs: 200, shutdownMs: 100 });

const [DIGEST, UI, INGEST] = ['dr-primary', 'dr-primary-ui', 'dr-primary-ingest-only'];
const ALL = [DIGEST, UI, INGEST];

const patches: object[] = [];
/** Earlier patches stay, since dropping one would be a second change. */
const patched = (path: string, value: unknown) => () => {
  patches.push({ kind: 'HumioCluster', name: 'dr-primary', ops: [{ op: 'add', path, value }] });
  return { patches };
};
const withCertificate = (values: Record<string, unknown>) => () => {
  writeFileSync(join(project.repository.folder, 'env/idp.pem'), identity().pem);
  return values;
};
const saml = { signOnUrl: SIGN_ON_URL, entityId: ENTITY_ID, certificateFile: 'idp.pem' };

type Settings = Record<string, unknown>;

/** The pools are written down too, so that the plan and the operator cannot agree by both doing nothing. */
const CHANGES: [what: string, values: Settings | (() => Settings), pools: string[]][] = [
  ['a new variable', { 'logscale.env.SMTP_PORT': '587' }, ALL],
  ['the replication factor', { 'logscale.replicationFactor': 3 }, []],
  ['memory for the UI pods', { 'logscale.pools.ui.memoryGi': 20 }, [UI]],
  ['a smaller digest disk', { 'logscale.pools.digest.diskGi': 1400 }, []],
  ['CPUs for the digest pods', { 'logscale.pools.digest.cpu': 5 }, [DIGEST]],
  ['the number of partitions', { 'logscale.digestPartitions': 420 }, []],
  ['a LogScale upgrade', { 'logscale.version': '1.299.0' }, ALL],
  ['labels on the digest pods', patched('/spec/podLabels', { team: 'logging' }), []],
  [
    'a toleration for the ingest pods',
    patched('/spec/nodePools/1/spec/tolerations', [{ operator: 'Exists' }]),
    [INGEST],
  ],
  ['the default grace period, written out', patched('/spec/terminationGracePeriodSeconds', 300), []],
  ['turning on SAML', withCertificate({ 'logscale.saml': saml }), ALL],
  ['a new SAML certificate', withCertificate({}), []],
  ['one more UI pod', { 'logscale.pools.ui.count': 3 }, []],
  ['another update strategy', { 'logscale.update.strategy': 'ReplaceAllOnUpdate' }, []],
  ['memory for the UI pods, under that strategy', { 'logscale.pools.ui.memoryGi': 22 }, [UI]],
];

step('one kubectl apply gives a serving site', () => site.bootstrap());

for (const [what, values, pools] of CHANGES) {
  step(`${what} restarts ${pools.join(', ') || 'nothing'}`, async () => {
    const before = await site.pods();
    const old = new Set(before.map(uidOf));
    const [pods, endpoints] = await Promise.all([site.podHistory(), site.endpointHistory()]);
    // The version and SAML must be the same on both sites, but a patch names one site's object.
    const { patches: own, ...common } = typeof values === 'function' ? values() : values;
    const plan = await project.change(what, { common, primary: own ? { patches: own } : {} });
    const { restarts, objects } = plan.sites.find(({ name }) => name === 'primary')!;
    assert.ok(objects.length > 0, 'the change does not reach the cluster');

    // New pods stay unready until the old ones have all gone, which a rolling update would never let happen.
    const abrupt = restarts.filter(({ how }) => how === 'all-at-once').map(({ pool }) => pool);
    const inAbrupt = (pod: KubeObject) => abrupt.includes(poolOf(pod) ?? '');
    const release = kubelet.hold((pod) => inAbrupt(pod) && !old.has(uidOf(pod)));
    await argo.synced(await project.merge(), 'logscale');
    await until(
      'the old pods are gone',
      async () => !(await site.pods()).some((pod) => inAbrupt(pod) && old.has(uidOf(pod))),
    );
    release();
    await site.settled();

    const left = new Set((await site.pods()).map(uidOf));
    const gone = (pool: string) => before.filter((pod) => poolOf(pod) === pool && !left.has(uidOf(pod))).length;
    const replaced = Object.fromEntries(ALL.map((pool) => [pool, gone(pool)]).filter(([, count]) => count));
    assert.deepEqual(Object.fromEntries(restarts.map(({ pool, pods }) => [pool, pods])), replaced);
    assert.deepEqual(Object.keys(replaced), pools);

    const moments = await pods.values();
    for (const { pool, pods: count, how } of restarts) {
      const fewest = Math.min(...moments.map((all) => all.filter((pod) => pod.pool === pool && pod.ready).length));
      assert.equal(fewest, how === 'rolling' ? count - 1 : 0);
      note(`${pool}: ${count} pods replaced, ${how}, with at least ${fewest} ready`);
    }
    const wentDark = Object.values(await fewestEndpoints(endpoints)).includes(0);
    assert.equal(
      wentDark,
      restarts.some(({ outage }) => outage),
    );
  });
}

step.run();
