import { isDeepStrictEqual } from 'node:util';
import { layoutOf, type EnvFiles } from '../model/env-files.js';
import { childPath, isRecord, valueAt } from '../model/json.js';
import { attempt, error, InputError, quote } from '../model/problem.js';
import { peerOf, type Pair, type Site } from '../model/site.js';
import type { Settings } from '../model/steps.js';
import { decodeText, encodeText, encodingOf } from '../model/text.js';
import { readLayer } from '../model/values/layer.js';
import { valuesSchema } from '../model/values/schema.js';
import { removeKey, setKey, type Scalar } from './edit-yaml.js';

/** One key of one file. With no `to`, it is removed. */
export interface Edit {
  readonly file: string;
  readonly key: string;
  readonly from: unknown;
  readonly to: Scalar | undefined;
}

/** The edits that give one site these settings and leave its peer's values as they are. */
export function editsFor(env: EnvFiles, pair: Pair, site: Site, settings: Settings): Edit[] {
  const { common } = layoutOf(env);
  const peer = peerOf(pair, site);
  const written = (file: string | undefined, key: string): unknown => {
    const bytes = file && env.get(file);
    return bytes ? valueAt(readLayer(file, bytes).data, key) : undefined;
  };

  return Object.entries(settings).flatMap(([key, to]): Edit[] => {
    const own = written(site.file, key);
    const shared = written(common, key);
    const edits = (to === undefined ? own : (own ?? shared)) === to ? [] : [{ file: site.file, key, from: own, to }];
    if (to !== undefined || !common || typeof shared !== 'string') return edits;
    // A site cannot unset what it inherits, so the key moves out of the shared file and into the peer's.
    const inherits = peer && written(peer.file, key) === undefined;
    return [
      ...edits,
      ...(inherits ? [{ file: peer.file, key, from: undefined, to: shared }] : []),
      { file: common, key, from: shared, to },
    ];
  });
}

/** `env` with the edits made. Each file keeps its comments, order, spacing, line ends and encoding. */
export function applyEdits(env: EnvFiles, edits: readonly Edit[]): EnvFiles {
  const edited = new Map(env);
  for (const [file, bytes] of env) {
    const own = edits.filter((edit) => edit.file === file);
    if (own.length === 0) continue;
    const result = encodeText(own.reduce(applyEdit, decodeText(file, bytes)), encodingOf(bytes));
    if (!readsAsIntended(file, bytes, result, own)) {
      const wanted = own.map(({ key, to }) => (to === undefined ? `remove ${key}` : `set ${key} to ${quote(to)}`));
      const message = 'This file cannot be edited safely, as when an anchor ties one key to another.';
      throw new InputError([error({ file }, message, `Edit it by hand (${wanted.join('; ')}), then run synth.`)]);
    }
    edited.set(file, result);
  }
  return edited;
}

function applyEdit(text: string, { key, to }: Edit): string {
  const path = key.split('.');
  if (to === undefined) return removeKey(text, path);
  const order = Object.keys(valuesSchema.properties);
  return setKey(text, path, to, order.slice(0, order.indexOf(path[0] ?? '')));
}

/** Reads the result back: the edited keys have their new values, and no other key has moved. */
function readsAsIntended(file: string, before: Uint8Array, after: Uint8Array, edits: readonly Edit[]): boolean {
  const expected = leavesOf(readLayer(file, before).data);
  for (const { key, to } of edits) {
    if (to === undefined) expected.delete(key);
    else expected.set(key, to);
  }
  const actual = attempt([], () => readLayer(file, after));
  return actual !== undefined && isDeepStrictEqual(leavesOf(actual.data), expected);
}

function leavesOf(data: unknown, path = '', leaves = new Map<string, unknown>()): Map<string, unknown> {
  if (!isRecord(data)) return leaves.set(path, data);
  for (const [key, value] of Object.entries(data)) leavesOf(value, childPath(path, key), leaves);
  return leaves;
}
