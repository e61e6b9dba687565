// The corners of the pure decision that the simulation does not draw.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { decide } from '../../failover/engine/decide.js';
import { outageMs, withSample } from '../../failover/engine/evidence.js';
import type { Observation } from '../../failover/engine/observation.js';
import { formatProgress, parseProgress } from '../../failover/engine/progress.js';
import { parseSettings } from '../../model/failover-settings.js';
import { T0 as now } from './simulation/clock.js';
import { OWN, PEER } from './simulation/model.js';
import { EXAMPLE } from './simulation/run.js';

const MINUTE = 60_000;
const policy = (...enabled: string[]) => {
  const answers = [PEER, OWN, '203.0.113.9'].map((rdata) => ({ rdata, isDisabled: !enabled.includes(rdata) }));
  return { etag: '1', tags: {}, answers };
};
const downFor = (ms: number) => ({ state: 'failing', detail: '', at: now, downSince: now - ms }) as const;
const minutes = (health: string) =>
  [...health].flatMap((mark, index) =>
    mark === '-' ? [] : { at: now - (health.length - index) * MINUTE, healthy: mark === '1' },
  );
const claim = { at: now - MINUTE, by: 'watcher', vouchedAt: now, drill: false, despitePeer: false, steering: PEER };
const recovered = {
  progress: { peerSeenAt: 1, claim },
  operator: { version: '1', replicas: 1, lastFailoverEpoch: undefined },
  pods: { total: 1, ready: 1 },
};
const person = { trigger: 'hand', drill: false, despitePeer: false, allowSpent: false } as const;
const alarm = { trigger: 'lb-alarm', firing: true } as const;

/** An armed standby at the end of the hold-off, changed. */
function reasonWhen({ readings, ...change }: Partial<Observation>) {
  const ready = {
    snapshotAt: now - 60 * MINUTE,
    bucketEmpty: true,
    ingressReady: true,
    certificateReady: true,
    tlsUid: null,
  };
  return decide({
    now,
    caller: { trigger: 'watcher' },
    settings: { ...EXAMPLE, triggers: ['watcher', 'lb-alarm', 'health-check-alarm'] },
    version: '1',
    armedAt: now - 600 * MINUTE,
    progress: { peerSeenAt: 1 },
    operator: { version: '1', replicas: 0, lastFailoverEpoch: undefined },
    pods: { total: 0, ready: 0 },
    peer: downFor(180_000),
    readings: { ...ready, policy: policy(PEER), ...readings },
    ...change,
  }).reason;
}

test('the hold-off and the cooldown end exactly when they should', () => {
  const stamped = (lastFailoverEpoch: number) =>
    reasonWhen({ operator: { version: '1', replicas: 0, lastFailoverEpoch } });
  assert.deepEqual([reasonWhen({ peer: downFor(179_999) }), reasonWhen({})], ['hold-off', 'claimed']);
  assert.deepEqual([stamped(now / 1000 - 299), stamped(now / 1000 - 300)], ['cooldown', 'claimed']);
  assert.equal(stamped(now), 'claimed', 'milliseconds written by mistake would never run out');
});

test('a fact that cannot be read is never guessed', () => {
  for (const fact of ['policy', 'snapshotAt', 'bucketEmpty', 'ingressReady', 'tlsUid']) {
    assert.equal(reasonWhen({ readings: { [fact]: new Error('503') } }), 'unreadable', fact);
  }
});

test('a name that a person has turned off or pointed elsewhere is left to people', () => {
  for (const readings of [{ policy: policy() }, { policy: policy('203.0.113.9') }]) {
    assert.equal(reasonWhen({ readings }), 'dns-by-hand');
    assert.equal(reasonWhen({ readings, caller: person }), 'claimed');
    assert.equal(reasonWhen({ ...recovered, readings }), 'spent');
  }
  assert.equal(reasonWhen({ ...recovered, readings: { policy: policy(PEER, OWN) } }), 'switching');
});

test('a switch whose reply was lost counts as done, even if the peer is back by the next look', () => {
  const peer = { state: 'up', detail: '', at: now, lastUpAt: now } as const;
  assert.equal(reasonWhen({ ...recovered, peer, readings: { policy: policy(OWN) } }), 'switched');
  assert.equal(reasonWhen({ ...recovered, peer }), 'spent');
  assert.equal(reasonWhen({ progress: recovered.progress, peer }), 'released', 'nothing had started');
});

test('a snapshot written while nothing watched spends the standby, and one written under our eyes does not', () => {
  const stale = {
    ...recovered,
    progress: { peerSeenAt: 1, claim: { ...claim, at: now - 20 * MINUTE, vouchedAt: now - 10 * MINUTE } },
  };
  const readings = { snapshotAt: now - 5 * MINUTE };
  assert.equal(reasonWhen({ ...stale, readings }), 'spent');
  assert.equal(reasonWhen({ ...stale, readings, peer: downFor(30 * MINUTE) }), 'vouched');
  assert.equal(reasonWhen(stale), 'vouched');
  assert.equal(reasonWhen({ ...stale, readings: { snapshotAt: new Error('503') } }), 'unreadable');
});

test('metrics shorten the wait, but not when an alarm has been firing over a peer that answers', () => {
  const outage = { caller: alarm, peer: downFor(15_000), readings: { metrics: minutes('1100000') } };
  assert.equal(reasonWhen(outage), 'claimed');
  assert.equal(reasonWhen({ ...outage, peer: downFor(3000) }), 'hold-off');
  assert.equal(reasonWhen({ ...outage, progress: { peerSeenAt: now - MINUTE } }), 'hold-off');
  assert.equal(reasonWhen({ ...outage, readings: { metrics: [] } }), 'hold-off');
  assert.equal(reasonWhen({ ...outage, peer: { state: 'up', detail: '', at: now, lastUpAt: now } }), 'peer-seen');
});

test('silent metrics are an outage only once they are too late to be on their way', () => {
  assert.ok(outageMs(minutes('111--'), now) < 0);
  assert.equal(outageMs(minutes('111------'), now), 3 * MINUTE);
  assert.equal(outageMs(minutes('1011000'), now), 2 * MINUTE);
});

test("a healthy balancer is not the peer's return, but a healthy check of LogScale is", () => {
  const readings = { metrics: [{ at: now - 30_000, healthy: true }] };
  const silent = { ...downFor(MINUTE), state: 'silent' } as const;
  assert.equal(reasonWhen({ ...recovered, readings, caller: alarm }), 'switching');
  assert.equal(reasonWhen({ ...recovered, readings, caller: alarm, peer: silent }), 'peer-unclear');
  assert.equal(reasonWhen({ ...recovered, readings, caller: { ...alarm, trigger: 'health-check-alarm' } }), 'spent');
});

test("the watcher stands aside from a person's move away from a living peer, until that person has gone", () => {
  const peer = { state: 'up', detail: '', at: now, lastUpAt: now } as const;
  const vouched = (vouchedAt: number) => ({
    ...recovered,
    peer,
    progress: { peerSeenAt: 1, claim: { ...claim, despitePeer: true, vouchedAt } },
  });
  assert.equal(reasonWhen(vouched(now)), 'by-hand');
  assert.equal(reasonWhen({ ...vouched(now), caller: person }), 'switching');
  assert.equal(reasonWhen(vouched(now - 10 * MINUTE)), 'spent');
  assert.equal(reasonWhen({ ...recovered, caller: { ...person, drill: true } }), 'under-way');
});

test('a run of failed probes is broken by a good one, an unclear one or a long pause', () => {
  const after = (state: 'up' | 'unclear' | 'silent', pauseMs: number) => {
    const began = now + pauseMs;
    return withSample(downFor(MINUTE), { state, detail: '' }, { began, ended: began, intervalMs: 3000 }).downSince;
  };
  assert.deepEqual([after('silent', 3000), after('silent', MINUTE)], [now - MINUTE, now + MINUTE]);
  assert.deepEqual([after('up', 3000), after('unclear', 3000)], [undefined, undefined]);
});

test('progress reads back as written, and a damaged record is an error rather than a fresh start', () => {
  const progress = { peerSeenAt: now, claim: { ...claim, staleTlsUid: 'uid' }, spent: 'why', switchedAt: now };
  assert.deepEqual(parseProgress(formatProgress(progress)), progress);
  for (const text of ['', '[]', '{"claim":{}}', '{"switchedAt":"yes"}']) assert.throws(() => parseProgress(text));
});

test('settings from a later release are read, and damaged ones are refused by name', () => {
  assert.equal(parseSettings(JSON.stringify({ ...EXAMPLE, newKey: 1 })).holdOffSeconds, 180);
  const damaged = JSON.stringify({ ...EXAMPLE, holdOffSeconds: '180', triggers: 'watcher', bucket: {} });
  assert.throws(() => parseSettings(damaged), /bucket.name is not a string.*holdOffSeconds is not a number, triggers/);
  assert.throws(() => parseSettings(undefined), /not a JSON object/);
});

test.run();
