import { isDeepStrictEqual } from 'node:util';
import { valueAt } from '../json.js';
import { error, quote, warning, type Problem } from '../problem.js';
import { peerOf, type Pair, type Site } from '../site.js';

const ONE_POLICY = 'The pair has one zone and one steering policy.';
const ONE_TENANCY = 'The pair lives in one tenancy.';
const ONE_KEY = 'Both sites must read the same encryption key.';

/** Keys that the two sites must share, with what goes wrong otherwise. */
const SHARED = {
  'dns.zone': 'After a failover this site would answer 404.',
  'dns.globalHost': 'After a failover this site would answer 404.',
  'dns.createZone': ONE_POLICY,
  'dns.ttl': ONE_POLICY,
  'dns.healthChecks': ONE_POLICY,
  'oci.tenancyId': ONE_TENANCY,
  'oci.homeRegion': ONE_TENANCY,
  'secrets.source': ONE_KEY,
  'secrets.homeSite': ONE_KEY,
  'secrets.encryptionKey': ONE_KEY,
};

export function* peerRules(site: Site, pair: Pair): Generator<Problem> {
  const peer = peerOf(pair, site);
  if (!peer) {
    if (site.role === 'active') {
      yield warning(site.locate('dr'), `${site.name} is active, but has no peer.`, 'Add a standby, or set dr: none.');
    }
    return;
  }
  // Each clash is told once, on the second site unless only the first one's own file sets the key.
  if (site !== pair.sites[1]) return;
  const culprits = (key: string): [Site, Site] =>
    site.locate(key).file !== site.file && peer.locate(key).file === peer.file ? [peer, site] : [site, peer];

  for (const [key, consequence] of Object.entries(SHARED)) {
    const [one, other] = culprits(key);
    const [mine, theirs] = [valueAt(one.values, key), valueAt(other.values, key)];
    if (mine === theirs) continue;
    const message = `${key} is ${quote(mine)}, but ${other.name} has ${quote(theirs)}.`;
    yield error(one.locate(key), message, `${consequence} Set it once, in env/common.yaml.`);
  }
  for (const key of ['clusterName', 'host']) {
    const value = valueAt(site.values, key);
    if (value === undefined || value !== valueAt(peer.values, key)) continue;
    yield error(
      site.locate(key),
      `${key} is ${quote(value)} on both sites.`,
      'Give each site its own, in its values.yaml.',
    );
  }
  if (site.bucket === peer.bucket && site.clusterName !== peer.clusterName) {
    const message = `Both sites would write to the bucket ${quote(site.bucket)}.`;
    yield error(site.locate('storage.bucket'), message, 'Give each site its own storage.bucket.');
  }
  if (sharesTopics(site, peer)) {
    const message = 'Both sites would use the same topics on the same Kafka, and recovery needs fresh ones.';
    yield error(
      site.locate('kafka.bootstrapServers'),
      message,
      'Give the standby its own Kafka, or a kafka.topicPrefix.',
    );
  }
  if (site.state.paired && peer.state.paired) yield* roleRules(site, peer);
}

function sharesTopics({ kafka: one }: Site, { kafka: other }: Site): boolean {
  const servers = new Set(other.bootstrapServers.split(','));
  // A name inside the cluster means a different Kafka on each site.
  const shared = one.bootstrapServers.split(',').some((server) => servers.has(server) && !/\.svc[.:]/.test(server));
  return shared && one.topicPrefix === other.topicPrefix;
}

function* roleRules(site: Site, peer: Site): Generator<Problem> {
  const both = site.role === peer.role ? site.role : undefined;
  if (both === 'standby') {
    const fix = 'Each would recover from the other. Make the site that holds the data active.';
    yield error(site.locate('dr'), 'dr is standby on both sites.', fix);
  }
  if (both === 'active') {
    const recoveredFrom = (one: Site, other: Site): boolean =>
      one.values.recoverFrom?.site === other.name && one.values.recoverFrom.generation === other.generation;
    const old = recoveredFrom(peer, site) ? site : peer;
    const fix = `Both run alerts and accept events. Stop the old one with: logscale-dr fence ${old.name}`;
    yield warning(old.locate('dr'), 'dr is active on both sites.', fix);
  }
  if (both === 'fenced') {
    yield warning(
      site.locate('dr'),
      'dr is fenced on both sites, so nothing serves.',
      'Rearm one, then fail over to it.',
    );
  }
  if (site.authentication !== peer.authentication || !isDeepStrictEqual(site.saml, peer.saml)) {
    const message = `${site.name} and ${peer.name} log users in differently, so a failover changes who can log in.`;
    yield warning(site.locate('logscale.saml'), message, 'Set it once, in env/common.yaml.');
  }
}
