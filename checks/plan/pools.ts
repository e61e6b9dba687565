// What humio-operator makes of a HumioCluster: its pools, and which inputs are in each pool's pod hash.
import { isRecord, listAt, recordAt, textAt, valueAt } from '../../model/json.js';
import { LABELS, NAMES } from '../../model/names.js';
import { find, type KubeObject } from './objects.js';

export interface PodPool {
  /** The value of the pool label on its pods. */
  readonly name: string;
  readonly digest: boolean;
  readonly count: number;
  readonly strategy: string;
  readonly maxUnavailable: number;
  readonly version: string | undefined;
  /** By name: the literal value, or the `valueFrom`. */
  readonly env: Readonly<Record<string, unknown>>;
  /** The operator replaces the pool's pods when any of this changes. */
  readonly inputs: Readonly<Record<string, unknown>>;
}

/** Fields that go into the pod spec as they are. Labels, annotations, counts and claim sizes do not. */
const HASHED = [
  'affinity',
  'containerLivenessProbe',
  'containerReadinessProbe',
  'containerSecurityContext',
  'containerStartupProbe',
  'disableInitContainer',
  'environmentVariablesSource',
  'extraHumioVolumeMounts',
  'extraVolumes',
  'humioServiceAccountAnnotations',
  'humioServiceAccountName',
  'imagePullPolicy',
  'imagePullSecrets',
  'imageSource',
  'podSecurityContext',
  'priorityClassName',
  'resources',
  'shareProcessNamespace',
  'sidecarContainers',
  'tolerations',
  'topologySpreadConstraints',
];

const DEFAULT_GRACE_SECONDS = 300;

/** The site's own, whatever a user's charts add. */
export function humioClusterOf(objects: readonly KubeObject[]): KubeObject | undefined {
  const clusters = objects.filter(({ kind }) => kind === 'HumioCluster');
  return clusters.find(({ application }) => application === 'logscale') ?? clusters[0];
}

/** The pools that ask for pods, digest first. */
export function podPoolsOf(objects: readonly KubeObject[]): PodPool[] {
  const cluster = humioClusterOf(objects);
  if (!cluster) return [];
  const spec = recordAt(cluster.manifest, 'spec');
  const entries = listAt(spec, 'nodePools').map((entry) => ({
    name: `${cluster.name}-${textAt(entry, 'name')}`,
    own: recordAt(entry, 'spec'),
  }));
  return [{ name: cluster.name, own: spec }, ...entries]
    .map(({ name, own }): PodPool => {
      const count = Number(own.nodeCount ?? 0);
      const env = variables([...listAt(spec, 'commonEnvironmentVariables'), ...listAt(own, 'environmentVariables')]);
      const inputs = { ...poolInputs(own, objects), ...clusterInputs(spec, env), env };
      return {
        name,
        digest: own === spec,
        count,
        strategy: textAt(own, 'updateStrategy.type') ?? 'ReplaceAllOnUpdate',
        maxUnavailable: scaled(valueAt(own, 'updateStrategy.maxUnavailable'), count),
        version: /:(\d+\.\d+\.\d+)[^:/]*(@.*)?$/.exec(textAt(inputs, 'image') ?? '')?.[1],
        env,
        inputs,
      };
    })
    .filter((pool) => pool.count > 0);
}

/** The pool that each Service sends all its traffic to, by Service. One with generic routing is left out. */
export function dedicatedRoutes(objects: readonly KubeObject[]): Map<string, string> {
  return new Map(
    objects.flatMap(({ kind, name, manifest }) => {
      const pool = kind === 'Service' ? recordAt(manifest, 'spec.selector')[LABELS.pool] : undefined;
      return typeof pool === 'string' ? [[name, pool] as const] : [];
    }),
  );
}

function poolInputs(own: Record<string, unknown>, objects: readonly KubeObject[]): Record<string, unknown> {
  const operator = find(objects, 'Deployment', NAMES.operator)?.manifest;
  const defaults = variables(listAt(listAt(operator, 'spec.template.spec.containers')[0], 'env'));
  const contentOf = (reference: unknown): unknown => {
    const name = textAt(reference, 'configMapRef.name');
    return name && valueAt(find(objects, 'ConfigMap', name)?.manifest, 'data');
  };
  const sources = [...listAt(own, 'environmentVariablesSource'), own.imageSource];
  return {
    ...Object.fromEntries(HASHED.map((field) => [field, unlessEmpty(own[field])])),
    image: own.image ?? defaults.HUMIO_OPERATOR_DEFAULT_HUMIO_CORE_IMAGE,
    helperImage: own.disableInitContainer
      ? undefined
      : (own.helperImage ?? defaults.HUMIO_OPERATOR_DEFAULT_HUMIO_HELPER_IMAGE),
    terminationGracePeriodSeconds: own.terminationGracePeriodSeconds ?? DEFAULT_GRACE_SECONDS,
    dataVolume: own.dataVolumePersistentVolumeClaimSpecTemplate ? 'claim' : 'source',
    sourcedFromConfigMap: Object.fromEntries(sources.map(contentOf).filter(isRecord).flatMap(Object.entries)),
  };
}

/** Of some top-level fields, only whether they are set reaches the pod spec. */
function clusterInputs(spec: Record<string, unknown>, env: Record<string, unknown>): Record<string, unknown> {
  const tls = valueAt(spec, 'tls.enabled') !== false;
  return {
    tls: { enabled: tls, extraHostnames: tls ? listAt(spec, 'tls.extraHostnames') : [] },
    idpCertificateSecretName: env.AUTHENTICATION_METHOD === 'saml' ? spec.idpCertificateSecretName : undefined,
    rolePermissions: Boolean(spec.rolePermissions),
    viewGroupPermissions: Boolean(spec.viewGroupPermissions),
    path: (spec.path ?? '/') !== '/',
  };
}

/** A later entry wins, as a pool's own variable does over a common one. */
function variables(list: readonly unknown[]): Record<string, unknown> {
  return Object.fromEntries(
    list.map((entry) => [textAt(entry, 'name') ?? '', valueAt(entry, 'valueFrom') ?? valueAt(entry, 'value') ?? '']),
  );
}

function unlessEmpty(value: unknown): unknown {
  return value === false || value === '' || (Array.isArray(value) && value.length === 0) ? undefined : value;
}

function scaled(maxUnavailable: unknown, count: number): number {
  const percent = typeof maxUnavailable === 'string' ? parseInt(maxUnavailable) : undefined;
  return Math.max(percent === undefined ? Number(maxUnavailable ?? 1) : Math.floor((percent * count) / 100), 1);
}
