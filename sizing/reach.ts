import { decimal } from './numbers.js';

/** How far back a search starts, in days. A bucket gives only bounds; otherwise the two are equal. */
export interface Reach {
  readonly from: number;
  readonly to: number;
}

const DAY = 86_400_000;
const UNITS: readonly (readonly [RegExp, milliseconds: number])[] = [
  [/^(ms|millis|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(mon|months?)$/, 30 * DAY],
  [/^(q|qtrs?|quarters?)$/, 90 * DAY],
  [/^(y|yrs?|years?)$/, 365 * DAY],
];

function daysIn(span: string): number | undefined {
  const [, amount = '', unit = ''] = /^-?(\d+(?:[.,]\d{1,2})?)[\s,]*([a-z]+)$/.exec(span.trim().toLowerCase()) ?? [];
  const milliseconds = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
  return milliseconds && (decimal(amount) * milliseconds) / DAY;
}

export function exactly(days: number): Reach {
  return { from: Math.max(days, 0), to: Math.max(days, 0) };
}

/** A `start` such as 24h, "7 days" or Relative(86400000). Text is why it cannot be read. */
export function relativeReach(start: string): Reach | string {
  const inner = /^Relative\((.*)\)$/i.exec(start)?.[1];
  // Like the instants in the same log line, a bare number there is in milliseconds.
  const span = inner === undefined ? start : inner.replace(/^-?\d+$/, '$&ms');
  if (/^now$/i.test(span)) return exactly(0);
  if (/\d\s*M$/.test(span)) return 'could be minutes or months. Write min or mon';
  if (!Number.isNaN(decimal(span))) return 'has no unit. Add one, as in 24h or 7d';
  const days = daysIn(span);
  return days === undefined ? 'is not a span. Write it like 24h, 7d or Relative(86400000)' : exactly(days);
}

/** A `timeGroup` such as last30d, 30dto60d or 60dplus. */
export function bucketReach(label: string): Reach | string {
  const name = label.toLowerCase().replace(/[\s_]/g, '');
  const [, within] = /^(?:last|<=?)(\d+[a-z]+)$/.exec(name) ?? [];
  const [, beyond] = /^(\d+[a-z]+?)(?:plus|\+)$/.exec(name) ?? /^>=?(\d+[a-z]+)$/.exec(name) ?? [];
  const [, low = '', lowUnit, high = '', highUnit = ''] = /^(\d+)([a-z]*?)(?:to|-|–)(\d+)([a-z]+)$/.exec(name) ?? [];
  const from = within ? 0 : daysIn(beyond ?? low + (lowUnit || highUnit));
  const to = beyond ? Infinity : daysIn(within ?? high + highUnit);
  if (from !== undefined && to !== undefined && from < to) return { from, to };
  return 'is not a bucket. Write it like last30d, 30dto60d or 60dplus';
}
