import { bucketName } from '../buckets.js';
import { textAt } from '../json.js';
import { LABELS } from '../names.js';
import type { Pair, Site } from '../site.js';
import { siteOutputs } from './outputs.js';

const FIRST_TUNNEL_PORT = 6443;

export interface NodePoolVars {
  readonly name: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly shape: string;
  readonly count: number;
  readonly ocpus: number;
  readonly memory_gb: number;
}

/** The variables of infra/site. */
export function siteTfvars(pair: Pair, site: Site): object {
  const { oci, network, kubernetes } = site.values;
  const { endpoint, loadBalancer, ...otherSubnets } = site.subnets;
  return {
    cluster_name: site.clusterName,
    region: site.region,
    compartment_id: oci.compartmentId ?? null,
    tags: oci.tags,
    network: {
      vcn_cidr: network.vcnCidr,
      services_cidr: network.servicesCidr,
      subnets: { endpoint, balancer: loadBalancer, ...otherSubnets },
      client_cidrs: clientCidrs(site),
      preserve_source: preservesSource(site),
    },
    api_access: {
      mode: network.apiAccess,
      cidrs: [...new Set(network.apiAccess === 'bastion' ? network.bastionCidrs : network.controlPlaneCidrs)],
      // Each site has its own, so that both tunnels can be open at once.
      tunnel_port: FIRST_TUNNEL_PORT + pair.sites.findIndex(({ name }) => name === site.name),
    },
    kubernetes: {
      version: okeVersion(site),
      node_image_id: kubernetes.nodeImageId ?? imageInUse(site) ?? null,
      ssh_public_key: kubernetes.sshPublicKey ?? null,
    },
    node_pools: nodePoolVars(site),
    buckets: bucketsOf(site),
    image_repository: imageRepository(site),
  };
}

export function clientCidrs({ values }: Site): string[] {
  return [...new Set(values.network.publicLbCidrs)];
}

/** Only the network balancer hands the client's own address to the workers. */
export function preservesSource({ values }: Site): boolean {
  return values.network.loadBalancer.type === 'nlb';
}

export function okeVersion({ values }: Site): string {
  return values.kubernetes.version.replace(/^v?/, 'v');
}

/** Kept until the version changes, so that a promotion neither edits the other pools nor needs a withdrawn image. */
function imageInUse(site: Site): string | undefined {
  const outputs = siteOutputs(site);
  return textAt(outputs, 'kubernetes_version') === okeVersion(site) ? textAt(outputs, 'node_image_id') : undefined;
}

/** By role. */
export function nodePoolVars({ nodePools, clusterName }: Site): Record<string, NodePoolVars> {
  return Object.fromEntries(
    nodePools
      .filter((pool) => pool.built)
      .map(({ role, label, shape, count, ocpus, memoryGb }) => [
        role,
        { name: `${clusterName}-${role}`, labels: { [LABELS.node]: label }, shape, count, ocpus, memory_gb: memoryGb },
      ]),
  );
}

/** One for every generation so far: a promoted peer still reads the older ones. */
export function bucketsOf({ values, generation }: Site): string[] {
  return Array.from({ length: generation }, (_, index) => bucketName(values, index + 1));
}

export function imageRepository({ clusterName }: Site): string {
  return `${clusterName}/failover`;
}

export function registryHost({ region }: Site): string {
  return `${region}.ocir.io`;
}
