// The real bundle under the real FDK, called over its Unix socket.
import assert from 'node:assert/strict';
import { alarmMessage, HEALTH_ALARM, outage, publish } from './alarms.js';
import { worldSuite } from './world.js';

const test = worldSuite('function');

test('a balancer alarm ends failed over, and its duplicate changes nothing', async (world) => {
  world.podOnStart();
  const fn = await outage(world);
  const message = alarmMessage();
  const { status, reason } = await fn.invoke(message);
  assert.deepEqual([status, reason, world.oci.enabled()], [200, 'switched', ['dr-secondary']]);
  assert.equal(world.progress().claim.by, 'lb-alarm');
  const writes = world.writes().length;
  assert.equal((await fn.invoke(message)).reason, 'switched');
  assert.equal(world.writes().length, writes);
});

test('a health-check alarm does the same, but only while it is among the triggers', async (world) => {
  world.podOnStart();
  const fn = await outage(world);
  const message = alarmMessage({ id: HEALTH_ALARM });
  assert.equal((await fn.invoke(message)).reason, 'trigger-off');
  assert.deepEqual(world.writes(), []);
  world.configure({ triggers: ['health-check-alarm'] });
  assert.equal((await fn.invoke(message)).reason, 'switched');
  assert.ok(
    world.oci.asked(/summarizeMetricsData/).every(({ body }) => JSON.parse(body).namespace === 'oci_healthchecks'),
  );
});

test('a malformed message is answered without a request to anything', async (world) => {
  const fn = await outage(world);
  const nameless = { ...alarmMessage(), alarmMetaData: [null, 7, { id: '', status: 'FIRING' }] };
  for (const body of ['', 'not json', 'null', '[]', '{"alarmMetaData":{}}', '{"type":"OK_TO', nameless]) {
    const { status, reason } = await fn.invoke(body);
    assert.deepEqual([status, reason], [200, 'malformed-message']);
  }
  assert.deepEqual([...world.api.calls, ...world.oci.calls, ...world.peer.calls], []);
});

test('a stale message starts nothing: not over a peer that answers, nor on our own probes alone', async (world) => {
  const fn = await outage(world);
  const stale = alarmMessage({ ageMs: 3_600_000 });
  world.peer.set('up');
  assert.equal((await fn.invoke(stale)).reason, 'peer-up');

  world.peer.set('gone');
  publish(world, '33000333');
  assert.equal((await fn.invoke(stale)).reason, 'alarm-clear');
  world.oci.inject(/summarizeMetricsData/, 404);
  assert.equal((await fn.invoke(stale)).status, 502);
  assert.equal(world.replicas(), 0);
});

test('health from before this generation does not arm it', async (world) => {
  const fn = await outage(world);
  publish(world, `333${'0'.repeat(90)}`);
  assert.equal((await fn.invoke(alarmMessage())).reason, 'never-healthy');
  assert.deepEqual(world.writes(), []);
});

test('the message that the alarm has cleared marks a started standby as spent', async (world) => {
  const fn = await outage(world);
  const first = fn.invoke(alarmMessage());
  await world.started();
  world.peer.set('up');
  assert.equal((await fn.invoke(alarmMessage({ type: 'FIRING_TO_OK' }))).reason, 'spent');
  assert.equal((await first).reason, 'spent');
  world.peer.set('down');
  world.pod();
  assert.equal((await fn.invoke(alarmMessage())).reason, 'spent');
  assert.deepEqual(world.oci.enabled(), ['dr-primary']);
});

test('a function that lacks its configuration fails with the names of what is missing', async (world) => {
  const fn = await world.function({ LOGSCALE_DR_PEER_LB_ID: undefined, LOGSCALE_DR_REGION: undefined });
  const { status, detail } = await fn.invoke(alarmMessage());
  assert.equal(status, 502);
  assert.match(detail, /not set: LOGSCALE_DR_REGION, LOGSCALE_DR_PEER_LB_ID/);
});

test.run();
