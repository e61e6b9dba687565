// What a standby remembers about one generation. It lives in a ConfigMap, and every write is a compare-and-swap.
import { isRecord, textAt, valueAt } from '../../model/json.js';

/** Somebody has decided to start the standby. Whoever calls next carries on from here. */
export interface Claim {
  readonly at: number;
  readonly by: string;
  /** The last time that a caller knew the recovered snapshot to be current. */
  readonly vouchedAt: number;
  /** DNS is not to move. */
  readonly drill: boolean;
  /** A person chose to go on though the peer was answering. */
  readonly despitePeer: boolean;
  /** The one Secret that may be deleted, so that a late caller cannot delete its successor. */
  readonly staleTlsUid?: string;
  /** The steering policy as it stood, so that a later change by hand can be seen. */
  readonly steering?: string;
}

export interface Progress {
  readonly peerSeenAt?: number;
  readonly claim?: Claim;
  /** Why the standby's snapshot may no longer be served. */
  readonly spent?: string;
  readonly switchedAt?: number;
}

export const SPENT = {
  drill: 'a drill started it',
  outside: 'its operator was started outside a failover',
  returned: 'the peer came back before DNS moved',
  unwatched: 'the peer wrote a newer snapshot while nothing was watching it',
  overruled: 'somebody changed the steering policy by hand',
} as const;

export const instant = (time: number): string => new Date(time).toISOString();

/** Times are written out, since people read this with kubectl. */
export function formatProgress(progress: Progress): string {
  return JSON.stringify(progress, (_, value: unknown) => (typeof value === 'number' ? instant(value) : value), 2);
}

/** Throws on what it cannot read: to take that for a fresh start could revive a spent standby. */
export function parseProgress(text: string | undefined): Progress {
  const saved: unknown = JSON.parse(text ?? '{}');
  if (!isRecord(saved)) throw new Error('it is not a JSON object');
  const time = (path: string): number => {
    const parsed = Date.parse(textAt(saved, path) ?? '');
    if (Number.isNaN(parsed)) throw new Error(`${path} is not a time`);
    return parsed;
  };
  const claim = (): Claim => ({
    at: time('claim.at'),
    by: textAt(saved, 'claim.by') ?? 'hand',
    vouchedAt: time('claim.vouchedAt'),
    drill: valueAt(saved, 'claim.drill') !== false,
    despitePeer: valueAt(saved, 'claim.despitePeer') === true,
    staleTlsUid: textAt(saved, 'claim.staleTlsUid'),
    steering: textAt(saved, 'claim.steering'),
  });
  return {
    peerSeenAt: 'peerSeenAt' in saved ? time('peerSeenAt') : undefined,
    claim: 'claim' in saved ? claim() : undefined,
    spent: 'spent' in saved ? (textAt(saved, 'spent') ?? SPENT.outside) : undefined,
    switchedAt: 'switchedAt' in saved ? time('switchedAt') : undefined,
  };
}
