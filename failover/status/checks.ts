// The whole of `status` as a function of what was read.
import { createHash } from 'node:crypto';
import { SECRET_KEYS } from '../../model/names.js';
import type { Site } from '../../model/site.js';
import { entry } from '../clients/cluster.js';
import { enabledAddresses } from '../engine/steering.js';
import { argoVerdict, platformChecks } from './platform.js';
import { alertsVerdict, fencedVerdict, liveRole, podsVerdict, readyIn } from './pods.js';
import { automationChecks, recoveryChecks } from './standby.js';
import { fail, judge, ok, passes, unknown, warn, type Verdict, type Verdicts } from './verdict.js';
import type { PairView, Read, SiteView } from './view.js';

export interface Check extends Verdict {
  /** Null for what concerns both sites. */
  readonly site: string | null;
  readonly id: string;
}

export interface Report {
  readonly ready: boolean;
  /** The site that the global name points at, if that is known and is one site. */
  readonly serving: string | null;
  readonly checks: readonly Check[];
}

export function reportOf(view: PairView, checks: readonly Check[]): Report {
  return { ready: checks.every(passes), serving: servingSite(view)?.site.name ?? null, checks };
}

export function statusOf(view: PairView, only?: Site): Report {
  const rows = (site: string | null, verdicts: Verdicts): Check[] =>
    Object.entries(verdicts).flatMap(([id, verdict]) => (verdict ? { site, id, ...verdict } : []));
  const shown = view.sites.filter(({ site }) => !only || site.name === only.name);
  return reportOf(view, [
    ...rows(null, { serving: servingVerdict(view), 'encryption-key': keyVerdict(view), standby: coverVerdict(view) }),
    ...shown.flatMap((site) => rows(site.site.name, siteChecks(view, site))),
  ]);
}

export function servingSite({ policy, sites }: PairView): SiteView | undefined {
  const enabled = policy && !(policy instanceof Error) ? enabledAddresses(policy) : [];
  return sites.find(({ site }) => enabled.length === 1 && site.infra?.loadBalancerIp === enabled[0]);
}

export function servingVerdict(view: PairView): Verdict | undefined {
  const name = view.pair.globalFqdn;
  if (!view.policy) return undefined;
  return judge(view.policy, (policy) => {
    const serving = servingSite(view);
    if (!serving)
      return fail(
        `${name} should have one site's answer enabled, and has ${enabledAddresses(policy).join(' and ') || 'none'}.`,
      );
    const { site, cluster, answer } = serving;
    const points = `${name} points at ${site.name}`;
    if (answer.state === 'up') return ok(`${points}, which answers.`);
    if (answer.state === 'failing') return fail(`${points}, which is failing: ${answer.detail}`);
    if (!(cluster instanceof Error) && readyIn(cluster) === 0)
      return fail(`${points}, which has no ready LogScale pod.`);
    return unknown(`${points}. ${answer.detail} It is down, or this machine is not in network.publicLbCidrs.`);
  });
}

/** An active site has no automation, so after a promotion that was merged too early nothing would move the name. */
function bypassedVerdict(view: PairView, site: Site): Verdict | undefined {
  const serving = servingSite(view);
  if (!serving || serving.site.name === site.name) return undefined;
  const other = serving.site.name;
  const fact = `Is active, but the name points at ${other}`;
  if (serving.answer.state === 'up') return warn(`${fact}, which answers. Fence the site that should not serve.`);
  return fail(`${fact}, and nothing will move it. If ${other} is lost, run logscale-dr failover ${site.name}.`);
}

/** Said only when both sites are known not to be one; a standby has rows of its own. */
function coverVerdict({ sites }: PairView): Verdict | undefined {
  const bare = sites.every(({ cluster }) => !(cluster instanceof Error) && liveRole(cluster) !== 'standby');
  return sites.length > 1 && bare ? warn('Neither site is a standby, so nothing would take over.') : undefined;
}

function keyHash({ site, cluster }: SiteView): Read<string | undefined> {
  const secrets = cluster instanceof Error ? cluster : cluster.secrets;
  if (secrets instanceof Error) return new Error(`${site.name}'s Secrets are out of reach`);
  const secret = secrets.find(([need]) => need.name === site.names.encryptionSecret)?.[1];
  const key = entry(secret, 'data', SECRET_KEYS.encryption);
  return key && createHash('sha256').update(key).digest('hex');
}

/** Neither the keys nor their hashes are shown. */
export function keyVerdict({ sites: [one, other] }: PairView): Verdict | undefined {
  if (!one || !other) return undefined;
  return judge(keyHash(one), (first) =>
    judge(keyHash(other), (second) => {
      if (!first || !second) return fail(`${(first ? other : one).site.name} has no key.`);
      return first === second
        ? ok('The same on both sites.')
        : fail("The keys differ, so neither site can read the other's bucket.");
    }),
  );
}

function siteChecks(view: PairView, { site, cluster }: SiteView): Verdicts {
  if (cluster instanceof Error) return { cluster: unknown(`Cannot be read: ${cluster.message}.`) };
  const role = liveRole(cluster);
  const standby = role === 'standby' ? cluster.standby : undefined;
  const describe = (name: string, generation: number): string =>
    name === 'standby' ? `standby, generation ${generation}` : name;
  const live = describe(role, standby?.settings.generation ?? site.generation);
  const planned = describe(site.state.paired ? site.role : 'active', site.generation);
  return {
    role: live === planned ? ok(`Is ${live}.`) : warn(`Is ${live}, but ${site.file} says ${planned}.`),
    argocd: judge(cluster.applications, argoVerdict),
    ...platformChecks(site, cluster, view.now),
    ...(role === 'active' && {
      pods: podsVerdict(site, cluster),
      alerts: alertsVerdict(cluster),
      bypassed: bypassedVerdict(view, site),
    }),
    ...(role === 'fenced' && { stopped: fencedVerdict(cluster) }),
    ...(standby && { ...recoveryChecks(view, cluster, standby), ...automationChecks(view, cluster, standby) }),
  };
}
