import { error, InputError, quote } from './problem.js';
import type { Pair, Site } from './site.js';
import { nearest } from './spelling.js';

/** The site that a command line names. */
export function siteNamed(pair: Pair, name: string): Site {
  const site = pair.sites.find((candidate) => candidate.name === name);
  if (site) return site;
  const names = pair.sites.map((candidate) => candidate.name);
  const meant = pair.sites.find(({ clusterName }) => clusterName === name)?.name ?? nearest(name, names);
  const fix = meant ? `Did you mean ${meant}?` : `Use ${names.join(' or ')}.`;
  throw new InputError([error(undefined, `${quote(name)} is not a site under env/.`, fix)]);
}
