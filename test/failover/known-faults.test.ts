// Thirteen ways in which a failover function goes wrong. docs/failover.md lists them.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createEngine } from '../../failover/engine/engine.js';
import { runCall } from '../../failover/function.js';
import { alarmMessage, outage, publish } from './alarms.js';
import { runAll, T0 } from './simulation/clock.js';
import { portsFor } from './simulation/ports.js';
import { EXAMPLE, quietModel } from './simulation/run.js';
import { until } from './stand-ins/index.js';
import { FQDN, putSecret, readiness, worldSuite } from './world.js';

const test = worldSuite('known faults');
const STANDBY = ['dr-secondary'];
const PRIMARY = ['dr-primary'];

test('F1: a call that is killed after the scale-up is finished by the next', async (world) => {
  const first = await outage(world);
  const lost = assert.rejects(first.invoke(alarmMessage()));
  await world.started();
  await first.stop('SIGKILL');
  await lost;
  world.pod();
  await (await world.function()).invoke(alarmMessage({ type: 'REPEAT' }));
  assert.deepEqual(world.oci.enabled(), STANDBY);
});

test('F2: a call ends well inside its time, however long the pod takes', async (world) => {
  const fn = await outage(world);
  assert.equal((await fn.invoke(alarmMessage(), 1000)).status, 200);

  const model = quietModel({ up: [[0, T0 - 180_000]], metricsVanish: false, podStartMs: Infinity });
  model.stored.progress = { peerSeenAt: T0 };
  const caller = { trigger: 'lb-alarm', firing: true } as const;
  const ports = portsFor(model, { caller, dead: false, sawUpAt: 0 }, EXAMPLE, assert.fail);
  const call = runCall(createEngine(ports, caller), model.clock, undefined);
  await runAll([{ clock: model.clock, over: () => model.clock.time > T0 + 300_000 }]);
  assert.ok(model.clock.time - T0 < 240_000);
  assert.equal((await call).reason, 'pods-starting');
});

test('F3: DNS waits for a ready pod past any timeout, and for the certificate', async (world) => {
  world.configure({ readyTimeoutSeconds: 0 });
  world.api.put({ kind: 'Certificate', metadata: { name: FQDN }, status: readiness(false) });
  const fn = await outage(world);
  const call = fn.invoke(alarmMessage());
  await world.started();
  world.pod(false);
  assert.equal((await fn.logged('pods-late')).level, 'error');
  world.pod();
  await fn.logged('no-certificate');
  assert.deepEqual(world.oci.enabled(), PRIMARY);
  world.api.put({ kind: 'Certificate', metadata: { name: FQDN }, status: readiness(true) });
  assert.equal((await call).reason, 'switched');
});

test('F4: metrics that have vanished are an outage, also after RESET', async (world) => {
  world.podOnStart();
  const fn = await outage(world);
  publish(world, '333------------');
  assert.equal((await fn.invoke(alarmMessage({ type: 'RESET' }))).reason, 'switched');
});

test('F4: a metrics query that fails is not taken for a healthy peer', async (world) => {
  world.podOnStart();
  world.setProgress({ peerSeenAt: new Date(Date.now() - 600_000) });
  world.oci.inject(/summarizeMetricsData/, 404);
  assert.equal((await (await outage(world)).invoke(alarmMessage())).reason, 'switched');
});

test('F5: success is only what DNS reads back, and a change in between is kept', async (world) => {
  world.podOnStart();
  world.oci.inject(/^PUT/, 403);
  const fn = await outage(world);
  const call = fn.invoke(alarmMessage());
  assert.match((await fn.logged('request-failed')).message, /PUT .* gave 403/);
  assert.equal(world.progress().switchedAt, undefined);

  world.oci.heal();
  world.oci.inject(/^PUT/, () => ((world.oci.policy.freeformTags.owner = 'ops'), world.oci.enable('dr-primary')), 1);
  // Accepted, and not applied.
  world.oci.inject(/^PUT/, 200, 1);
  assert.equal((await call).reason, 'switched');
  assert.deepEqual(
    world.oci
      .asked(/^PUT/)
      .slice(-3)
      .map(({ status }) => status),
    [412, 200, 200],
  );
  assert.deepEqual([world.oci.enabled(), world.oci.policy.freeformTags.owner], [STANDBY, 'ops']);
});

test('F6: 429, 5xx and lost replies are all outlasted, with one switch', async (world) => {
  world.api.inject(/^PATCH .*humio-operator/, 'lose-reply', 1);
  world.api.inject(/^PATCH .*progress/, 500, 1);
  world.api.inject(/^GET .*pods/, 429, 1);
  world.api.inject(/^DELETE/, 'lose-reply', 1);
  world.oci.inject(/^GET .*steeringPolicies/, 503, 1);
  world.oci.inject(/^PUT/, 429, 1);
  world.oci.inject(/^PUT/, 'lose-reply', 1);
  const call = (await outage(world)).invoke(alarmMessage());
  await world.started();
  world.pod();
  assert.equal((await call).reason, 'switched');
  assert.deepEqual(
    world.oci.asked(/^PUT/).map(({ status }) => status),
    [429, 200],
  );
});

test("F7: the standby's gate looks at the standby, and can be turned off", async (world) => {
  world.podOnStart();
  world.api.put({ kind: 'Deployment', metadata: { name: 'nginx-ingress-controller' }, status: { readyReplicas: 0 } });
  const fn = await outage(world);
  const call = fn.invoke(alarmMessage());
  await fn.logged('ingress-down');
  assert.equal(world.replicas(), 0);
  world.configure({ skipStandbyCheck: true });
  assert.equal((await call).reason, 'switched');
});

test('F8: as for the alarm, one healthy back end is a healthy peer', async (world) => {
  const fn = await outage(world);
  publish(world, '33311111');
  assert.equal((await fn.invoke(alarmMessage())).reason, 'alarm-clear');
  assert.equal(world.replicas(), 0);
});

test('F9: overlapping callers start once, switch once and spare the new Secret, and an early message is not lost', async (world) => {
  world.api.inject(
    /^PATCH .*humio-operator/,
    () => (putSecret(world.api, 'dr-secondary', { 'ca.crt': 'new' }), world.pod()),
    1,
  );
  const fn = await outage(world);
  world.configure({ holdOffSeconds: 3600 });
  const calls = Promise.all([1, 2, 3, 4].map(() => fn.invoke(alarmMessage())));
  await fn.logged('hold-off');
  world.configure({ holdOffSeconds: 0 });
  const outcomes = await calls;
  assert.deepEqual([...new Set(outcomes.map(({ reason }) => reason))], ['switched']);
  const landed = world.writes().filter(({ status, url }) => status === 200 && !url.pathname.includes('progress'));
  assert.deepEqual(
    landed.map(({ method }) => method),
    ['DELETE', 'PATCH', 'PUT'],
  );
  assert.ok(world.api.get('Secret', 'dr-secondary'));
});

test('F10: each request has a new token, made from the credentials as they are then', async (world) => {
  const fn = await outage(world);
  const call = fn.invoke(alarmMessage());
  await world.started();
  const renewed = world.oci.identities.session();
  writeFileSync(fn.tokenFile, renewed);
  const lastToken = () =>
    new URL(Buffer.from(world.api.calls.at(-1)!.headers.authorization!.slice(7), 'base64').toString());
  await until('the new session signs', () => lastToken().searchParams.get('authorization')!.includes(renewed));
  assert.match(lastToken().searchParams.get('authorization')!, /headers="date \(request-target\) host"/);
  world.pod();
  assert.equal((await call).reason, 'switched');
});

test('F11: it enables the reserved address, and never publishes one of its own finding', async (world) => {
  world.podOnStart();
  const fn = await outage(world);
  world.oci.policy.answers[1].rdata = '10.0.0.9';
  assert.equal((await fn.invoke(alarmMessage())).reason, 'no-answer');
  assert.equal(world.replicas(), 0);

  world.oci.policy.answers[1].rdata = '192.0.2.20';
  const before = structuredClone(world.oci.policy.answers);
  await fn.invoke(alarmMessage());
  assert.deepEqual(
    world.oci.policy.answers,
    before.map((answer) => ({ ...answer, isDisabled: !answer.isDisabled })),
  );
});

test("F12: another alarm's message does nothing, and a ready pod is not the only proof of recovery", async (world) => {
  world.podOnStart();
  const fn = await outage(world);
  assert.equal((await fn.invoke(alarmMessage({ id: 'ocid1.alarm.oc1..disk' }))).reason, 'foreign-message');
  assert.deepEqual(world.api.calls, []);
  // With nothing to recover, LogScale would come up ready and empty.
  world.oci.buckets.clear();
  assert.equal((await fn.invoke(alarmMessage())).reason, 'no-snapshot');
  assert.equal(world.replicas(), 0);
});

test('F13: the rendered Roles are enough for a failover, and it uses every right in them', async (world) => {
  world.podOnStart();
  await (await outage(world)).invoke(alarmMessage());
  assert.deepEqual(world.oci.enabled(), STANDBY);
  const granted = ['failover', 'failover-ingress']
    .flatMap((name) => world.api.get('Role', name).rules)
    .flatMap(({ verbs, resources, resourceNames = ['*'] }) =>
      verbs.map((verb: string) => `${verb} ${resources} ${resourceNames}`),
    );
  assert.deepEqual([...world.api.used].sort(), granted.sort());
  const [scaleUp] = world.api.asked(/^PATCH .*deployments/);
  assert.deepEqual(JSON.parse(scaleUp.body).spec, { replicas: 1 });
});

test.run();
