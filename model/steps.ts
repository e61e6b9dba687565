// The steps between states, as changes to the values.
import { peerOf, type Pair, type Site } from './site.js';

/** A role, with `active` split in two: `promoting` is active with generic routing, between the two phases. */
export type Stage = 'standby' | 'promoting' | 'active' | 'fenced' | 'none';

export const STAGE_WORDS: Readonly<Record<Stage, string>> = {
  standby: 'standby',
  promoting: 'active with generic routing',
  active: 'active with dedicated routing',
  fenced: 'fenced',
  none: 'outside the pair (dr: none)',
};

export function stageOf(site: Site): Stage {
  return site.role === 'active' && !site.dedicatedRouting ? 'promoting' : site.role;
}

/** Whether LogScale runs at full size. */
export function isServing(stage: Stage | undefined): boolean {
  return stage === 'promoting' || stage === 'active' || stage === 'none';
}

/** Whether `site` starts, or started, from the bucket that `source` has now. */
export function recoversFrom(site: Site, source: Site): boolean {
  return site.recovery?.sourceBucket === source.bucket;
}

/** By dotted key. `undefined` removes the key. */
export type Settings = Readonly<Record<string, string | number | boolean | undefined>>;

export type StepCommand = 'promote' | 'fence' | 'rearm';

export interface Step {
  readonly command: StepCommand;
  readonly from: readonly Stage[];
  /** The step before it, where that has to reach the cluster on its own first. */
  readonly follows?: string;
  readonly fencesPeer?: boolean;
  readonly settings: (site: Site, pair: Pair) => Settings;
}

export const FENCED: Settings = { dr: 'fenced' };

export const STEPS: readonly Step[] = [
  {
    command: 'promote',
    from: ['standby'],
    fencesPeer: true,
    settings: () => ({ dr: 'active', dedicatedRouting: false }),
  },
  { command: 'promote', from: ['promoting'], follows: 'Phase 1', settings: () => ({ dedicatedRouting: true }) },
  { command: 'fence', from: ['standby', 'promoting', 'active'], settings: () => FENCED },
  {
    command: 'rearm',
    from: ['fenced'],
    follows: 'The fence',
    settings: (site, pair) => ({
      dr: 'standby',
      dedicatedRouting: false,
      generation: site.generation + 1,
      ...recoverySettings(site, peerOf(pair, site)),
    }),
  },
];

/** Whatever was given outright described the last recovery, so it goes. */
function recoverySettings(site: Site, peer: Site | undefined): Settings {
  // With no peer the source stays, but the replacement names this site's old bucket.
  if (!peer) return { 'recoverFrom.replaceBucket': undefined };
  const replica = (site.values.recoverFrom ?? peer.values.recoverFrom)?.replica ?? false;
  const remote = !replica && peer.region !== site.region;
  return {
    'recoverFrom.site': peer.name,
    'recoverFrom.generation': peer.generation,
    ...(replica ? { 'recoverFrom.replica': true } : {}),
    'recoverFrom.bucket': undefined,
    'recoverFrom.region': undefined,
    'recoverFrom.endpoint': remote ? peer.values.storage.endpoint : undefined,
    'recoverFrom.replaceBucket': undefined,
    'recoverFrom.replaceRegion': undefined,
  };
}
