import { isRecord, listAt, recordAt, textAt, valueAt } from '../model/json.js';
import type { Manifest } from '../model/manifest.js';
import { NAMESPACES } from '../model/names.js';

/** Another object that a manifest names. `key` is a key of a Secret or ConfigMap, or a port of a Service. */
export interface Mention {
  readonly kind: string;
  readonly name: string;
  readonly namespace: string | undefined;
  readonly key?: string;
}

const CLUSTER_SCOPED = /^(Cluster|StorageClass$|IngressClass$|Namespace$)/;

/** Fields whose value is a name. */
const NAME_FIELDS = new Map([
  ['secretName', 'Secret'],
  ['caSecretName', 'Secret'],
  ['idpCertificateSecretName', 'Secret'],
  ['serviceAccountName', 'ServiceAccount'],
  ['humioServiceAccountName', 'ServiceAccount'],
  ['initServiceAccountName', 'ServiceAccount'],
  ['storageClassName', 'StorageClass'],
  ['ingressClassName', 'IngressClass'],
]);

/** Fields whose value, or each of whose items, has a `name`; and the kind, where it has no `kind` of its own. */
const REFERENCE_FIELDS = new Map([
  ['secretKeyRef', 'Secret'],
  ['secretRef', 'Secret'],
  ['secret', 'Secret'],
  ['imagePullSecrets', 'Secret'],
  ['configMapKeyRef', 'ConfigMap'],
  ['configMapRef', 'ConfigMap'],
  ['configMap', 'ConfigMap'],
  ['serviceAccountRef', 'ServiceAccount'],
  ['subjects', 'ServiceAccount'],
  ['roleRef', 'Role'],
  ['service', 'Service'],
  ['issuerRef', 'Issuer'],
  ['secretStoreRef', 'SecretStore'],
]);

export function mentionsIn(manifest: Manifest): Mention[] {
  const own = manifest.metadata.namespace;
  const mentions: Mention[] = [];
  const add = (kind: string, name: string | undefined, namespace = own, key?: string): void => {
    if (name) mentions.push({ kind, name, namespace: CLUSTER_SCOPED.test(kind) ? undefined : namespace, key });
  };

  const visit = (field: string, value: unknown): void => {
    if (Array.isArray(value)) return value.forEach((item) => visit(field, item));
    const named = NAME_FIELDS.get(field);
    if (named && typeof value === 'string') add(named, value);
    // cert-manager looks in its own namespace for what a ClusterIssuer names.
    if (field === 'ociProfileSecretName' && typeof value === 'string')
      add('Secret', value, own ?? NAMESPACES.certificates);
    if (
      !isRecord(value) ||
      value.optional === true ||
      ['labels', 'annotations', 'data', 'valuesObject'].includes(field)
    )
      return;

    const kind = REFERENCE_FIELDS.has(field) && (textAt(value, 'kind') ?? REFERENCE_FIELDS.get(field));
    if (kind && kind !== 'User' && kind !== 'Group') {
      const port = isRecord(value.port) ? Object.values(value.port).join('') : undefined;
      add(kind, textAt(value, 'name'), textAt(value, 'namespace'), textAt(value, 'key') ?? port);
    }
    for (const [key, child] of Object.entries(value)) visit(key, child);
  };

  add('Namespace', own);
  // A Certificate's secretName is the Secret that it makes.
  if (manifest.kind === 'Certificate') visit('issuerRef', valueAt(manifest, 'spec.issuerRef'));
  else visit('', manifest);
  if (manifest.kind === 'KafkaNodePool') {
    add('Kafka', String(recordAt(manifest, 'metadata.labels')['strimzi.io/cluster']));
    for (const volume of listAt(manifest, 'spec.storage.volumes')) add('StorageClass', textAt(volume, 'class'));
  }
  return mentions;
}
