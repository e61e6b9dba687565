import { textAt } from '../json.js';
import { NAMES, NAMESPACES, STATUS_PATH } from '../names.js';
import { VAULT_SECRETS } from '../secrets.js';
import { vaultSiteOf, type Pair, type Site } from '../site.js';
import { recoversFrom } from '../steps.js';
import { functionVars, imageName } from './function.js';
import { globalOutputs, siteOutputs } from './outputs.js';
import { imageRepository, preservesSource, registryHost } from './site.js';
import { readableBuckets, replicasOf, replicationOf, writableBuckets } from './storage.js';
import { needsDnsKey, secretsReadBy, vaultSecrets } from './vault.js';

/** The outputs of infra/site that infra/global builds on. */
const SITE_OUTPUTS = [
  'compartment_id',
  'cluster_id',
  'object_storage_namespace',
  'load_balancer_ip',
  'nat_ip',
  'vcn_id',
  'load_balancer_nsg_id',
  'worker_nsg_id',
  'api_nsg_id',
  'function_subnet_id',
  'vault_id',
  'vault_key_id',
];

export interface ServiceAccount {
  readonly namespace: string;
  readonly name: string;
}

/** The variables of infra/global. */
export function globalTfvars(pair: Pair): object {
  const { oci, dns, certificates } = pair.home.values;
  const globalName = pair.sites.some((site) => site.state.paired) ? pair.globalFqdn : undefined;
  return {
    tenancy_id: oci.tenancyId ?? null,
    compartment_id: oci.compartmentId ?? null,
    iam_region: oci.homeRegion ?? null,
    tags: oci.tags,
    user_email: oci.userEmail ?? certificates.email ?? null,
    home_site: pair.home.name,
    sites: Object.fromEntries(pair.sites.map((site) => [site.name, siteVars(pair, site)])),
    dns: {
      zone: dns.zone ?? null,
      create_zone: dns.createZone,
      global_name: globalName ?? null,
      ttl: dns.ttl,
      steering: needsSteering(pair) || textAt(globalOutputs(pair), 'steering_policy_id') !== undefined,
      serving_site: servingSite(pair).name,
      monitors: dns.healthChecks,
      status_path: STATUS_PATH,
      webhook: needsDnsKey(pair)
        ? { user: `${pair.home.clusterName}-dns`, secret: VAULT_SECRETS.dnsCredentials }
        : null,
    },
    secrets: vaultSecrets(pair),
  };
}

/** A policy cannot gain an answer without being rebuilt, so a lone site has a plain record until its peer exists. */
export function needsSteering({ sites }: Pair): boolean {
  return sites.length > 1 && sites.some((site) => site.state.paired);
}

/** Whose answer is enabled when the policy is created. Of two active sites, the one that recovered from the other. */
function servingSite(pair: Pair): Site {
  const active = pair.sites.filter(({ state }) => state.paired && state.logscale === 'full');
  const successor = active.find((site) => active.some((other) => other !== site && recoversFrom(site, other)));
  return successor ?? active[0] ?? pair.sites.find(({ state }) => state.armed) ?? pair.home;
}

function siteVars(pair: Pair, site: Site): object {
  const outputs = siteOutputs(site);
  const built = SITE_OUTPUTS.map((name) => [name, textAt(outputs, name)] as const);
  return {
    cluster_name: site.clusterName,
    region: site.region,
    fqdn: site.fqdn,
    image: imageName(site) ?? null,
    preserve_source: preservesSource(site),
    built: built.every(([, value]) => value) ? Object.fromEntries(built) : null,
    storage: {
      user: `${site.clusterName}-storage`,
      secret: VAULT_SECRETS.storage(site.clusterName),
      writes: writableBuckets(site),
      reads: readableBuckets(pair, site),
      replicas: replicasOf(pair, site),
      replication: replicationOf(pair, site),
    },
    registry: {
      user: `${site.clusterName}-registry`,
      secret: VAULT_SECRETS.registry(site.clusterName),
      host: registryHost(site),
      repository: imageRepository(site),
    },
    vault: { site: vaultSiteOf(pair, site).name, reads: secretsReadBy(site) },
    workloads: workloadsOf(pair, site),
    function: functionVars(pair, site),
  };
}

/** The ServiceAccounts that call OCI. The watcher's grant does not follow the role, so rearming needs no IAM write. */
export function workloadsOf(pair: Pair, site: Site): Record<string, ServiceAccount> {
  const { secrets, failover } = site.values;
  const watches = needsSteering(pair) && failover.triggers.includes('watcher');
  return {
    ...(secrets.source === 'vault' && {
      vault_reader: { namespace: NAMESPACES.externalSecrets, name: NAMES.vaultReader },
    }),
    ...(site.publishedNames.length > 0 && { external_dns: { namespace: NAMESPACES.ingress, name: NAMES.externalDns } }),
    ...(watches && { watcher: { namespace: NAMESPACES.logscale, name: NAMES.watcher } }),
  };
}
