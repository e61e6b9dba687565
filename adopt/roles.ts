// What a cluster is to its peer: its name, its role, its host names, and where it recovers from.
import { MAX_CLUSTER_NAME } from '../model/names.js';
import { quote } from '../model/problem.js';
import type { Cluster } from './cluster.js';
import { fits, type Draft } from './draft.js';
import { MAPPED, type MappedName } from './variables.js';

const vendorBucket = (cluster: Cluster): string => `${cluster.text('cluster_name')}-logscale-data`;

export function isStandby(cluster: Cluster): boolean {
  return cluster.text('dr') === 'standby';
}

/** The vendor's promotion changes only `dr`, so a former standby still names what it recovered from. */
export function isPromoted(cluster: Cluster): boolean {
  const source = recoveryBucket(cluster);
  const recovers = source ? source !== vendorBucket(cluster) : cluster.gives('primary_remote_state_config');
  return recovers && !isStandby(cluster);
}

/** The file that speaks for a setting of the whole pair: this one if it gives it, or else the peer's. */
export function giver(name: MappedName, { cluster }: Draft, peer: Draft | undefined): Cluster {
  return !cluster.gives(name) && peer?.cluster.gives(name) ? peer.cluster : cluster;
}

export function mapIdentity(draft: Draft): void {
  const { cluster } = draft;
  const name = cluster.text('cluster_name');
  if (/^[a-z0-9-]{2,64}$/.test(name) && !fits('clusterName', name)) {
    const short = `logscale-${draft.name}`.slice(0, MAX_CLUSTER_NAME).replace(/-+$/, '');
    draft.set('clusterName', short, { comment: `was ${name}`, yields: true });
    draft.set('storage.bucket', vendorBucket(cluster), { comment: 'holds the existing data' });
    draft.note(
      'cluster_name',
      `cluster_name is ${quote(name)}, but clusterName must start with a letter and fit ${MAX_CLUSTER_NAME} characters, so it becomes ${short}.`,
      'The bucket keeps its name. The HumioCluster, Kafka and Secrets cannot: see "Other names" in docs/adopting.md.',
    );
  } else draft.copy('cluster_name');
  draft.need('cluster_name');
  draft.copy('region');
  draft.need('region');

  const role = cluster.text('dr') || 'none';
  draft.set('dr', role);
  if (!cluster.tfvars.assignments.has('dr')) draft.defaulted.add('dr');
  const dedicated = cluster.flag('dr_use_dedicated_routing');
  const onePool = ['basic', 'ingress'].includes(cluster.text('logscale_cluster_type'));
  if (role === 'none') draft.skip(['dr_use_dedicated_routing'], 'outside a pair, routing is always dedicated');
  else if (onePool) draft.skip(['dr_use_dedicated_routing'], 'with one pool, both kinds of routing are the same');
  else if (role === 'standby' && dedicated) {
    const message = 'dr_use_dedicated_routing is true on a standby, and dedicatedRouting becomes false.';
    draft.note('dr_use_dedicated_routing', message, 'With no UI or ingest pods, it would answer 503 after a failover.');
  } else if (role === 'active' && !dedicated) {
    draft.set('dedicatedRouting', false, { comment: `as it runs today; promote ${draft.name} turns it on` });
    if (!cluster.gives('dr_use_dedicated_routing')) draft.defaulted.add('dr_use_dedicated_routing');
  }
}

export function mapHosts(draft: Draft, peer: Draft | undefined): void {
  const { cluster } = draft;
  for (const name of ['dns_zone_name', 'global_logscale_hostname'] as const) {
    const from = giver(name, draft, peer);
    draft.copy(name, from, dnsName(from.text(name)));
  }
  // Only the workspace that manages the global name has a say in how it is served.
  const manages = (one: Draft): boolean => one.cluster.other('manage_global_dns') === 'true';
  const both = [draft, ...(peer ? [peer] : [])].sort((a, b) => a.name.localeCompare(b.name));
  const owner = both.find(manages) ?? both.find((one) => !isStandby(one.cluster)) ?? both[0] ?? draft;
  const ofPair = ['create_global_dns_zone', 'global_dns_record_ttl', 'use_external_health_check'] as const;
  for (const name of ofPair) draft.copy(name, owner.cluster);
  if (owner !== draft) draft.skip(ofPair, `${owner.name} decides it for the pair`);
  else if (draft.get('dns.createZone')) {
    const advice = "If the vendor's Terraform has already made the zone, set dns.createZone: false.";
    draft.note('create_global_dns_zone', 'infra/global would create the DNS zone.', advice);
  }
  draft.copy('external_dns_enabled');

  const roleHosts = ['primary_logscale_hostname', 'secondary_logscale_hostname'] as const;
  if (cluster.text('dr') === '') {
    draft.copy('logscale_public_fqdn', cluster, dnsName(cluster.text('logscale_public_fqdn')));
    draft.need('logscale_public_fqdn');
    draft.skip(roleHosts, 'outside a pair, a site has one name');
    if (!peer || peer.cluster.text('dr') === '') return;
  }
  mapGlobalName(
    draft,
    giver(
      'logscale_public_fqdn',
      owner,
      both.find((one) => one !== owner),
    ),
  );
  if (cluster.text('dr') === '') return;

  // The vendor names a site by its role. If both are active, the promoted one takes back the second name.
  const second = isStandby(cluster) || (isPromoted(cluster) && peer?.cluster.text('dr') === 'active');
  const name = roleHosts[second ? 1 : 0];
  const from = giver(name, draft, peer);
  draft.copy(name, from, dnsName(from.text(name)));
  if (!peer) draft.skip([roleHosts[second ? 0 : 1]], 'it names the other site');
  if (!draft.settings.has('host')) {
    draft.set('host', `logscale-${draft.name}`.slice(0, 63), { comment: `${name} was not set`, yields: true });
  }
}

/** A pair whose files give no global host serves `logscale_public_fqdn`, which then has to be split. */
function mapGlobalName(draft: Draft, source: Cluster): void {
  const [host = '', ...rest] = dnsName(source.text('logscale_public_fqdn')).split('.');
  const zone = rest.join('.');
  const paired = draft.cluster.text('dr') !== '';
  if (!draft.get('dns.globalHost') && fits('dns.globalHost', host) && draft.get('dns.zone') === zone) {
    draft.set('dns.globalHost', host, { comment: 'from logscale_public_fqdn' });
    if (paired) draft.redirected.set('logscale_public_fqdn', 'dns.globalHost');
  } else if (paired) draft.skip(['logscale_public_fqdn'], 'a pair answers to dns.globalHost in dns.zone');
  draft.need('dns_zone_name');
  draft.need('global_logscale_hostname');
}

function dnsName(written: string): string {
  return written.toLowerCase().replace(/\.$/, '');
}

const RECOVERY = [
  'primary_remote_state_config',
  'dr_primary_bucket_name',
  's3_recover_from_bucket',
  's3_recover_from_region',
  's3_recover_from_endpoint_base',
  's3_recover_from_replace_bucket',
  's3_recover_from_replace_region',
] as const;

function oldSide(cluster: Cluster, name: MappedName): string {
  return cluster.text(name).split('/')[0] ?? '';
}

function recoveryBucket(cluster: Cluster): string {
  const named = cluster.text('s3_recover_from_bucket') || cluster.text('dr_primary_bucket_name');
  return named || oldSide(cluster, 's3_recover_from_replace_bucket');
}

/** Writes only what differs from what `recoverFrom.site` implies, since an override would outlive a rearm. */
export function mapRecovery(draft: Draft, peer: Draft | undefined): void {
  const { cluster } = draft;
  const bucket = recoveryBucket(cluster);
  if (isPromoted(cluster)) {
    draft.note(
      'dr',
      `${draft.name} was promoted, and the vendor's promotion replaces its encryption key.`,
      'Compare the two sites\' encryption Secrets before you go on: see "The encryption key" in docs/adopting.md.',
    );
    if (!peer && !bucket) return draft.skip(RECOVERY, 'the site that it recovered from is not in this import');
  } else if (!isStandby(cluster)) return draft.skip(RECOVERY, 'this site does not recover from another');
  else if (peer && isPromoted(peer.cluster)) {
    const advice = `Recovery needs an empty bucket and fresh topics. Run fence ${draft.name}, then rearm ${draft.name}.`;
    draft.note('dr', `${draft.name} is the standby of a promoted site, so it has probably served before.`, advice);
  }

  if (peer) {
    draft.set('recoverFrom.site', peer.name);
    draft.set('recoverFrom.generation', 1, { yields: true });
  } else draft.skip(['primary_remote_state_config'], "no Terraform state is read; give the peer's tfvars as well");

  const bucketOf = (site: Draft): string => site.text('storage.bucket') || vendorBucket(site.cluster);
  const peerBucket = peer && bucketOf(peer);
  const peerRegion = peer?.cluster.text('region');
  const stated = cluster.text('s3_recover_from_region') || oldSide(cluster, 's3_recover_from_replace_region');
  const region = stated || peerRegion || cluster.text('region');
  const endpoint = cluster.text('s3_recover_from_endpoint_base').replace(/\/$/, '');
  const regional = peer !== undefined && endpoint.endsWith(`.compat.objectstorage.${region}.oraclecloud.com`);
  const unlessImplied = (name: MappedName, implied: string | undefined, value = cluster.text(name)): void => {
    if (value !== implied) return draft.copy(name, cluster, value);
    const same = RECOVERY.filter((other) => MAPPED[other][0] === MAPPED[name][0]);
    for (const other of same) draft.redirected.set(other, 'implied by recoverFrom');
  };
  unlessImplied('s3_recover_from_bucket', peerBucket, bucket);
  unlessImplied('s3_recover_from_region', peerRegion, stated);
  unlessImplied('s3_recover_from_endpoint_base', regional ? endpoint : undefined, endpoint);
  unlessImplied('s3_recover_from_replace_bucket', `${bucket || peerBucket}/${bucketOf(draft)}`);
  unlessImplied('s3_recover_from_replace_region', `${region}/${cluster.text('region')}`);
  if (!peer) draft.need('s3_recover_from_bucket');
}
