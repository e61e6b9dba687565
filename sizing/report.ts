import { isDeepStrictEqual } from 'node:util';
import type { Section } from '../model/report.js';
import type { Site } from '../model/site.js';
import { advise, daysHeld, disksOf, goalOf, HIGHEST_PERCENT, type Disks, type Goal } from './disks.js';
import { isUnknown, shareWithin, weightOf, type Group, type Searches } from './searches.js';

const BAR_WIDTH = 36;
const STEPS = [1 / 24, 1, 3, 7, 14, 30, 60, 90, 180, 365, Infinity];
const GIB_PER_HOUR_AT_A_GIGABIT = (3600 * 1e9) / 8 / 2 ** 30;

const figure = (value: number): string =>
  value.toLocaleString('en-US', { maximumFractionDigits: value < 10 ? 2 : value < 100 ? 1 : 0 });
const gib = (value: number): string => `${figure(value)} GiB`;
const some = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${figure(count) === '1' ? one : many}`;
const span = (days: number): string => (days < 1 ? some(days * 24, 'hour') : some(days, 'day'));
/** Rounded down, so that 100% means all. */
const share = (fraction: number): string => `${(Math.floor(fraction * 1000 + 1e-6) / 10).toFixed(1)}%`;

export function distribution(searches: Searches): Section {
  const total = weightOf(searches.groups);
  const known = searches.groups.filter((group) => !isUnknown(group));
  // Buckets cannot be split, so no line of the chart falls inside one.
  const buckets = known.filter(({ from, to }) => from < to);
  const bounds = [...new Set([...STEPS, ...buckets.flatMap(({ from, to }) => [from, to])])]
    .filter((bound) => bound > 0 && !buckets.some(({ from, to }) => from < bound && bound < to))
    .sort((a, b) => a - b);
  const rows = bounds.map((bound, index) => {
    const below = bounds[index - 1] ?? -1;
    const inside = ({ to }: Group): boolean => below < to && to <= bound;
    const label = bound < Infinity ? `up to ${span(bound)}` : `over ${span(Math.max(below, 0))}`;
    return { label, part: weightOf(known.filter(inside)) / total };
  });
  const shown = rows.slice(0, rows.findLastIndex(({ part }) => part > 0) + 1);
  if (known.length < searches.groups.length) shown.push({ label: 'not known', part: 1 - weightOf(known) / total });

  const widest = Math.max(...shown.map(({ part }) => part));
  let sum = 0;
  const lines = shown.map(({ label, part }) => {
    const bar = '█'.repeat(part > 0 ? Math.max(Math.round((part / widest) * BAR_WIDTH), 1) : 0);
    sum += part;
    return `${label.padEnd(16)}${bar.padEnd(BAR_WIDTH)}${share(part).padStart(8)}${share(sum).padStart(8)}`;
  });
  const title = `How far back ${searches.counted ? some(total, 'search goes', 'searches go') : 'searches go'}`;
  return { title, lines: [`${'share'.padStart(BAR_WIDTH + 24)}${'in all'.padStart(8)}`, ...lines] };
}

/** `target` is a share from 0 to 1. */
export function sizing(sites: readonly Site[], searches: Searches, dailyGi: number, target: number): Section[] {
  const goal = goalOf(searches, target);
  const alike = sites.every((site) => isDeepStrictEqual(disksOf(site), disksOf(sites[0] ?? site)));
  const shared = [...new Set(sites.map(({ locate }) => locate('logscale.localDiskPercent').file))].join(' and ');
  return [
    ...sites.map((site) => holding(site, searches, dailyGi)),
    ...sites.filter((site) => site.state.logscale !== 'full').map((site) => recovery(site, searches, goal, dailyGi)),
    ...(alike ? sites.slice(0, 1) : sites).map((site) => ({
      title: alike ? 'Recommendation' : `Recommendation for ${site.name}`,
      lines: [...goalLines(goal, target), ...advice(site, goal, dailyGi, alike ? shared : site.file)],
    })),
  ];
}

function served(searches: Searches, days: number): string {
  const { least, most } = shareWithin(searches, days);
  return `${share(least) === share(most) ? share(least) : `${share(least)} to ${share(most)}`} of searches`;
}

function arithmetic(disks: Disks, dailyGi: number): string {
  const room = `${some(disks.pods, 'pod')} × ${gib(disks.diskGi)} × ${disks.percent}%`;
  return `${room} ÷ (${gib(dailyGi)} a day × ${some(disks.copies, 'copy', 'copies')}) = ${some(daysHeld(disks, dailyGi), 'day')}`;
}

function holding(site: Site, searches: Searches, dailyGi: number): Section {
  const disks = disksOf(site);
  const days = daysHeld(disks, dailyGi);
  return {
    title: `Digest disks of ${site.name} (${disks.size}${site.state.logscale === 'full' ? '' : ', once promoted'})`,
    lines: [arithmetic(disks, dailyGi), `That serves ${served(searches, days)} locally.`],
  };
}

function recovery(site: Site, searches: Searches, goal: Goal, dailyGi: number): Section {
  const seed = { ...disksOf(site), pods: 1, copies: 1 };
  const fetchGi = goal.days * dailyGi;
  const fits = daysHeld(seed, dailyGi) >= goal.days;
  return {
    title: `After a failover to ${site.name}`,
    lines: [
      'Its disks start empty, so each search first fetches its segments from the bucket.',
      `To serve ${share(goal.share)} locally it fetches ${some(goal.days, 'day')} × ${gib(dailyGi)} = ${gib(fetchGi)}, ` +
        `which takes ${some(fetchGi / GIB_PER_HOUR_AT_A_GIGABIT, 'hour')} at 1 Gbit/s.`,
      `Until it is promoted: ${arithmetic(seed, dailyGi)}, or ${served(searches, daysHeld(seed, dailyGi))}.`,
      ...(fits ? [] : ['That one pod cannot keep all that it fetches, so promote it soon.']),
    ],
  };
}

function goalLines({ days, share: reached, openEnded }: Goal, target: number): string[] {
  const aim = `${figure(target * 100)}%`;
  if (!openEnded) return [`${aim} of searches stay within ${some(days, 'day')}.`];
  return [
    `The export cannot tell what serves ${aim}: it places only ${share(reached)} of searches, within ${some(days, 'day')}.`,
    'What follows is for those, and is a lower bound. Give --retention, or use the queries that disk-threshold prints.',
  ];
}

function advice(site: Site, goal: Goal, dailyGi: number, file: string): string[] {
  const disks = disksOf(site);
  const { neededGi, fullness, percent, larger, pods } = advise(disks, goal, dailyGi);
  const sums = [
    `${some(goal.days, 'day')} × ${gib(dailyGi)} × ${some(disks.copies, 'copy', 'copies')} = ${gib(neededGi)}, ` +
      `which is ${figure(fullness)}% of ${gib(disks.pods * disks.diskGi)}.`,
  ];
  if (percent !== undefined) {
    const key = `logscale.localDiskPercent: ${percent}`;
    if (percent > disks.percent) return [...sums, `Set ${key} in ${file}; it is ${disks.percent} now.`];
    if (goal.openEnded)
      return [...sums, `Keep logscale.localDiskPercent: ${disks.percent}, and go no lower than ${percent}.`];
    return [...sums, `${key} is enough. It is ${disks.percent} now, which needs no change.`];
  }
  const { count, diskGi } = site.values.logscale.pools.digest;
  const overridden = (count ?? diskGi) ? ' Remove the count and diskGi under logscale.pools.digest.' : '';
  const morePods = `logscale.pools.digest.count: ${pods} with logscale.localDiskPercent: ${HIGHEST_PERCENT}`;
  return [
    ...sums,
    `No percentage will do: above ${HIGHEST_PERCENT}, a disk has too little room to merge and fetch.`,
    ...(larger
      ? [
          `Set logscale.size: ${larger.size} with logscale.localDiskPercent: ${larger.percent} in ${file}.${overridden}`,
          `  ${arithmetic(larger, dailyGi)}`,
          `Or keep the size, and set ${morePods}.`,
        ]
      : [`No larger size holds it. Lower --target, or set ${morePods}.`]),
  ];
}
