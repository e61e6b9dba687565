import { parseArgs, type ParseArgsConfig } from 'node:util';
import { reasonOf } from '../model/problem.js';
import { nearest } from '../model/spelling.js';

/** What each file under `scripts/commands/` exports. */
export interface Command {
  /** Printed for `--help`: usage, options, and at least one example. */
  readonly help: string;
  /** Returns the exit code. Throw an InputError for 1, and a UsageError for 2. */
  run(args: string[]): number | Promise<number>;
}

/** A wrong call, as opposed to bad input. */
export class UsageError extends Error {}

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

/** `operands` is spelt as in the usage line: `SITE` is required, `[SITE]` optional, and `FILE…` one or more. */
export function parseCall<const T extends Options>(
  args: string[],
  options: T,
  operands: readonly string[] = [],
): Parsed<T> {
  let parsed: Parsed<T>;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (thrown) {
    throw new UsageError(unknownOption(args, options) ?? `${reasonOf(thrown).split(/\. |\n/)[0]}.`);
  }
  const missing = operands.filter((operand) => !operand.startsWith('['))[parsed.positionals.length];
  if (missing) throw new UsageError(`${missing.replace('…', '')} is missing.`);
  const extra = parsed.positionals[operands.length];
  if (extra !== undefined && !operands.at(-1)?.includes('…')) throw new UsageError(`Unexpected argument '${extra}'.`);
  return parsed;
}

/** Names the argument as it was typed: Node reads -base, in Terraform's style, as four short options. */
function unknownOption(args: string[], options: Options): string | undefined {
  const names = Object.keys(options);
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const unknown = tokens.find((token) => token.kind === 'option' && !names.includes(token.name));
  const [typed] = (unknown && args[unknown.index]?.split('=')) ?? [];
  if (typed === undefined) return undefined;
  const meant = nearest(typed.replace(/^-+/, ''), names);
  return `Unknown option '${typed}'.${meant ? ` Did you mean --${meant}?` : ''}`;
}

/** The value of an option that has a fixed set of them. */
export function oneOf<const T extends string>(option: string, value: string, allowed: readonly T[]): T {
  const found = allowed.find((candidate) => candidate === value);
  if (found === undefined) throw new UsageError(`--${option} must be one of ${allowed.join(', ')}, not '${value}'.`);
  return found;
}
