// The simulation can fail: each fault here is planted in the engine, and must be caught by the rule that it breaks.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { decide } from '../../failover/engine/decide.js';
import { stop } from '../../failover/engine/decision.js';
import type { Observation } from '../../failover/engine/observation.js';
import type { Ports } from '../../failover/engine/ports.js';
import type { Model } from './simulation/model.js';
import { simulate, type Sabotage } from './simulation/run.js';

const misreads = (change: (seen: Observation) => Partial<Observation>): Sabotage => ({
  rules: (seen) => decide({ ...seen, ...change(seen) }),
});
const assumes = (readings: Observation['readings']) =>
  misreads((seen) => ({ readings: { ...seen.readings, ...readings } }));
const ignores = (settings: Partial<Observation['settings']>) =>
  misreads((seen) => ({ settings: { ...seen.settings, ...settings } }));
const sends = (change: (ports: Ports, model: Model) => Partial<Ports>): Sabotage => ({
  ports: (ports, model) => ({ ...ports, ...change(ports, model) }),
});
const FINISHES = 'a lasting outage ends failed over';
const UNSPENT = 'a spent standby is never switched to';
const BY_HAND = 'a switch by hand is not undone';

const FAULTS: [fault: string, rule: string, Sabotage][] = [
  [
    'does nothing once the operator is at 1',
    FINISHES,
    { rules: (seen) => (seen.operator.replicas > 0 ? stop('switched', '') : decide(seen)) },
  ],
  [
    'takes missing metrics for health',
    FINISHES,
    misreads(({ now, readings }) =>
      Array.isArray(readings.metrics) && readings.metrics.every((point) => point.healthy)
        ? { readings: { ...readings, metrics: [{ at: now, healthy: true }] } }
        : {},
    ),
  ],
  [
    'counts a pod that is not ready',
    'DNS moves only to a ready pod',
    misreads(({ pods }) => ({ pods: { ...pods, ready: pods.total } })),
  ],
  ['does not wait for the certificate', 'DNS moves only to a site that can serve', assumes({ certificateReady: true })],
  ['skips the hold-off', 'the hold-off is kept', ignores({ holdOffSeconds: 0 })],
  ['skips the cooldown', 'the cooldown is kept', ignores({ cooldownSeconds: 0 })],
  [
    'keeps its old triggers',
    'a removed trigger does nothing',
    ignores({ triggers: ['watcher', 'lb-alarm', 'health-check-alarm'] }),
  ],
  ['does not notice being cut off', 'a healthy peer is left alone', sends(() => ({ witness: async () => true }))],
  [
    'arms itself',
    'the peer has been seen healthy',
    misreads(({ progress }) => ({ progress: { ...progress, peerSeenAt: 1 } })),
  ],
  ['takes the snapshot on trust', 'there is a snapshot to recover from', assumes({ snapshotAt: 1 })],
  ['takes its own bucket on trust', 'the bucket is empty', assumes({ bucketEmpty: true })],
  [
    'overlooks the return of the peer',
    UNSPENT,
    misreads(({ peer }) => ({ peer: { ...peer, lastUpAt: peer.lastUpAt && 1 } })),
  ],
  [
    'overlooks a return that nobody watched',
    UNSPENT,
    misreads(({ progress, readings }) => (progress.claim ? { readings: { ...readings, snapshotAt: 1 } } : {})),
  ],
  [
    'adopts an operator that it did not start',
    UNSPENT,
    misreads(({ progress, operator }) =>
      progress.claim ? {} : { operator: { ...operator, replicas: 0 }, pods: { total: 0, ready: 0 } },
    ),
  ],
  [
    'forgets a drill',
    'a drill never moves DNS',
    misreads(({ caller, progress }) =>
      caller.trigger !== 'hand' && progress.claim?.drill
        ? {
            progress: {
              ...progress,
              spent: undefined,
              claim: { ...progress.claim, drill: false, steering: '192.0.2.10' },
            },
          }
        : {},
    ),
  ],
  [
    'leaves no mark on the policy',
    BY_HAND,
    sends((ports) => ({ savePolicy: (settings, policy) => ports.savePolicy(settings, { ...policy, tags: {} }) })),
  ],
  [
    'writes DNS without If-Match',
    BY_HAND,
    sends((ports, model) => ({
      savePolicy: (settings, { answers, tags }) =>
        ports.savePolicy(settings, {
          answers,
          tags,
          get etag() {
            return model.policy.etag;
          },
        }),
    })),
  ],
  [
    'disables both answers',
    'exactly the standby is enabled',
    sends((ports) => ({
      savePolicy: (settings, policy) =>
        ports.savePolicy(settings, {
          ...policy,
          answers: policy.answers.map((answer) => ({ ...answer, isDisabled: true })),
        }),
    })),
  ],
  [
    'deletes whichever Secret is there',
    'only the stale Secret is deleted',
    sends((ports) => ({ deleteTlsSecret: (settings) => ports.deleteTlsSecret(settings, undefined as never) })),
  ],
  ['leaves the stale Secret', 'the stale Secret goes first', sends(() => ({ deleteTlsSecret: async () => undefined }))],
];

for (const [fault, rule, sabotage] of FAULTS) {
  test(`an engine that ${fault} is caught`, async () => {
    for await (const { broken } of simulate(10_000, sabotage, 20)) if (broken.includes(rule)) return;
    assert.fail(`no run broke the rule that ${rule}`);
  });
}

test.run();
