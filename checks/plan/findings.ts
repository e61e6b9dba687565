import { PRECONDITIONS, type Precondition } from '../../model/states.js';

/** Each danger's id, and the safe way to the same end. */
export const DANGERS = {
  'skipped-phase': 'Merge dr: active with dedicatedRouting: false first, and wait for the new pods.',
  'only-pod-restart': 'Make this change on its own, once the site is fully promoted and the pool has several pods.',
  'active-to-standby': 'Fence the site, merge that, then rearm it.',
  'promotion-reverted': 'Fail back by recovering in the other direction: rearm the old site, then switch over to it.',
  'generation-reused': 'Use logscale-dr rearm, which gives a new bucket and new topics.',
  'generation-lowered': 'Put generation back. It only ever rises.',
  unfence: 'Use logscale-dr rearm, so that the site returns as the standby.',
  'stale-data': 'Unfence the site that served last, and rearm the other.',
  'cluster-replaced': 'Put the value back. To move a site, build a new one as the standby and switch over.',
  'bucket-change': 'Put the value back. A site gets a new bucket only when it is rearmed.',
  'key-change': 'Put the value back, or accept this once you have checked that the new place holds the very same key.',
  downgrade: 'Keep the version. An older release may not read what a newer one has written.',
  'kafka-removed': 'Switch over to the other site first, or move the partitions yourself, and then accept this.',
  'kafka-quorum': 'Put kafka.controllers back. Only a new Kafka can have another number.',
  'source-moved': 'Accept this once the new place holds this commit, and is where later pull requests are merged.',
  'outputs-lost': 'Restore the file, or write it again with terraform output -json.',
  'site-removed': 'Restore its files. To retire a site, fence it first, and accept this in a later change.',
} as const;
export type Danger = keyof typeof DANGERS;

export type FindingId = Danger | Precondition;

export const FINDING_IDS: readonly string[] = [...Object.keys(DANGERS), ...Object.keys(PRECONDITIONS)];

/** What a rule yields: an id, and why it applies to this change. */
export type Reason<Id extends FindingId> = readonly [id: Id, reason: string];
export type DangerReasons = Generator<Reason<Danger>>;

interface Finding<Id extends FindingId> {
  readonly id: Id;
  readonly site: string;
  readonly message: string;
  readonly accepted: boolean;
}

export interface DangerFinding extends Finding<Danger> {
  readonly fix: string;
}

export interface PreconditionFinding extends Finding<Precondition> {
  /** Exits 0 only when it holds. */
  readonly command: string;
}

/** One entry for each id, with its reasons joined. */
export function byId<Id extends FindingId>(reasons: Iterable<Reason<Id>>): Reason<Id>[] {
  const grouped = new Map<Id, Set<string>>();
  for (const [id, reason] of reasons) grouped.set(id, (grouped.get(id) ?? new Set<string>()).add(reason));
  return [...grouped].map(([id, all]) => [id, [...all].join(' ')]);
}
