export interface Location {
  /** Relative to the project, with forward slashes. */
  readonly file: string;
  readonly line?: number;
}

/** Something to tell the user: where it is, what is wrong, and what to do about it. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly at?: Location;
  readonly message: string;
  readonly fix: string;
}

export function error(at: Location | undefined, message: string, fix: string): Problem {
  return { severity: 'error', at, message, fix };
}

export function warning(at: Location | undefined, message: string, fix: string): Problem {
  return { severity: 'warning', at, message, fix };
}

export function formatProblem({ severity, at, message, fix }: Problem): string {
  const place = at ? `${at.file}${at.line ? `:${at.line}` : ''}: ` : '';
  return `${place}${severity === 'warning' ? 'warning: ' : ''}${message}\n  ${fix}`;
}

/** Bad input or a failed check. It carries every problem found, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const unique = distinct(problems);
    super(unique.map(formatProblem).join('\n'));
    this.problems = unique;
  }
}

/** A fault that both sites inherit is told once. */
function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [formatProblem(problem), problem])).values()];
}

/** Throws if there is an error, and otherwise returns the warnings. */
export function warningsOrThrow(problems: readonly Problem[]): Problem[] {
  const errors = problems.filter((problem) => problem.severity === 'error');
  if (errors.length > 0) throw new InputError(errors);
  return distinct(problems);
}

/** Runs one step, and adds its errors to `problems` so that the next steps can add theirs. */
export function attempt<T>(problems: Problem[], step: () => T): T | undefined {
  try {
    return step();
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    for (const problem of thrown.problems) problems.push(problem);
    return undefined;
  }
}

/** A user's value as a message shows it: on one line, short, and with invisible characters spelt out. */
export function quote(value: unknown): string {
  const text = (JSON.stringify(value) ?? 'not set').replace(
    /[\u007f-\u00a0\u200b-\u200f\u2028-\u202f\ufeff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return text.length > 100 ? `${text.slice(0, 97)}…` : text;
}

export function reasonOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
