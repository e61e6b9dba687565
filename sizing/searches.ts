import { attempt, error, InputError, quote, warning, warningsOrThrow, type Problem } from '../model/problem.js';
import { decimal, wholeNumbers } from './numbers.js';
import { bucketReach, exactly, relativeReach, type Reach } from './reach.js';
import { REACH_COLUMNS, readRows, type Row } from './table.js';

export interface Group extends Reach {
  /** A count of searches, or a percentage where the export has no counts. */
  readonly weight: number;
}

/** How far back users search. */
export interface Searches {
  readonly groups: readonly Group[];
  readonly counted: boolean;
  readonly warnings: readonly Problem[];
}

/** Searches of which nothing is known. They never count as served from local disk. */
const UNKNOWN: Reach = { from: 0, to: Infinity };
const MOST_ERRORS = 20;

/** One or more exports, by name, as one distribution. */
export function readSearches(exports: ReadonlyMap<string, Uint8Array>): Searches {
  const problems: Problem[] = [];
  const parts = [...exports].flatMap(([file, bytes]) => {
    const part = attempt(problems, () => readExport(file, bytes));
    if (part && !part.counted && exports.size > 1) {
      const message = 'This export has only percentages, so it cannot be weighed against the other.';
      problems.push(error({ file }, message, 'Export it with its _count column, or give it alone.'));
    }
    return part ?? [];
  });
  warningsOrThrow(problems);
  const groups = parts.flatMap((part) => part.groups).filter(({ weight }) => weight > 0);
  if (groups.length === 0) {
    const fix = 'Run the query in the humio repository, over a month or more.';
    throw new InputError([...exports.keys()].map((file) => error({ file }, 'This export has no searches in it.', fix)));
  }
  return { groups, counted: parts.every(({ counted }) => counted), warnings: parts.flatMap((part) => part.warnings) };
}

function readExport(file: string, bytes: Uint8Array): Searches {
  const rows = readRows(file, bytes).filter(isData);
  const counted = rows.length === 0 || rows.some(({ cells }) => cells.count);
  const counts = wholeNumbers(rows.map(({ cells }) => cells.count ?? ''));
  const days = wholeNumbers(rows.map(({ cells }) => cells.daysBack ?? ''));
  const readers: Record<(typeof REACH_COLUMNS)[number], (cell: string) => Reach | string> = {
    // An instant means nothing without the time of its search, which the export does not have.
    start: (cell) => (/^Instant\(/i.test(cell) ? UNKNOWN : relativeReach(cell)),
    timeGroup: bucketReach,
    daysBack: (cell) => {
      const age = whole(days(cell), false);
      return typeof age === 'number' ? exactly(age) : age;
    },
  };
  const problems: Problem[] = [];
  const groups: Group[] = [];

  for (const [index, { line, cells }] of rows.entries()) {
    const refuse = (column: string, cell: string, why: string): void => {
      const [cause, fix] = why.split('. ');
      const where = line ? '' : ` of record ${index + 1}`;
      problems.push(error({ file, line }, `${column}${where} is ${quote(cell)}, which ${cause}.`, `${fix}.`));
    };
    const { count = '', percent = '' } = cells;
    const weight = counted ? whole(counts(count), true) : percentage(percent);
    if (typeof weight === 'string') refuse(counted ? '_count' : 'percent', counted ? count : percent, weight);

    const column = REACH_COLUMNS.findLast((one) => cells[one]) ?? REACH_COLUMNS.find((one) => one in cells) ?? 'start';
    const reach = readers[column](cells[column] ?? '');
    if (typeof reach === 'string') refuse(column, cells[column] ?? '', reach);
    else if (typeof weight === 'number') groups.push({ ...reach, weight });
  }
  warningsOrThrow(problems.slice(0, MOST_ERRORS));

  const listed = listedShare(file, rows, counted);
  const total = weightOf(groups);
  if (listed < 1) groups.push({ ...UNKNOWN, weight: total / listed - total });
  const unknown = weightOf(groups.filter(isUnknown)) / weightOf(groups);
  const message = `The export does not say how far back ${(unknown * 100).toFixed(1)}% of the searches go.`;
  const fix = 'They are not counted as local. The queries that disk-threshold prints leave none out.';
  return { groups, counted, warnings: unknown > 0 ? [warning({ file }, message, fix)] : [] };
}

export function isUnknown({ from, to }: Reach): boolean {
  return from === UNKNOWN.from && to === UNKNOWN.to;
}

/** Not a total, nor a line of words under the table. */
function isData({ cells }: Row): boolean {
  const filled = Object.values(cells).filter((cell) => cell !== '');
  if (filled.some((cell) => /^(grand )?(totals?|sum)\b/i.test(cell))) return false;
  const [only = ''] = filled;
  return filled.length > 1 || /^(\d|relative\(|last\s?\d|now$)/i.test(only);
}

function whole(value: number | 'ambiguous', isCount: boolean): number | string {
  if (value === 'ambiguous') return 'may or may not be in thousands. Save the column with no separators or decimals';
  if (Number.isNaN(value)) return 'is not a number. Write it in digits';
  return !isCount || (Number.isInteger(value) && value >= 0)
    ? value
    : 'is not a count. Write a whole number, 0 or more';
}

function percentage(text: string): number | string {
  const value = decimal(text.replace(/^%|\s*%$/, ''));
  return value >= 0 && value <= 100 ? value : 'is not a percentage. Write a number from 0 to 100';
}

/** How much of the whole the rows are: a top-20 list leaves some out, and only its percentages show that. */
function listedShare(file: string, rows: readonly Row[], counted: boolean): number {
  const cells = rows.map(({ cells: { percent = '' } }) => percent);
  const values = cells.map(percentage).filter((value) => typeof value === 'number');
  const sum = values.reduce((total, value) => total + value, 0);
  if (values.length < cells.length || sum === 0) return 1;
  const places = cells.reduce((most, cell) => Math.max(most, /[.,](\d+)/.exec(cell)?.[1]?.length ?? 0), 0);
  const rounding = cells.length * 0.5 * 10 ** -places + 1e-6;
  // A spreadsheet stores 45% as 0.45.
  const all = sum <= 1 + Math.min(rounding, 0.1) && !cells.some((cell) => cell.includes('%')) ? 1 : 100;
  if (sum > all + rounding && !counted) {
    const message = `The percentages add up to ${Number(sum.toFixed(2))}.`;
    throw new InputError([error({ file }, message, 'Give each export as its own file, with no row of totals.')]);
  }
  return sum < all - rounding ? sum / all : 1;
}

/** No search reads data older than is kept. */
export function withinRetention(searches: Searches, days: number): Searches {
  const cap = (group: Group): Group => ({ ...group, from: Math.min(group.from, days), to: Math.min(group.to, days) });
  return { ...searches, groups: searches.groups.map(cap) };
}

export function weightOf(groups: readonly Group[]): number {
  return groups.reduce((sum, { weight }) => sum + weight, 0);
}

/** The share of searches, from 0 to 1, that stay within `days`. Buckets give only bounds. */
export function shareWithin({ groups }: Searches, days: number): { least: number; most: number } {
  const share = (wanted: (group: Group) => boolean): number => weightOf(groups.filter(wanted)) / weightOf(groups);
  return { least: share(({ to }) => to <= days), most: share(({ from, to }) => to <= days || from < days) };
}

/** The fewest days that are sure to hold `share` of the searches. Infinity if the export cannot tell. */
export function daysFor({ groups }: Searches, share: number): number {
  let wanted = share * weightOf(groups) * (1 - 1e-12);
  const byReach = groups.toSorted((a, b) => (a.to === b.to ? 0 : a.to - b.to));
  return byReach.find(({ weight }) => (wanted -= weight) <= 0)?.to ?? Infinity;
}
