// Steps that are merged too early or never reach the cluster. Git cannot see these, so `status` must.
import assert from 'node:assert/strict';
import { findingsOf } from '../drill/project.js';
import { UNDISTURBED, watchRecovered } from '../drill/promotion.js';
import { OPERATOR } from '../drill/site.js';
import { note, story } from '../drill/story.js';
import { startWorld } from '../drill/world.js';

const world = await startWorld(['secondary'], { secondary: { 'failover.triggers': [] } });
const { secondary: site, project, oci, precondition } = world;
const { argo, until } = site.cluster;
const step = story(world.stop);

/** The primary has no cluster here, so its key cannot be compared. */
const status = (expected: Record<string, string>) =>
  world.status(['secondary'], { 'encryption-key': 'unknown', ...expected });
const ALERTS = 'dr-secondary-alerts';
const BY_HAND = { 'secondary triggers': 'warn' };
const STARTED = { ...BY_HAND, 'secondary unspent': 'fail', 'secondary operator': 'fail' };

step('a promotion before recovery is caught on its branch, and again once it is merged', async () => {
  await site.bootstrap();
  await status(BY_HAND);
  const restorePrimary = world.outage('primary');
  assert.deepEqual(findingsOf(await project.step('promote', 'secondary', '--keep-peer')), [
    'secondary one-writer',
    'secondary recovered',
  ]);
  assert.match(await precondition('secondary', 'recovered', 'fail'), /has 0 LogScale pods ready/);

  // If the operator's Application came first, its first pod might or might not start with alerts off.
  await argo.pause(OPERATOR);
  await project.merge();
  await argo.refresh('logscale');
  await until('alerts are on', async () => (await site.get('ConfigMap', ALERTS))?.data.ENABLE_ALERTS === 'true');
  await argo.resume(OPERATOR);
  await site.converged();
  assert.match(await precondition('secondary', 'recovered', 'fail'), /does not point at secondary/);
  const report = await status({ serving: 'unknown', 'secondary bypassed': 'fail' });
  assert.equal(report.serving, 'primary');
  assert.match(report.says('secondary bypassed'), /run logscale-dr failover secondary/);
  restorePrimary();
});

step('a fence that Argo CD skipped is caught before the rearm is merged, and again after', async () => {
  await project.step('fence', 'secondary');
  await precondition('secondary', 'handover', 'ok');
  assert.deepEqual(findingsOf(await project.step('rearm', 'secondary')), ['secondary fenced']);
  assert.match(await precondition('secondary', 'fenced', 'fail'), /The HumioCluster is still there/);

  // Both commits land at once, as they do for an Argo CD that polls after the second.
  await project.merge();
  await site.synced();
  assert.deepEqual([await site.operatorReplicas(), (await site.pods()).length], [1, 8]);
  await until('Argo CD is content', async () => (await argo.troubles()).length === 0);
  note('every Application is synced and healthy, but the operator and the old pods still run');
  assert.match((await status(STARTED)).says('secondary unspent'), /SPENT.*started outside a failover/);
});

step('a fence removes the pods even while the operator still runs', async () => {
  await Promise.all([project.step('fence', 'secondary'), argo.pause(OPERATOR)]);
  await project.merge();
  await site.synced();
  await until('the pods are gone', async () => (await site.pods()).length === 0);
  assert.deepEqual([await site.get('HumioCluster', 'dr-secondary'), await site.operatorReplicas()], [undefined, 1]);
  assert.match(await precondition('secondary', 'fenced', 'fail'), /The operator is at 1/);

  await argo.resume(OPERATOR);
  await site.synced();
  await precondition('secondary', 'fenced', 'ok');
});

step('failover --no-dns starts the rearmed standby, leaves DNS alone, and spends it', async () => {
  await project.step('rearm', 'secondary');
  await project.merge();
  await site.synced();
  await precondition('secondary', 'unstarted', 'ok');
  await world.failOver('secondary', '--no-dns');
  assert.deepEqual(oci.asked(/^PUT /), []);
  const report = await status({ ...STARTED, 'secondary bucket': 'fail' });
  assert.match(report.says('secondary unspent'), /a drill started it/);
});

step('a change of pod inputs is held on a started standby, as the plan says', async () => {
  const recovered = await watchRecovered(site);
  const plan = await project.change('Add a variable', { secondary: { 'logscale.env.SMTP_PORT': '587' } });
  const { restarts, heldRestarts } = plan.sites.find(({ name }) => name === 'secondary')!;
  assert.deepEqual([restarts, heldRestarts.map(({ pool }) => pool)], [[], ['dr-secondary']]);
  assert.deepEqual(findingsOf(plan), ['secondary unstarted']);
  await precondition('secondary', 'unstarted', 'fail');

  await project.merge();
  await site.synced();
  await until('the operator has seen that the pod is stale', async () => {
    return (await site.get('HumioCluster', 'dr-secondary'))?.status.state === 'Restarting';
  });
  await status({ ...STARTED, 'secondary bucket': 'fail' });
  assert.deepEqual(await recovered.outcome(), UNDISTURBED);
});

step.run();
