import { matchObjects, type Match } from './objects.js';
import type { Side, SiteSide } from './side.js';

/** One site on both sides of a plan. It is missing from one when it is added or removed. */
export interface SiteChange {
  readonly name: string;
  readonly before: SiteSide | undefined;
  readonly after: SiteSide | undefined;
  readonly peerBefore: SiteSide | undefined;
  readonly peerAfter: SiteSide | undefined;
  readonly matches: readonly Match[];
}

/** A change to a site that is live before it and still there after it. */
export interface LiveChange extends SiteChange {
  readonly before: SiteSide;
  readonly after: SiteSide;
}

export function siteChanges(base: Side, head: Side): SiteChange[] {
  return [...new Set([...base.sites.keys(), ...head.sites.keys()])].sort().map((name) => {
    const [before, after] = [base.sites.get(name), head.sites.get(name)];
    const peerIn = (side: Side): SiteSide | undefined => [...side.sites.values()].find((other) => other.name !== name);
    const matches = matchObjects(before?.objects ?? [], after?.objects ?? []);
    return { name, before, after, peerBefore: peerIn(base), peerAfter: peerIn(head), matches };
  });
}

export function isLive(change: SiteChange): change is LiveChange {
  return change.before?.live === true && change.after !== undefined;
}
