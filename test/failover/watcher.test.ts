// The real bundle as a process, with only the Role that the charts render.
import assert from 'node:assert/strict';
import { until } from './stand-ins/index.js';
import { FQDN, OWN_BUCKET, SOURCE_BUCKET, worldSuite, type World } from './world.js';

const test = worldSuite('watcher');

async function armed(world: World) {
  const watcher = await world.watcher();
  await watcher.logged('peer-up');
  return watcher;
}

/** Lets the watcher decide several more times. */
async function moreProbes({ peer }: World, count = 12) {
  const target = peer.calls.length + count;
  await until('it has probed again', () => peer.calls.length >= target);
}

test('a dead peer ends with the standby started and the name moved, one log line for each decision', async (world) => {
  const watcher = await armed(world);
  world.peer.set('down');
  await watcher.logged('pods-starting');
  assert.equal(world.replicas(), 1);
  assert.equal(world.api.get('Secret', 'dr-secondary'), undefined);
  assert.deepEqual(world.oci.enabled(), ['dr-primary']);

  world.pod();
  await until('the switch is on record', () => world.progress().switchedAt);
  assert.deepEqual(world.oci.enabled(), ['dr-secondary']);
  assert.equal(world.oci.policy.freeformTags.team, 'logging');
  const epoch = world.api.get('Deployment', 'humio-operator').metadata.annotations['logscale.dr/last-failover-epoch'];
  assert.ok(Math.abs(Date.now() / 1000 - Number(epoch)) < 60);

  await watcher.logged('switched');
  const decisions = watcher.log.filter((line) => line.action);
  assert.equal(
    decisions.map((line) => line.reason).join(' '),
    'peer-seen peer-up hold-off claimed starting pods-starting switching switched',
  );
  assert.ok(decisions.every((line) => line.site === 'secondary' && line.generation === 1 && line.message && line.time));
  assert.ok(world.peer.calls.every((call) => call.servername === FQDN && call.headers.host === FQDN));
});

test('it serves health and metrics, and is unready while it could not read the steering policy', async (world) => {
  world.oci.inject(/steeringPolicies/, 404);
  const refused = await armed(world);
  await refused.logged('not-ready');
  const reply = await fetch(`${refused.url}/readyz`);
  assert.equal(reply.status, 503);
  assert.match(await reply.text(), /Cannot read the steering policy.*404/);
  assert.equal((await fetch(`${refused.url}/healthz`)).status, 200);
  assert.equal(await refused.stop(), 0);

  world.oci.heal();
  const watcher = await armed(world);
  await until('it is ready', watcher.ready);
  const metrics = async () => {
    const lines = (await (await fetch(`${watcher.url}/metrics`)).text()).trim().split('\n');
    return Object.fromEntries(lines.filter((line) => !line.startsWith('#')).map((line) => line.split(' ')));
  };
  assert.equal((await metrics()).logscale_dr_peer_up, '1');
  world.peer.set('down');
  await watcher.logged('pods-starting');
  const after = await metrics();
  assert.equal(after.logscale_dr_peer_up, '0');
  assert.ok(Number(after.logscale_dr_peer_down_seconds) >= 0.2);
  assert.equal(after['logscale_dr_state{reason="pods-starting"}'], '1');
  assert.equal(after['logscale_dr_decisions_total{reason="claimed"}'], '1');
});

test('a standby that is cut off does not take over, even if its own region still answers', async (world) => {
  const watcher = await armed(world);
  world.oci.inject(/^GET \/$/, 'drop');
  world.peer.set('gone');
  await watcher.logged('peer-unclear');
  await moreProbes(world);
  assert.equal(world.replicas(), 0);

  world.oci.heal();
  await world.started();
});

test('a peer that was never seen healthy is not replaced', async (world) => {
  world.peer.set('down');
  await (await world.watcher()).logged('never-healthy');
  await moreProbes(world);
  assert.deepEqual(world.writes(), []);
});

test('it does not start without a snapshot to recover from, or into a bucket that has been used', async (world) => {
  world.oci.buckets.clear();
  world.oci.putObject(SOURCE_BUCKET, 'segments/one');
  const watcher = await armed(world);
  world.peer.set('down');
  await watcher.logged('no-snapshot');

  world.oci.putObject(OWN_BUCKET, 'anything');
  await watcher.logged('spent');
  world.oci.putSnapshot(SOURCE_BUCKET);
  await moreProbes(world, 4);
  assert.equal(world.replicas(), 0);
});

test('a peer that returns before DNS moves spends the standby for good, across restarts and a second outage', async (world) => {
  const first = await armed(world);
  world.peer.set('down');
  await first.logged('pods-starting');
  world.peer.set('up');
  const line = await first.logged('spent');
  assert.equal(line.level, 'error');
  assert.match(line.message, /SPENT.*the peer came back.*fence secondary.*rearm secondary/);
  await until('it is on record', () => world.progress().spent);
  await first.stop('SIGKILL');

  world.peer.set('down');
  world.pod();
  await (await world.watcher()).logged('spent');
  await moreProbes(world);
  assert.deepEqual(world.oci.asked(/^PUT/), []);
});

test('taking the trigger out of the settings stops a running watcher', async (world) => {
  const watcher = await armed(world);
  world.configure({ triggers: ['lb-alarm'] });
  await watcher.logged('trigger-off');
  world.peer.set('down');
  await moreProbes(world);
  assert.equal(world.replicas(), 0);
});

test('it neither fails back nor undoes a switch made by hand', async (world) => {
  world.podOnStart();
  await armed(world);
  world.peer.set('down');
  await until('the switch is on record', () => world.progress().switchedAt);
  world.peer.set('up');
  await moreProbes(world, 4);
  assert.deepEqual(world.oci.enabled(), ['dr-secondary']);

  world.oci.enable('dr-primary');
  world.peer.set('down');
  await moreProbes(world);
  assert.deepEqual(world.oci.enabled(), ['dr-primary']);
  assert.equal(world.replicas(), 1);
});

test('it names every variable that it lacks', async (world) => {
  const lacking = { LOGSCALE_DR_NAMESPACE: undefined, KUBERNETES_SERVICE_PORT: undefined };
  await assert.rejects(world.watcher(lacking), /not set: KUBERNETES_SERVICE_PORT, LOGSCALE_DR_NAMESPACE/);
});

test.run();
