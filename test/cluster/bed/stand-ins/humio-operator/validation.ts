import type { Api } from '../../api.js';
import { textOf, type KubeObject } from '../../objects.js';
import type { Pool } from './pools.js';

/** The real operator acts on these. Ignoring one would let a test pass on behaviour that was never modelled. */
const unmodelled = ['imageSource', 'extraKafkaConfigs', 'rolePermissions', 'viewGroupPermissions', 'hostnameSource'];

export function assertModelled({ spec, name }: Pool): void {
  const fields = [
    ...unmodelled.filter((field) => spec[field]),
    ...(spec.ingress?.enabled ? ['ingress.enabled'] : []),
    ...(spec.featureFlags?.enableDownscalingFeature ? ['featureFlags.enableDownscalingFeature'] : []),
    ...(spec.image ? [] : ['the default image']),
  ];
  if (fields.length > 0) throw new Error(`pool ${name} uses ${fields.join(', ')}, which the stand-in does not model`);
}

/** Why the cluster is in ConfigError, if it is. */
export async function configError(api: Api, cluster: KubeObject, pools: readonly Pool[]): Promise<string | undefined> {
  const { environmentVariables = [], targetReplicationFactor, license } = cluster.spec;
  const names = environmentVariables.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated) return `${repeated} is set twice`;

  for (const { name, spec } of pools.filter((pool) => pool.nodeCount > 0)) {
    if (!spec.dataVolumeSource === !spec.dataVolumePersistentVolumeClaimSpecTemplate) {
      return `pool ${name} needs exactly one kind of data volume`;
    }
    const [major, minor] = versionOf(spec.image) ?? [];
    if (major < 1 || (major === 1 && minor < 130)) return `pool ${name} runs a LogScale older than 1.130`;
    for (const account of [spec.humioServiceAccountName, spec.initServiceAccountName].filter(Boolean)) {
      if (!(await api.get('ServiceAccount', account, cluster.metadata.namespace))) return `${account} does not exist`;
    }
  }

  const source = license?.secretKeyRef;
  const licence = source && textOf(await api.get('Secret', source.name, cluster.metadata.namespace))[source.key];
  if (!licence) return 'the licence is missing';
  if (!hasUid(licence)) return 'the licence is not a JWT with a uid';

  const nodes = pools.reduce((sum, pool) => sum + pool.nodeCount, 0);
  return nodes < (targetReplicationFactor || 2) ? `${nodes} nodes are fewer than the replication factor` : undefined;
}

/** Undefined for a tag that is no version, which counts as the newest. */
export function versionOf(image: string): number[] | undefined {
  return /:(\d+)\.(\d+)\.\d+/.exec(image)?.slice(1).map(Number);
}

function hasUid(licence: string): boolean {
  try {
    return Boolean(JSON.parse(Buffer.from(licence.split('.')[1], 'base64url').toString()).uid);
  } catch {
    return false;
  }
}
