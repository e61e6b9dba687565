// Everything that the operator makes around the pods.
import { randomUUID } from 'node:crypto';
import type { Api } from '../../api.js';
import { ownedBy, secretData, type KubeObject, type Labels } from '../../objects.js';
import type { Authority } from '../../pki.js';
import { clusterLabels, randomName, type Pool } from './pools.js';

export async function surroundCluster(api: Api, { cluster, tls }: Pool, authority: Authority): Promise<void> {
  const { name, namespace } = cluster.metadata;
  const labels = clusterLabels(cluster);
  await api.ensure(service(cluster, `${name}-headless`, labels, { clusterIP: 'None', publishNotReadyAddresses: true }));
  await api.ensure(service(cluster, `${name}-internal`, { ...labels, 'humio.com/feature': 'OperatorInternal' }));
  // With its own ingress off, the operator takes every Ingress with its labels for a leftover.
  for (const ingress of await api.list('Ingress', namespace, labels)) await api.delete(ingress);
  if (!tls) return;

  const secret = (secretName: string, text: Labels) =>
    createOnce(api, { ...ownedBy(cluster, 'Secret', secretName, { labels }), data: secretData(text) });
  const caSecret = cluster.spec.tls?.caSecretName ?? `${name}-ca-keypair`;
  await secret(caSecret, { 'tls.crt': authority.cert, 'tls.key': authority.key });
  await secret(`${name}-keystore-passphrase`, { passphrase: randomUUID() });
  await api.ensure({ ...ownedBy(cluster, 'Issuer', name, { labels }), spec: { ca: { secretName: caSecret } } });
  await api.ensure(certificate(cluster, name, labels));
}

export async function surroundPool(api: Api, pool: Pool): Promise<void> {
  const { cluster, name, labels, spec } = pool;
  const { namespace } = cluster.metadata;
  await api.ensure(service(cluster, name, labels));
  if (!spec.humioServiceAccountName) {
    const annotations = spec.humioServiceAccountAnnotations;
    await createOnce(api, ownedBy(cluster, 'ServiceAccount', `${name}-humio`, { labels, annotations }));
  }
  if (!spec.disableInitContainer) await letInitContainerReadNodes(api, pool);

  const budget = spec.podDisruptionBudget ?? cluster.spec.podDisruptionBudget;
  if (budget?.enabled) {
    const { minAvailable, maxUnavailable } = budget;
    const limits = { selector: { matchLabels: labels }, minAvailable, maxUnavailable };
    await api.ensure({ ...ownedBy(cluster, 'PodDisruptionBudget', `${name}-pdb`, { labels }), spec: limits });
  }

  const toNodeCount = async (kind: 'Certificate' | 'PersistentVolumeClaim') => {
    const names = (await api.list(kind, namespace, labels)).map(({ metadata }) => metadata.name);
    while (names.length < pool.nodeCount) names.push(randomName(`${name}-core`));
    return names;
  };
  for (const each of pool.tls ? await toNodeCount('Certificate') : [])
    await api.ensure(certificate(cluster, each, labels));
  const template = spec.dataVolumePersistentVolumeClaimSpecTemplate;
  for (const each of template ? await toNodeCount('PersistentVolumeClaim') : []) {
    await createOnce(api, { ...ownedBy(cluster, 'PersistentVolumeClaim', each, { labels }), spec: template });
  }
}

export async function initSecretOf(api: Api, { cluster, name }: Pool): Promise<string | undefined> {
  const [secret] = await api.list('Secret', cluster.metadata.namespace, initSecretLabel(name));
  return secret?.metadata.name;
}

/** The admin's API token has no owner, so it outlives the cluster. */
export async function createAdminToken(api: Api, { metadata }: KubeObject): Promise<void> {
  const secret = { name: `${metadata.name}-admin-token`, namespace: metadata.namespace };
  await createOnce(api, { kind: 'Secret', metadata: secret, data: secretData({ token: randomUUID() }) });
}

const initSecretLabel = (pool: string) => ({ 'humio.com/secret-identifier': `${pool}-init` });

/** Kubernetes lets the operator grant these rights only if it holds them itself. */
async function letInitContainerReadNodes(api: Api, pool: Pool): Promise<void> {
  const { cluster, labels, spec } = pool;
  const { namespace } = cluster.metadata;
  const account = spec.initServiceAccountName ?? `${pool.name}-init`;
  if (!spec.initServiceAccountName) {
    const metadata = { name: `${namespace}-${pool.name}-init`, labels };
    const rules = [{ apiGroups: [''], resources: ['nodes'], verbs: ['get', 'list', 'watch'] }];
    await createOnce(api, ownedBy(cluster, 'ServiceAccount', account, { labels }));
    await createOnce(api, { kind: 'ClusterRole', metadata, rules });
    await createOnce(api, {
      kind: 'ClusterRoleBinding',
      metadata,
      roleRef: { kind: 'ClusterRole', name: metadata.name },
      subjects: [{ kind: 'ServiceAccount', name: account, namespace }],
    });
  }
  if (await initSecretOf(api, pool)) return;
  await api.create({
    ...ownedBy(cluster, 'Secret', randomName(`${pool.name}-init`), {
      labels: { ...clusterLabels(cluster), ...initSecretLabel(pool.name) },
      annotations: { 'kubernetes.io/service-account.name': account },
    }),
    type: 'kubernetes.io/service-account-token',
  });
}

function service(cluster: KubeObject, name: string, selector: Labels, options: object = {}): KubeObject {
  const ports = [
    { name: 'http', port: 8080 },
    { name: 'es', port: 9200 },
  ];
  const metadata = { labels: clusterLabels(cluster) };
  return { ...ownedBy(cluster, 'Service', name, metadata), spec: { selector, ports, ...options } };
}

function certificate(cluster: KubeObject, name: string, labels: Labels): KubeObject {
  const { name: issuer, namespace } = cluster.metadata;
  const hosts = [name, `${issuer}-headless`, `${issuer}-internal`].map((host) => `${host}.${namespace}`);
  const dnsNames = [...hosts, ...(cluster.spec.tls?.extraHostnames ?? [])];
  const spec = { secretName: name, issuerRef: { name: issuer }, dnsNames };
  return { ...ownedBy(cluster, 'Certificate', name, { labels }), spec };
}

async function createOnce(api: Api, object: KubeObject): Promise<void> {
  if (!(await api.get(object.kind, object.metadata.name, object.metadata.namespace))) await api.create(object);
}
