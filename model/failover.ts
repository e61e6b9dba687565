import type { FailoverSettings } from './failover-settings.js';
import { FAILOVER_IMAGE_TAG } from './failover-tag.js';
import { LABELS, logscalePodLabels, NAMES, NAMESPACES, STATUS_PATH } from './names.js';
import { peerOf, type BuiltSite, type Pair, type Site } from './site.js';
import { imageRepository, registryHost } from './tfvars/site.js';

export { FAILOVER_IMAGE_TAG };

/** LogScale keeps its global snapshots in this folder of a bucket. */
const SNAPSHOT_FOLDER = 'globalsnapshots/';
const WITNESS_REGIONS = ['us-ashburn-1', 'eu-frankfurt-1', 'us-phoenix-1', 'uk-london-1'];

/** One image is both the function and the watcher. */
export function failoverImage(site: BuiltSite): string {
  const repository = `${registryHost(site)}/${site.infra.objectStorageNamespace}/${imageRepository(site)}`;
  return site.values.failover.image ?? `${repository}:${FAILOVER_IMAGE_TAG}`;
}

export function failoverSettings(site: BuiltSite, pair: Pair): FailoverSettings {
  const { failover, logscale, storage, certificates } = site.values;
  const peer = peerOf(pair, site);
  const keyPrefix = logscale.env.S3_RECOVER_FROM_OBJECT_KEY_PREFIX;
  return {
    site: site.name,
    clusterName: site.clusterName,
    generation: site.generation,
    triggers: site.triggers,
    holdOffSeconds: failover.holdOffSeconds,
    cooldownSeconds: failover.cooldownSeconds,
    probeIntervalSeconds: failover.probeIntervalSeconds,
    readyPods: failover.readyPods,
    readyTimeoutSeconds: failover.readyTimeoutSeconds,
    skipStandbyCheck: failover.skipStandbyCheck,
    fqdn: site.fqdn,
    statusPath: STATUS_PATH,
    address: site.infra.loadBalancerIp,
    peerAddress: peer?.infra?.loadBalancerIp,
    steeringPolicyId: pair.infra?.steeringPolicyId,
    dnsRegion: failover.dnsRegion ?? site.region,
    // Another region's API is reached through the NAT gateway, as the peer is; this region's may not be.
    witnessRegions: WITNESS_REGIONS.filter((region) => region !== site.region && region !== peer?.region).slice(0, 2),
    realm: /\.objectstorage\.[\w-]+\.(oracle[\w.-]+)/.exec(storage.endpoint ?? '')?.[1] ?? 'oraclecloud.com',
    storageNamespace: site.infra.objectStorageNamespace,
    bucket: { name: site.bucket, region: site.region },
    recoveryBucket: { name: site.recovery?.bucket ?? site.bucket, region: site.recovery?.region ?? site.region },
    snapshotPrefix: `${typeof keyPrefix === 'string' ? keyPrefix : ''}${SNAPSHOT_FOLDER}`,
    objects: {
      progress: `failover-progress-g${site.generation}`,
      operator: NAMES.operator,
      podSelector: logscalePodSelector(site),
      internalTlsSecret: site.names.internalTlsSecret,
      certificate: certificates.existingSecret ? undefined : site.fqdn,
      ingressNamespace: NAMESPACES.ingress,
      ingressController: NAMES.ingressController,
    },
  };
}

/** Asking for the pool label leaves out the operator's one-time helper pods. */
export function logscalePodSelector({ clusterName }: Site): string {
  return [...Object.entries(logscalePodLabels(clusterName)).map((label) => label.join('=')), LABELS.pool].join(',');
}
