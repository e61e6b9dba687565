import type { Site } from '../model/site.js';
import { FIGURES, SIZES, type Size } from '../model/sizes.js';
import { daysFor, shareWithin, type Searches } from './searches.js';

/** Above this a disk has too little room to merge segments and to fetch old ones. */
export const HIGHEST_PERCENT = 90;
const PERCENT_STEP = 5;
/** LogScale keeps the newest day on disk whatever the percentage. */
const FEWEST_DAYS = 1;

/** A digest pool at full size. */
export interface Disks {
  readonly size: Size;
  readonly pods: number;
  readonly diskGi: number;
  readonly copies: number;
  readonly percent: number;
}

export function disksOf({ values: { logscale }, pools: [digest] }: Site): Disks {
  const { count, diskGi } = digest ?? FIGURES[logscale.size].digest;
  return {
    size: logscale.size,
    pods: count,
    diskGi,
    copies: logscale.replicationFactor,
    percent: logscale.localDiskPercent,
  };
}

export function daysHeld({ pods, diskGi, copies, percent }: Disks, dailyGi: number): number {
  return (pods * diskGi * percent) / 100 / (dailyGi * copies);
}

/** The days to keep on disk, and the share of searches that this is sure to serve. */
export interface Goal {
  readonly days: number;
  readonly share: number;
  /** The target lies in a bucket with no upper bound, so this is as far as the export can tell. */
  readonly openEnded: boolean;
}

export function goalOf(searches: Searches, target: number): Goal {
  const needed = daysFor(searches, target);
  const openEnded = needed === Infinity;
  const furthest = searches.groups.reduce((most, { from, to }) => Math.max(most, to === Infinity ? from : to), 0);
  const days = Math.max(openEnded ? furthest : needed, FEWEST_DAYS);
  return { days, share: shareWithin(searches, days).least, openEnded };
}

export interface Advice {
  /** The goal's data, in all its copies. */
  readonly neededGi: number;
  /** How full that makes the present disks. It may be over 100. */
  readonly fullness: number;
  /** The lowest setting that holds it. Absent when none will do. */
  readonly percent: number | undefined;
  /** When none will do: the smallest size that holds it, if any does, and enough pods of the present kind. */
  readonly larger: Disks | undefined;
  readonly pods: number;
}

export function advise(disks: Disks, { days }: Goal, dailyGi: number): Advice {
  const neededGi = days * dailyGi * disks.copies;
  const fullness = ({ pods, diskGi }: Pick<Disks, 'pods' | 'diskGi'>): number => (neededGi * 100) / (pods * diskGi);
  const setting = (pool: Pick<Disks, 'pods' | 'diskGi'>): number =>
    roundUp(fullness(pool) / PERCENT_STEP) * PERCENT_STEP;
  const larger = SIZES.slice(SIZES.indexOf(disks.size) + 1)
    .map((size): Disks => {
      const pool = { pods: FIGURES[size].digest.count, diskGi: FIGURES[size].digest.diskGi };
      return { ...disks, ...pool, size, percent: setting(pool) };
    })
    .find(({ percent }) => percent <= HIGHEST_PERCENT);
  const enough = setting(disks) <= HIGHEST_PERCENT;
  return {
    neededGi,
    fullness: fullness(disks),
    percent: enough ? setting(disks) : undefined,
    larger: enough ? undefined : larger,
    pods: enough ? disks.pods : roundUp((disks.pods * fullness(disks)) / HIGHEST_PERCENT),
  };
}

/** Floating-point dust above a whole number is not a reason for one more. */
function roundUp(value: number): number {
  return Math.max(Math.ceil(value - 1e-9), 1);
}
