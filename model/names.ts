// Names that more than one layer must agree on. Some hold data, and changing those orphans it.

export const NAMESPACES = {
  logscale: 'logging',
  ingress: 'logging-ingress',
  certificates: 'logging-cert',
  strimzi: 'strimzi-system',
  externalSecrets: 'external-secrets',
  disks: 'topolvm-system',
} as const;

export const NAMES = {
  /** The AppProject and the root Application. */
  project: 'logscale-dr',
  operator: 'humio-operator',
  watcher: 'failover-watcher',
  failoverRole: 'failover',
  /** The Helm release, and so its ServiceAccount. */
  certManager: 'cert-manager',
  clusterIssuer: 'letsencrypt-cluster-issuer',
  ingressClass: 'nginx',
  ingressController: 'nginx-ingress-controller',
  externalDns: 'external-dns',
  secretStore: 'oci-vault',
  /** The ServiceAccount, in External Secrets' namespace, that may read the Vault. */
  vaultReader: 'vault-reader',
  storageClass: 'topolvm-provisioner',
  volumeGroup: 'nvme-vg',
} as const;

export const LABELS = {
  /** On nodes: which node pool. */
  node: 'k8s-app',
  /** On LogScale pods, set by the operator. */
  pool: 'humio.com/node-pool',
  feature: 'humio.com/feature',
} as const;

export const LOGSCALE_PORT = 8080;
export const STATUS_PATH = '/api/v1/status';

/** Strimzi's longest derived name adds 31 characters, and must fit a 63-character label. */
export const MAX_CLUSTER_NAME = 32;

export interface ClusterNames {
  readonly uiService: string;
  readonly ingestService: string;
  readonly ingress: string;
  readonly alertsConfigMap: string;
  readonly kafka: string;
  readonly licenseSecret: string;
  readonly encryptionSecret: string;
  readonly storageSecret: string;
  readonly usersSecret: string;
  readonly idpCertificateSecret: string;
  /** Made by the operator, and stale once the HumioCluster has been recreated. */
  readonly internalTlsSecret: string;
}

export function clusterNames(clusterName: string): ClusterNames {
  return {
    uiService: `${clusterName}-ui-cip`,
    ingestService: `${clusterName}-ingest-cip`,
    ingress: `${clusterName}-ui`,
    alertsConfigMap: `${clusterName}-alerts`,
    kafka: `${clusterName}-strimzi-kafka`,
    licenseSecret: `${clusterName}-license`,
    encryptionSecret: `${clusterName}-oci-storage-encryption`,
    storageSecret: `${clusterName}-s3-credentials`,
    usersSecret: `${clusterName}-static-users`,
    idpCertificateSecret: `${clusterName}-idp-certificate`,
    internalTlsSecret: clusterName,
  };
}

export const SECRET_KEYS = {
  license: 'humio-license-key',
  encryption: 'oci-storage-encryption-key',
  accessKeyId: 'access-key-id',
  secretAccessKey: 'secret-access-key',
  users: 'users',
  idpCertificate: 'idp-certificate.pem',
} as const;

/** The labels that the operator puts on every LogScale pod of a cluster. */
export function logscalePodLabels(clusterName: string): Record<string, string> {
  return { 'app.kubernetes.io/name': 'humio', 'app.kubernetes.io/instance': clusterName };
}
