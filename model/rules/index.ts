import type { Problem } from '../problem.js';
import type { Pair, Site } from '../site.js';
import { capacityRules } from './capacity.js';
import { hostRules } from './hosts.js';
import { infraRules } from './infra.js';
import { logscaleRules } from './logscale.js';
import { networkRules } from './network.js';
import { peerRules } from './peers.js';
import { recoveryRules } from './recovery.js';
import { regionRules } from './regions.js';
import { secretRules } from './secrets.js';

type Rules = (site: Site, pair: Pair) => Iterable<Problem>;

const RULES: readonly Rules[] = [
  hostRules,
  regionRules,
  networkRules,
  peerRules,
  recoveryRules,
  capacityRules,
  logscaleRules,
  secretRules,
  infraRules,
];

/** What the schema cannot say: rules between keys, and between the two sites. */
export function brokenRules(pair: Pair): Problem[] {
  return pair.sites.flatMap((site) => RULES.flatMap((rules) => [...rules(site, pair)]));
}
