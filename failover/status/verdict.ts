import type { Read } from './view.js';

/** From best to worst. A warning still counts as ready; what could not be read does not. */
const RESULTS = ['ok', 'warn', 'unknown', 'fail'] as const;
export type Result = (typeof RESULTS)[number];

export interface Verdict {
  readonly result: Result;
  readonly detail: string;
}

/** By check id. A check that does not apply is undefined. */
export type Verdicts = Readonly<Record<string, Verdict | undefined>>;

export const ok = (detail: string): Verdict => ({ result: 'ok', detail });
export const warn = (detail: string): Verdict => ({ result: 'warn', detail });
export const fail = (detail: string): Verdict => ({ result: 'fail', detail });
export const unknown = (detail: string): Verdict => ({ result: 'unknown', detail });

export const passes = ({ result }: Verdict): boolean => result === 'ok' || result === 'warn';

export function judge<T>(read: Read<T>, verdict: (value: T) => Verdict): Verdict {
  return read instanceof Error ? unknown(`Cannot be read: ${read.message}.`) : verdict(read);
}

/** The worst result, with the details of all that fall short, or of all if none does. */
export function allOf(verdicts: readonly Verdict[]): Verdict {
  const short = verdicts.filter((verdict) => !passes(verdict));
  const result = RESULTS.findLast((candidate) => verdicts.some((verdict) => verdict.result === candidate)) ?? 'unknown';
  return { result, detail: [...new Set((short.length > 0 ? short : verdicts).map(({ detail }) => detail))].join(' ') };
}
