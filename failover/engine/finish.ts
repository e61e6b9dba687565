// After the claim: start the standby and move DNS, unless its snapshot has gone out of date in the meantime.
import { given, look, record, stop, wait, type Decision } from './decision.js';
import { outageMs } from './evidence.js';
import { epochOf, type Observation } from './observation.js';
import { instant, SPENT, type Claim } from './progress.js';
import { moveName } from './redirect.js';
import { metricsHealthyAt, sighting } from './sighting.js';
import { enabledAddresses, fingerprint, servesOnly, switchedTo, SWITCH_TAG } from './steering.js';
import { duration, NEVER_HEALTHY, spentMessage, switchedMessage } from './wording.js';

const VOUCH_EVERY_MS = 30_000;
/** With nobody watching for longer than this, the peer may have come back and died again. */
export const MAX_UNWATCHED_MS = 120_000;

export function finish(seen: Observation, claim: Claim): Decision {
  const { now, caller, progress, operator, pods, peer, readings } = seen;
  const person = caller.trigger === 'hand' ? caller : undefined;
  if (person?.drill && !claim.drill && !progress.spent) {
    return stop('under-way', `A real failover began at ${instant(claim.at)}, so there can be no drill.`);
  }
  if (person?.allowSpent || (person?.drill && claim.drill)) return advance(seen, claim);
  if ('firing' in caller && readings.metrics === undefined) return look('metrics');

  // Our own probes can cover a gap in the record, but they cannot show that a drill is still going on.
  const probedThroughout = !claim.drill && (peer.downSince ?? Infinity) <= claim.vouchedAt;
  const watched = now - claim.vouchedAt <= MAX_UNWATCHED_MS || probedThroughout;
  // Health checks ask LogScale itself. The balancer's metrics see only nginx.
  const checkedUpAt = caller.trigger === 'health-check-alarm' ? metricsHealthyAt(seen) : -Infinity;
  const returned = Math.max(peer.lastUpAt ?? -Infinity, checkedUpAt) > claim.at && !(claim.despitePeer && watched);

  if (operator.replicas === 0 && pods.total === 0 && !scaledBy(seen, claim)) {
    if (returned || !watched) {
      const why = returned ? 'The peer came back' : 'The failover was abandoned';
      return record('released', `${why} before the standby started. It is not spent.`, {
        ...progress,
        claim: undefined,
      });
    }
    return claim.drill ? wait('by-hand', 'A drill is starting.') : advance(seen, claim);
  }
  if (progress.spent) return spend(seen, progress.spent);
  if (claim.drill) return spend(seen, SPENT.drill);
  if (returned) return spend(seen, SPENT.returned);
  if (watched) return advance(seen, claim);
  return given(readings, ['snapshotAt'], ({ snapshotAt }) =>
    (snapshotAt ?? 0) > claim.vouchedAt ? spend(seen, SPENT.unwatched) : advance(seen, claim),
  );
}

/** The annotation is written with the scale-up, so it tells of one that something has since undone. */
function scaledBy({ operator }: Observation, claim: Claim): boolean {
  return operator.lastFailoverEpoch === epochOf(claim.at);
}

/** A switch whose reply was lost must not be taken for a spent standby: fencing that one would lose events. */
function spend(seen: Observation, cause: string): Decision {
  const { settings, progress, readings } = seen;
  if (readings.policy === undefined) return look('policy');
  if (!(readings.policy instanceof Error) && servesOnly(readings.policy, settings.address)) return switched(seen);
  const doubt = readings.policy instanceof Error ? ' First check that DNS has not moved: it cannot be read.' : '';
  const message = spentMessage(settings, cause) + doubt;
  return progress.spent ? stop('spent', message) : record('spent', message, { ...progress, spent: cause });
}

function switched({ now, settings, progress }: Observation): Decision {
  return record('switched', switchedMessage(settings, instant(now)), { ...progress, switchedAt: now });
}

function advance(seen: Observation, claim: Claim): Decision {
  const { now, caller, settings, progress, operator, pods, readings } = seen;
  const person = caller.trigger === 'hand' ? caller : undefined;
  const objection = person ? undefined : doubtAboutPeer(seen, claim);
  if (objection) return objection;
  if (now - claim.vouchedAt >= VOUCH_EVERY_MS) {
    return record('vouched', 'The failover is still under way.', { ...progress, claim: { ...claim, vouchedAt: now } });
  }
  if (operator.replicas === 0) {
    const message = `Clearing the stale TLS Secret and scaling ${settings.objects.operator} to 1.`;
    return { action: 'start', epoch: epochOf(claim.at), staleTlsUid: claim.staleTlsUid, reason: 'starting', message };
  }
  if (claim.drill && !progress.spent) {
    return record('drilled', 'The drill has spent this standby.', { ...progress, spent: SPENT.drill });
  }
  if (pods.ready < settings.readyPods) {
    const message = `${pods.ready} of ${settings.readyPods} LogScale pods ready after ${duration(now - claim.at)}.`;
    return wait(now - claim.at > settings.readyTimeoutSeconds * 1000 ? 'pods-late' : 'pods-starting', message);
  }
  if (person?.drill) return stop('drilled', `${settings.site} has recovered. DNS was left alone.`);

  return given(readings, ['policy'], ({ policy }) => {
    if (servesOnly(policy, settings.address)) return switched(seen);
    const landed = policy.tags[SWITCH_TAG] === switchedTo(policy, settings, claim.at).tags[SWITCH_TAG];
    // Enabling our answer beside the peer's is a step our way; any other change is somebody's decision.
    const helped = enabledAddresses(policy).join() === [settings.address, settings.peerAddress].sort().join();
    const overruled = landed || (fingerprint(policy) !== claim.steering && !helped);
    return overruled && !person?.allowSpent ? spend(seen, SPENT.overruled) : moveName(seen, claim.at);
  });
}

/** An automatic trigger goes on only while it can itself see that the peer is down. */
function doubtAboutPeer(seen: Observation, claim: Claim): Decision | undefined {
  const { now, peer, progress } = seen;
  const { metrics } = seen.readings;
  if (progress.peerSeenAt === undefined) return sighting(seen) ?? stop('never-healthy', NEVER_HEALTHY);
  if (peer.state === 'up') return wait('by-hand', 'The peer is healthy, so this failover is left to whoever began it.');
  if (peer.state === 'unclear') return wait('peer-unclear', peer.detail);
  const metricsWell = metrics !== undefined && !(metrics instanceof Error) && outageMs(metrics, now) < 0;
  if (peer.state === 'silent' && metricsWell && metricsHealthyAt(seen) > claim.at) {
    return wait('peer-unclear', "The peer's metrics are healthy, but it cannot be reached from here.");
  }
  return undefined;
}
