import { isDeepStrictEqual } from 'node:util';
import { childPath, isRecord, jsonOf } from '../../model/json.js';

/** With no `from` the field is new, and with no `to` it is gone. */
export interface FieldChange {
  /** Dotted, with list items by name: `spec.nodePools[ui].spec.image`. */
  readonly path: string;
  readonly from?: unknown;
  readonly to?: unknown;
}

/** What names an item of a list, in order of preference. */
const ITEM_KEYS = ['name', 'id', 'secretKey', 'host', 'mountPath', 'path', 'key', 'port', 'kind', 'namespace'];

export function diff(from: unknown, to: unknown, path = ''): FieldChange[] {
  if (isDeepStrictEqual(from, to)) return [];
  if (Array.isArray(from) && Array.isArray(to)) return diffLists(from, to, path);
  if (typeof from === 'string' && typeof to === 'string') return diffTexts(from, to, path);
  if (!isRecord(from) || !isRecord(to)) return [{ path, from, to }];
  return diffEntries(new Map(Object.entries(from)), new Map(Object.entries(to)), (key) => childPath(path, key));
}

/** Whether `path` is `parent` or lies inside it. */
export function isUnder(path: string, parent: string): boolean {
  return path.startsWith(parent) && /^([.[]|$)/.test(path.slice(parent.length));
}

/** A file inside a ConfigMap is compared by key or by line, so that one changed setting is one short change. */
function diffTexts(from: string, to: string, path: string): FieldChange[] {
  const whole = [{ path, from, to }];
  if (!from.includes('\n') || !to.includes('\n')) return whole;
  const parts = diff(parsedOrLines(from), parsedOrLines(to), path);
  return parts.length > 0 ? parts : whole;
}

function parsedOrLines(text: string): unknown {
  const parsed = jsonOf(text);
  return isRecord(parsed) ? parsed : text.split('\n');
}

function diffEntries(
  from: ReadonlyMap<string, unknown>,
  to: ReadonlyMap<string, unknown>,
  pathOf: (key: string) => string,
): FieldChange[] {
  return [...new Set([...from.keys(), ...to.keys()])].flatMap((key) => diff(from.get(key), to.get(key), pathOf(key)));
}

function diffLists(from: readonly unknown[], to: readonly unknown[], path: string): FieldChange[] {
  for (const key of ITEM_KEYS) {
    const [before, after] = [byKey(from, key), byKey(to, key)];
    if (!before || !after) continue;
    const changes = diffEntries(before, after, (name) => `${path}[${name}]`);
    return changes.length > 0 ? changes : reordered([...before.keys()], [...after.keys()], path);
  }
  const [gone, added] = [unmatched(from, to), unmatched(to, from)];
  if (gone.length + added.length === 0) return reordered(from, to, path);
  if (gone.length === added.length && gone.every(isRecord)) {
    return gone.flatMap((item, index) => diff(item, added[index], `${path}[]`));
  }
  return [
    ...gone.map((item) => ({ path: `${path}[]`, from: item })),
    ...added.map((to) => ({ path: `${path}[]`, to })),
  ];
}

function reordered(from: readonly unknown[], to: readonly unknown[], path: string): FieldChange[] {
  return [{ path: `${path}[order]`, from, to }];
}

/** Only if every item has that key, each with its own value. */
function byKey(list: readonly unknown[], key: string): Map<string, unknown> | undefined {
  const items = new Map<string, unknown>();
  for (const item of list) {
    const name = isRecord(item) ? item[key] : undefined;
    if (typeof name === 'string' || typeof name === 'number') items.set(String(name), item);
  }
  return items.size === list.length ? items : undefined;
}

/** The items of `list` that are left when each item of `other` has cancelled one equal to it. */
function unmatched(list: readonly unknown[], other: readonly unknown[]): unknown[] {
  const left = new Map<string, number>();
  for (const text of other.map(canonical)) left.set(text, (left.get(text) ?? 0) + 1);
  return list.filter((item) => {
    const text = canonical(item);
    const matches = left.get(text) ?? 0;
    left.set(text, matches - 1);
    return matches <= 0;
  });
}

function canonical(item: unknown): string {
  return JSON.stringify(item, (_, value: unknown) =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}
