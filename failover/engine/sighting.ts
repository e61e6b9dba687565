// No trigger acts until the peer has been seen healthy in this generation. Before that, it may just not be built yet.
import { record, type Decision } from './decision.js';
import { lastHealthyAt } from './evidence.js';
import type { Observation } from './observation.js';

const NOTE_EVERY_MS = 15_000;

/** The last healthy minute of the caller's metrics, if it has read any. */
export function metricsHealthyAt({ readings: { metrics } }: Observation): number {
  return (metrics instanceof Error ? undefined : lastHealthyAt(metrics ?? [])) ?? -Infinity;
}

/** Records a sight of the healthy peer, if there is one worth recording. */
export function sighting(seen: Observation): Decision | undefined {
  const { caller, progress, peer, armedAt } = seen;
  const note = (peerSeenAt: number): Decision =>
    record('peer-seen', 'The peer has been seen healthy in this generation.', { ...progress, peerSeenAt });
  const probedAt = peer.lastUpAt ?? -Infinity;
  if (progress.peerSeenAt !== undefined) {
    // An alarm may fire for days over a healthy peer, as when its probes are blocked. Each call notes that it is wrong.
    return 'firing' in caller && probedAt > progress.peerSeenAt + NOTE_EVERY_MS ? note(probedAt) : undefined;
  }
  if (peer.lastUpAt !== undefined) return note(probedAt);
  return metricsHealthyAt(seen) >= armedAt ? note(metricsHealthyAt(seen)) : undefined;
}
