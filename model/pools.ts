import { FIGURES, POOLS_OF, type PodFigures, type PoolRole } from './sizes.js';
import { STATES } from './states.js';
import type { Values } from './values/schema.js';

/** One pool of LogScale pods. `count` is its full size. */
export interface Pool extends PodFigures {
  readonly role: PoolRole;
  /** Its name under `nodePools`. The digest pool is the HumioCluster's top level, and has none. */
  readonly entry: string | undefined;
  /** The operator's name for it: the value of the pool label on its pods. */
  readonly name: string;
  /** How many pods the HumioCluster asks for in the site's present state. */
  readonly wanted: number;
}

const ENTRIES = { digest: undefined, ui: 'ui', ingest: 'ingest-only' } as const;

/** The pools of the site's topology, digest first. */
export function poolsOf({ clusterName, logscale, dr }: Values): Pool[] {
  return POOLS_OF[logscale.topology].map((role) => {
    const figures = { ...FIGURES[logscale.size][role], ...logscale.pools[role] };
    const entry = ENTRIES[role];
    const wanted = { full: figures.count, seed: role === 'digest' ? 1 : 0, absent: 0 }[STATES[dr].logscale];
    return { ...figures, role, entry, name: entry ? `${clusterName}-${entry}` : clusterName, wanted };
  });
}
