import assert from 'node:assert/strict';
import { parse, stringify } from 'yaml';
import { isRecord } from '../../model/json.js';
import { loadPair } from '../../model/pair.js';
import { formatProblem, InputError } from '../../model/problem.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { readEnv } from '../../project/read.js';

/** Values to merge over the example's (`undefined` removes a key), and whole files to replace (`null` removes one). */
export interface Changes {
  common?: object;
  primary?: object | null;
  secondary?: object | null;
  files?: Record<string, string | Uint8Array | null>;
}

const example = readEnv(PACKAGE_ROOT);

export const exampleText = (file: string) => Buffer.from(example.get(file)!).toString();

function merge(base: unknown, change: unknown): unknown {
  if (!isRecord(base) || !isRecord(change)) return change;
  return {
    ...base,
    ...Object.fromEntries(Object.entries(change).map(([key, value]) => [key, merge(base[key], value)])),
  };
}

/** The example `env/`, changed. */
export function envWith({ files = {}, ...layers }: Changes = {}) {
  const env = new Map(example);
  for (const [layer, change] of Object.entries(layers)) {
    const file = layer === 'common' ? 'env/common.yaml' : `env/${layer}/values.yaml`;
    if (change === null) for (const gone of [file, `env/${layer}/infra.json`]) env.delete(gone);
    else env.set(file, Buffer.from(stringify(merge(parse(exampleText(file)), change))));
  }
  for (const [file, content] of Object.entries(files)) {
    if (content === null) env.delete(file);
    else env.set(file, Buffer.from(content));
  }
  return env;
}

export const pairWith = (changes?: Changes) => loadPair(envWith(changes)).pair;

/** The errors that `step` refuses with, as the user reads them. Fails if it does not refuse. */
export function refusal(step: () => unknown): string {
  try {
    step();
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown.problems.map(formatProblem).join('\n');
    throw thrown;
  }
  assert.fail('expected an InputError');
}
