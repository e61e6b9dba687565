// What `plan` cannot see from Git. These run on a pull request's branch, so they believe only the clusters.
import type { Site } from '../../model/site.js';
import type { Precondition } from '../../model/states.js';
import { podCount } from '../engine/wording.js';
import { keyVerdict, reportOf, servingSite, type Report } from './checks.js';
import { nodesFitVerdict } from './nodes.js';
import { platformChecks } from './platform.js';
import { fencedVerdict, idleVerdict, liveRole, readyIn, wantedByPool } from './pods.js';
import { recoveryChecks } from './standby.js';
import { allOf, fail, judge, ok, passes, unknown, type Verdict } from './verdict.js';
import type { ClusterView, PairView, SiteView } from './view.js';

type Test = (view: PairView, own: SiteView, peer: SiteView | undefined) => Verdict;

function inCluster({ site, cluster }: SiteView, verdict: (cluster: ClusterView) => Verdict): Verdict {
  return cluster instanceof Error ? unknown(`${site.name} cannot be read: ${cluster.message}.`) : verdict(cluster);
}

function holdsName(view: PairView, { site }: SiteView): Verdict {
  return judge(view.policy ?? new Error('no site answers to a global name'), () =>
    servingSite(view)?.site.name === site.name
      ? ok(`${site.name} holds ${view.pair.globalFqdn}.`)
      : fail(`${view.pair.globalFqdn} does not point at ${site.name} alone.`),
  );
}

function hasReadyPod(own: SiteView): Verdict {
  return inCluster(own, (cluster) =>
    (readyIn(cluster) > 0 ? ok : fail)(`${own.site.name} has ${podCount(readyIn(cluster))} ready.`),
  );
}

const TESTS: Readonly<Record<Precondition, Test>> = {
  recovered: (view, own) => allOf([hasReadyPod(own), holdsName(view, own)]),

  'pools-ready': (_, own) =>
    inCluster(own, (cluster) => {
      if (liveRole(cluster) !== 'active') return fail(`${own.site.name} is still ${liveRole(cluster)}.`);
      const wanted = wantedByPool(own.site, cluster);
      // Dedicated routing sends a role that has no pool of its own to the digest pool.
      const routed = own.site.pools.filter(({ role }) => role !== 'digest');
      const verdicts = routed.map(({ name }) => {
        const [ready, count] = [readyIn(cluster, name), wanted.get(name)];
        if (!count) return fail(`The HumioCluster has no pool ${name} yet.`);
        return (ready >= count ? ok : fail)(`${name} has ${ready} of ${count} pods ready.`);
      });
      return allOf([hasReadyPod(own), ...verdicts]);
    }),

  fenced: (_, own) => inCluster(own, fencedVerdict),

  handover: (view, own, peer) => {
    if (!peer) return fail(`${own.site.name} has no peer.`);
    const held = holdsName(view, peer);
    if (passes(held)) return allOf([held, peer.answer.state === 'up' ? ok('It answers.') : hasReadyPod(peer)]);
    return inCluster(peer, (cluster) => {
      if (liveRole(cluster) !== 'standby' || !cluster.standby) return held;
      const checks = {
        ...recoveryChecks(view, cluster, cluster.standby),
        ...platformChecks(peer.site, cluster, view.now),
      };
      // A dead site's key cannot be compared, and that must not keep it from being fenced.
      const keys = own.cluster instanceof Error ? undefined : keyVerdict(view);
      const verdict = allOf([...Object.values(checks), keys].filter((check) => check !== undefined));
      return passes(verdict) ? ok(`${peer.site.name} is an unspent standby, and ready to take over.`) : verdict;
    });
  },

  'one-writer': (_, own, peer) => {
    const stopped = (other: SiteView): Verdict =>
      inCluster(other, ({ pods }) =>
        (pods.length === 0 ? ok : fail)(`${other.site.name} has ${podCount(pods.length)}.`),
      );
    return allOf([hasReadyPod(own), ...(peer ? [stopped(peer)] : [])]);
  },

  unstarted: (_, own) => inCluster(own, idleVerdict),

  'nodes-fit': (_, own) =>
    inCluster(own, (cluster) => judge(cluster.nodes, (nodes) => nodesFitVerdict(own.site, nodes))),
};

export function preconditionsOf(view: PairView, site: Site, ids: readonly Precondition[]): Report {
  const checks = view.sites.flatMap((own) => {
    const peer = view.sites.find((other) => other !== own);
    return own.site.name === site.name ? ids.map((id) => ({ site: site.name, id, ...TESTS[id](view, own, peer) })) : [];
  });
  return reportOf(view, checks);
}
