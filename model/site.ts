import { bucketName, recoveryOf, type Recovery } from './buckets.js';
import { coversEverything } from './cidr.js';
import type { GlobalInfra, SiteInfra } from './infra.js';
import { kafkaOf, type Kafka } from './kafka.js';
import { clusterNames, NAMES, type ClusterNames } from './names.js';
import { nodePoolsOf, type NodePool } from './nodes.js';
import { poolsOf, type Pool } from './pools.js';
import type { Saml } from './saml.js';
import { STATES, usesDedicatedRouting, type Role, type State } from './states.js';
import { subnetsOf, type Subnets } from './subnets.js';
import type { SiteValues } from './values/merge.js';
import type { Trigger } from './values/recovery.js';
import type { Values } from './values/schema.js';

/** What `env/` says about one site. */
export interface SiteInput extends SiteValues {
  /** The site's folder under `env/`. */
  readonly name: string;
  /** Its values file. */
  readonly file: string;
  readonly saml: Saml | undefined;
  /** Absent until Terraform has built the site. */
  readonly infra: SiteInfra | undefined;
}

/** A site with every derived fact decided. */
export interface Site extends SiteInput {
  readonly clusterName: string;
  readonly region: string;
  readonly role: Role;
  readonly state: State;
  readonly generation: number;
  readonly names: ClusterNames;
  /** The name that users and shippers call: the pair's global name, or `publicFqdn` outside a pair. */
  readonly fqdn: string;
  /** This site's own name, whatever its role. */
  readonly ownFqdn: string | undefined;
  /** The names that external-dns publishes. Never the global one. */
  readonly publishedNames: readonly string[];
  readonly dedicatedRouting: boolean;
  /** Absent when the user brings the certificate. */
  readonly challenge: 'dns01' | 'http01' | undefined;
  readonly authentication: string;
  readonly image: string;
  readonly bucket: string;
  readonly recovery: Recovery | undefined;
  /** The triggers in force: none unless armed, and only those that can see the peer. */
  readonly triggers: readonly Trigger[];
  readonly pools: readonly Pool[];
  readonly kafka: Kafka;
  readonly nodePools: readonly NodePool[];
  /** Whether we build the storage class from the nodes' NVMe disks. */
  readonly localDisks: boolean;
  readonly storageClass: string;
  readonly subnets: Subnets;
}

/** A site that Terraform has built, so that its manifests can be rendered. */
export interface BuiltSite extends Site {
  readonly infra: SiteInfra;
}

export interface Pair {
  /** One or two, in order of name. */
  readonly sites: readonly Site[];
  /** The site whose Vault holds the shared secrets. It has nothing to do with roles. */
  readonly home: Site;
  /** The name that the steering policy answers. */
  readonly globalFqdn: string | undefined;
  readonly infra: GlobalInfra | undefined;
}

export function isBuilt(site: Site): site is BuiltSite {
  return site.infra !== undefined;
}

export function peerOf(pair: Pair, site: Site): Site | undefined {
  return pair.sites.find((other) => other.name !== site.name);
}

/** Whose Vault a site reads. Vault replicates only across regions, so within one region both read the home site's. */
export function vaultSiteOf(pair: Pair, site: Site): Site {
  return pair.home.region === site.region ? pair.home : site;
}

/** The zone is in the home site's compartment. */
export function zoneCompartment(pair: Pair, site: BuiltSite): string {
  return (pair.home.infra ?? site.infra).compartmentId;
}

/** Who may reach the balancer: the user's list, and the peer's watcher. */
export function balancerAllowList(pair: Pair, site: Site): string[] {
  const watcher = peerOf(pair, site)?.infra?.natIp;
  return [...new Set([...site.values.network.publicLbCidrs, ...(watcher ? [`${watcher}/32`] : [])])];
}

export function inZone(host: string | undefined, { dns }: Values): string | undefined {
  return host && dns.zone && `${host}.${dns.zone}`;
}

export function resolveSite(input: SiteInput, peer: SiteInput | undefined): Site {
  const { values } = input;
  const { clusterName, region, generation, dr, dns, logscale } = values;
  const state = STATES[dr];
  const globalFqdn = inZone(dns.globalHost, values);
  const fqdn = (state.paired ? globalFqdn : values.publicFqdn) ?? '';
  const ownFqdn = inZone(values.host, values);
  const publishable = (name: string): boolean =>
    dns.externalDns && name !== globalFqdn && name.endsWith(`.${dns.zone}`);
  const pools = poolsOf(values);
  const kafka = kafkaOf(values);
  const method = logscale.env.AUTHENTICATION_METHOD ?? 'static';
  return {
    ...input,
    clusterName,
    region,
    role: dr,
    state,
    generation,
    names: clusterNames(clusterName),
    fqdn,
    ownFqdn,
    publishedNames: [...new Set([ownFqdn ?? fqdn, fqdn])].filter(publishable),
    dedicatedRouting: usesDedicatedRouting(dr, values.dedicatedRouting),
    challenge: challengeOf(values),
    authentication: input.saml ? 'saml' : typeof method === 'string' ? method : 'custom',
    image: `${values.images.logscale}:${logscale.version}`,
    bucket: bucketName(values, generation),
    recovery: recoveryOf(values, values.recoverFrom?.site === peer?.name ? peer?.values : undefined),
    triggers: state.armed && peer ? triggersThatSee(values, peer.values) : [],
    pools,
    kafka,
    nodePools: nodePoolsOf(values, pools, kafka.brokers),
    localDisks: values.storage.className === undefined,
    storageClass: values.storage.className ?? NAMES.storageClass,
    subnets: subnetsOf(values.network),
  };
}

/** The site as it would be in another role. */
export function withRole(pair: Pair, site: Site, dr: Role): Site {
  return resolveSite({ ...site, values: { ...site.values, dr } }, peerOf(pair, site));
}

function challengeOf({ certificates, network, dr }: Values): Site['challenge'] {
  if (certificates.existingSecret) return undefined;
  if (certificates.challenge !== 'auto') return certificates.challenge;
  return STATES[dr].paired || !coversEverything(network.publicLbCidrs) ? 'dns01' : 'http01';
}

/** An alarm sees only its own region's metrics, and `lb-alarm` reads those of the classic balancer. */
function triggersThatSee(own: Values, peer: Values): Trigger[] {
  const seesBalancer = own.region === peer.region && peer.network.loadBalancer.type === 'lb';
  return [...new Set(own.failover.triggers)].filter((trigger) => trigger !== 'lb-alarm' || seesBalancer);
}
