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

const SITE_RULES = [hostRules, regionRules, networkRules, capacityRules, logscaleRules];
const PAIR_RULES = [peerRules, recoveryRules, secretRules, infraRules];

/** What the schema cannot say about one site. It needs no peer, so it is checked even when the peer cannot be read. */
export function brokenSiteRules(site: Site): Problem[] {
  return SITE_RULES.flatMap((rules) => [...rules(site)]);
}

/** Those rules for each site, and the rules between the two. */
export function brokenRules(pair: Pair): Problem[] {
  return pair.sites.flatMap((site) => [
    ...brokenSiteRules(site),
    ...PAIR_RULES.flatMap((rules) => [...rules(site, pair)]),
  ]);
}
