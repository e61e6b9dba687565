// How long the peer has been down, by our own probes and by OCI's metrics.

/** `failing` is an HTTP error and `silent` is no answer. `unclear` proves nothing, as when we are cut off ourselves. */
export type PeerState = 'up' | 'failing' | 'silent' | 'unclear';

export interface Sample {
  readonly state: PeerState;
  readonly detail: string;
}

/** What one process has seen. It is not stored, so a restart begins the hold-off again. */
export interface Evidence extends Sample {
  readonly at: number;
  /** The start of an unbroken run of failed probes that includes the last one. */
  readonly downSince?: number;
  readonly lastUpAt?: number;
}

/** A longer pause between probes, beyond their interval, breaks the run. */
const MAX_PAUSE_MS = 30_000;

export function withSample(
  before: Evidence | undefined,
  { state, detail }: Sample,
  { began, ended, intervalMs }: { began: number; ended: number; intervalMs: number },
): Evidence {
  const unbroken = before && began - before.at <= intervalMs + MAX_PAUSE_MS ? before.downSince : undefined;
  return {
    state,
    detail,
    at: ended,
    downSince: state === 'failing' || state === 'silent' ? (unbroken ?? began) : undefined,
    lastUpAt: state === 'up' ? began : before?.lastUpAt,
  };
}

/** One minute of the metric behind an alarm. */
export interface Point {
  readonly at: number;
  readonly healthy: boolean;
}

const POINT_MS = 60_000;
/** OCI's own alarms allow this long for a metric to arrive. */
const INGESTION_MS = 180_000;

export function lastHealthyAt(points: readonly Point[]): number | undefined {
  const times = points.filter((point) => point.healthy).map((point) => point.at);
  return times.length > 0 ? Math.max(...times) : undefined;
}

/**
 * The outage that the metrics prove, or less than zero if they end healthy. Silence counts once it is too old to be a
 * point still on its way. A metric that never had a point proves nothing either way.
 */
export function outageMs(points: readonly Point[], now: number): number {
  const provenUntil = Math.max(now - INGESTION_MS, ...points.map((point) => point.at));
  const healthy = lastHealthyAt(points);
  const from = healthy === undefined ? Math.min(...points.map((point) => point.at)) : healthy + POINT_MS;
  return points.length === 0 ? 0 : provenUntil - from;
}
