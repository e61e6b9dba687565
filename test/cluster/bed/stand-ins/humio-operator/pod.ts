import { ownedBy, type KubeObject, type Labels } from '../../objects.js';
import { digest, withDefaults, type Pool, type Variable } from './pools.js';

/** What differs between the pods of one pool. */
export interface Identity {
  readonly name: string;
  readonly initSecret: string;
  readonly dataVolume: object;
}

const nobody = 65534;
const unprivileged = {
  privileged: false,
  allowPrivilegeEscalation: false,
  readOnlyRootFilesystem: true,
  runAsUser: nobody,
  capabilities: { drop: ['ALL'] },
};

export function logScalePod(pool: Pool, identity: Identity, annotations: Labels): KubeObject {
  const apiTypes = pool.spec.nodePoolFeatures?.allowedAPIRequestTypes ?? ['OperatorInternal'];
  const labels = {
    ...pool.spec.podLabels,
    ...pool.labels,
    ...(apiTypes.includes('OperatorInternal') && { 'humio.com/feature': 'OperatorInternal' }),
    'humio.com/marked-for-data-eviction': 'false',
  };
  const metadata = { labels, annotations: { ...pool.spec.podAnnotations, ...annotations } };
  return { ...ownedBy(pool.cluster, 'Pod', identity.name, metadata), spec: podSpec(pool, identity, defaults(pool)) };
}

/** The pod in which the real operator hashes a new bootstrap token. It has no labels, and its security is fixed. */
export function tokenHashingPod(pool: Pool, token: KubeObject): KubeObject {
  const { image, affinity, tolerations } = pool.spec;
  const containers = [{ name: 'humio', image, command: ['/bin/sleep', '900'], securityContext: unprivileged }];
  const name = `${token.metadata.name}-bootstrap-token-onetime`;
  return { ...ownedBy(token, 'Pod', name), spec: { affinity, tolerations, containers } };
}

/**
 * A change here restarts the pool. The hash leaves out a pod's identity, the order of its variables, the values of
 * those that the operator supplies, and all of the data volume but whether it comes from a claim template.
 */
export function podHash(pool: Pool): string {
  const dataVolume = { claimed: Boolean(pool.spec.dataVolumePersistentVolumeClaimSpecTemplate) };
  const blanked = defaults(pool).map((variable) => ({ ...variable, value: undefined }));
  const spec = podSpec(pool, { name: '', initSecret: '', dataVolume }, blanked);
  for (const container of spec.containers) {
    container.env = container.env
      ?.map((variable) => ({ ...variable, value: variable.value || undefined }))
      .sort((a, b) => a.name.localeCompare(b.name));
  }
  return digest(spec);
}

function defaults({ cluster, tls }: Pool): Variable[] {
  const { targetReplicationFactor, digestPartitionsCount, path = '/' } = cluster.spec;
  const scheme = tls ? 'https' : 'http';
  const field = (name: string, fieldPath: string) => ({ name, valueFrom: { fieldRef: { fieldPath } } });
  const values = {
    HUMIO_PORT: 8080,
    ELASTIC_PORT: 9200,
    DEFAULT_DIGEST_REPLICATION_FACTOR: targetReplicationFactor || 2,
    DEFAULT_SEGMENT_REPLICATION_FACTOR: targetReplicationFactor || 2,
    INGEST_QUEUE_INITIAL_PARTITIONS: digestPartitionsCount || 24,
    HUMIO_LOG4J_CONFIGURATION: 'default',
    HUMIO_JVM_LOG_OPTS: 'default',
    HUMIO_OPTS: 'default',
    EXTERNAL_URL: `${scheme}://$(POD_NAME).${cluster.metadata.name}-headless.$(POD_NAMESPACE):$(HUMIO_PORT)`,
    PUBLIC_URL: `${scheme}://$(THIS_POD_IP):$(HUMIO_PORT)`,
    ...(path !== '/' && { PROXY_PREFIX_URL: path }),
  };
  return [
    field('THIS_POD_IP', 'status.podIP'),
    field('POD_NAME', 'metadata.name'),
    field('POD_NAMESPACE', 'metadata.namespace'),
    ...Object.entries(values).map(([name, value]) => ({ name, value: `${value}` })),
  ];
}

function podSpec(pool: Pool, identity: Identity, suppliedVariables: Variable[]): Record<string, any> {
  const { spec, cluster } = pool;
  const clusterName = cluster.metadata.name;
  const env = withDefaults(pool.variables, suppliedVariables);
  const volumes: object[] = [
    { name: 'humio-data', ...identity.dataVolume },
    { name: 'shared', emptyDir: {} },
  ];
  const volumeMounts = [
    { name: 'humio-data', mountPath: '/data/humio-data' },
    { name: 'shared', mountPath: '/shared' },
  ];
  const fromSecret = (variable: string, suffix: string, key: string) =>
    env.push({ name: variable, valueFrom: { secretKeyRef: { name: `${clusterName}-${suffix}`, key } } });
  const mountSecret = (name: string, secretName: string, folder: string) => {
    volumes.push({ name, secret: { secretName } });
    volumeMounts.push({ name, mountPath: `/var/lib/humio/${folder}` });
  };

  fromSecret('BOOTSTRAP_ROOT_TOKEN_HASHED', 'bootstrap-token', 'hashedToken');
  if (env.some(({ name, value }) => name === 'AUTHENTICATION_METHOD' && value === 'saml')) {
    const secretName = cluster.spec.idpCertificateSecretName ?? `${clusterName}-idp-certificate`;
    mountSecret('idp-cert-volume', secretName, 'idp-certificate-secret');
    env.push({ name: 'SAML_IDP_CERTIFICATE', value: '/var/lib/humio/idp-certificate-secret/idp-certificate.pem' });
  }
  if (pool.tls) {
    mountSecret('tls-cert', identity.name, 'tls-certificate-secret');
    fromSecret('TLS_KEYSTORE_PASSWORD', 'keystore-passphrase', 'passphrase');
  }
  const initContainers = spec.disableInitContainer ? [] : [zoneLookup(pool)];
  if (!spec.disableInitContainer) {
    volumes.push({ name: 'init-service-account-secret', secret: { secretName: identity.initSecret } });
  }

  const httpGet = { path: '/api/v1/is-node-up', port: 8080, scheme: pool.tls ? 'HTTPS' : 'HTTP' };
  const probe = (own = { httpGet }) => (Object.keys(own).length > 0 ? own : undefined);
  const humio = {
    name: 'humio',
    image: spec.image,
    imagePullPolicy: spec.imagePullPolicy,
    ports: [
      { name: 'http', containerPort: 8080 },
      { name: 'es', containerPort: 9200 },
    ],
    env,
    envFrom: spec.environmentVariablesSource,
    volumeMounts: [...volumeMounts, ...(spec.extraHumioVolumeMounts ?? [])],
    resources: spec.resources,
    startupProbe: probe(spec.containerStartupProbe),
    readinessProbe: probe(spec.containerReadinessProbe),
    livenessProbe: probe(spec.containerLivenessProbe),
    // Pod Security's baseline refuses this default, because of SYS_NICE.
    securityContext: spec.containerSecurityContext ?? {
      ...unprivileged,
      runAsNonRoot: true,
      capabilities: { add: ['SYS_NICE'], drop: ['ALL'] },
    },
  };
  return {
    hostname: identity.name,
    subdomain: `${clusterName}-headless`,
    serviceAccountName: spec.humioServiceAccountName ?? `${pool.name}-humio`,
    initContainers,
    containers: [humio, ...structuredClone(spec.sidecarContainers ?? [])],
    volumes: [...volumes, ...(spec.extraVolumes ?? [])],
    securityContext: spec.podSecurityContext ?? { runAsUser: nobody, runAsNonRoot: true, runAsGroup: 0, fsGroup: 0 },
    terminationGracePeriodSeconds: spec.terminationGracePeriodSeconds ?? 300,
    shareProcessNamespace: spec.shareProcessNamespace ?? false,
    affinity: spec.affinity,
    tolerations: spec.tolerations,
    topologySpreadConstraints: spec.topologySpreadConstraints,
    imagePullSecrets: spec.imagePullSecrets,
    priorityClassName: spec.priorityClassName,
  };
}

function zoneLookup({ spec }: Pool): object {
  const image = spec.helperImage ?? 'humio/humio-operator-helper';
  const volumeMounts = [
    { name: 'init-service-account-secret', mountPath: '/var/run/secrets/kubernetes.io/serviceaccount' },
  ];
  return { name: 'humio-init', image, volumeMounts, securityContext: unprivileged };
}
