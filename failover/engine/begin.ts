// Before anybody has claimed the standby: should it start, and could it serve?
import { given, look, record, stop, wait, type Decision } from './decision.js';
import { outageMs } from './evidence.js';
import type { Observation, Operator } from './observation.js';
import { SPENT } from './progress.js';
import { sighting } from './sighting.js';
import { enabledAddresses, fingerprint, hasAnswer } from './steering.js';
import { duration, INGRESS_DOWN, NEVER_HEALTHY, noAnswerMessage, noSnapshotMessage, spentMessage } from './wording.js';

/** An annotation that is further ahead than this is a slip, such as milliseconds, and would never run out. */
const MAX_SKEW_MS = 3_600_000;
/** Metrics arrive late, so they count towards the hold-off only once our own probes have failed for this long. */
export const OWN_PROOF_MS = 15_000;

export function begin(seen: Observation): Decision {
  const { caller, settings, progress, operator, pods, peer } = seen;
  if (!(caller.trigger === 'hand' && caller.allowSpent)) {
    if (progress.spent) return stop('spent', spentMessage(settings, progress.spent));
    if (operator.replicas > 0 || pods.ready > 0) {
      return record('spent', spentMessage(settings, SPENT.outside), { ...progress, spent: SPENT.outside });
    }
    // Not recorded, since it may be the last generation's pod on its way out.
    if (pods.total > 0) return stop('spent', spentMessage(settings, 'it already has a LogScale pod'));
  }
  if (caller.trigger !== 'hand') return sighting(seen) ?? unconfirmed(seen) ?? claim(seen);
  return peer.state === 'up' && !caller.despitePeer ? stop('peer-up', 'The peer is answering again.') : claim(seen);
}

/** Why an automatic trigger may not act yet, if there is a reason. */
function unconfirmed(seen: Observation): Decision | undefined {
  const { now, caller, settings, progress, peer, readings } = seen;
  if (peer.state === 'up') return stop('peer-up', 'The peer is healthy.');
  if (peer.downSince === undefined) return wait('peer-unclear', peer.detail);

  let downMs = peer.at - peer.downSince;
  if ('firing' in caller) {
    const { metrics } = readings;
    if (metrics === undefined) return look('metrics');
    if (metrics instanceof Error) {
      // A firing alarm and our own probes are two witnesses; a stale message and our probes are one.
      if (!caller.firing) return stop('unreadable', `Cannot read the peer's metrics: ${metrics.message}.`);
    } else {
      const provenMs = outageMs(metrics, now);
      if (provenMs < 0) return stop('alarm-clear', "The peer's metrics show no outage.");
      const sinceSeenMs = now - Math.max(progress.peerSeenAt ?? 0, peer.lastUpAt ?? 0);
      if (downMs >= OWN_PROOF_MS) downMs = Math.max(downMs, Math.min(provenMs, sinceSeenMs));
    }
  }
  if (progress.peerSeenAt === undefined) return stop('never-healthy', NEVER_HEALTHY);
  if (downMs < settings.holdOffSeconds * 1000) {
    const message = `The peer has been down for ${duration(downMs)} of ${settings.holdOffSeconds} s: ${peer.detail}`;
    return wait('hold-off', message);
  }
  const leftMs = cooldownLeftMs(seen.operator, settings.cooldownSeconds, now);
  return leftMs > 0 ? wait('cooldown', `The cooldown has ${duration(leftMs)} left.`) : undefined;
}

export function cooldownLeftMs({ lastFailoverEpoch }: Operator, cooldownSeconds: number, now: number): number {
  const sinceMs = now - (lastFailoverEpoch ?? -Infinity) * 1000;
  return sinceMs < -MAX_SKEW_MS ? 0 : Math.max(0, cooldownSeconds * 1000 - sinceMs);
}

/** Starting spends the standby, so all that would stop it from serving is checked first. */
function claim({ now, caller, settings, progress, peer, readings }: Observation): Decision {
  const person = caller.trigger === 'hand' ? caller : undefined;
  const needs = ['snapshotAt', 'bucketEmpty', 'ingressReady', 'tlsUid'] as const;
  const claimWith = (steering: string | undefined): Decision =>
    given(readings, needs, ({ snapshotAt, bucketEmpty, ingressReady, tlsUid }) => {
      if (!bucketEmpty && !person?.allowSpent) {
        return stop('spent', spentMessage(settings, `bucket ${settings.bucket.name} is not empty`));
      }
      if (snapshotAt === null) return stop('no-snapshot', noSnapshotMessage(settings));
      if (!ingressReady && !settings.skipStandbyCheck) return wait('ingress-down', INGRESS_DOWN);
      const cause = person ? 'Asked by hand.' : `The peer is down: ${peer.detail}`;
      return record('claimed', `${cause} Recovering from a snapshot that is ${duration(now - snapshotAt)} old.`, {
        ...progress,
        claim: {
          at: now,
          by: caller.trigger,
          vouchedAt: now,
          drill: person?.drill ?? false,
          despitePeer: person?.despitePeer ?? false,
          staleTlsUid: tlsUid ?? undefined,
          steering,
        },
      });
    });

  if (person?.drill) return claimWith(undefined);
  return given(readings, ['policy', ...needs], ({ policy }) => {
    if (!hasAnswer(policy, settings.address)) return stop('no-answer', noAnswerMessage(settings));
    const enabled = enabledAddresses(policy);
    const ours = (address: string): boolean => address === settings.address || address === settings.peerAddress;
    if (!person && (enabled.length === 0 || !enabled.every(ours))) {
      return stop('dns-by-hand', `Somebody has pointed ${settings.fqdn} at ${enabled.join(' and ') || 'nothing'}.`);
    }
    return claimWith(fingerprint(policy));
  });
}
