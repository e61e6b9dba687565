// A site's values and variables on the two sides of a plan, with each difference in words.
import { isDeepStrictEqual } from 'node:util';
import { valueAt } from '../../model/json.js';
import type { LiveChange } from './change.js';
import type { PodPool } from './pools.js';
import type { SiteSide } from './side.js';
import { code } from './wording.js';

export function changedValues({ before, after }: LiveChange, keys: readonly string[]): string[] {
  return keys.flatMap((key) => {
    const [from, to] = [valueAt(before.site?.values, key), valueAt(after.site?.values, key)];
    return before.site && from !== to ? [moves(code(key), from, to)] : [];
  });
}

/** A pool that is new is compared with the digest pool, since they have to agree. */
export function counterpart({ pools }: SiteSide, pool: PodPool): PodPool | undefined {
  return pools.find(({ name }) => name === pool.name) ?? pools[0];
}

export function changedVariables({ before, after }: LiveChange, names: readonly string[]): string[] {
  const changes = after.pools.flatMap((pool) => {
    const old = counterpart(before, pool);
    const changed = names.filter((name) => old && !isDeepStrictEqual(old.env[name], pool.env[name]));
    return changed.map((name) => moves(code(name), old?.env[name], pool.env[name]));
  });
  return [...new Set(changes)];
}

export function moves(what: string, from: unknown, to: unknown): string {
  return `${what} goes from ${code(from)} to ${code(to)}`;
}
