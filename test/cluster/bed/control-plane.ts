import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { Tools } from '../tools/install.js';
import { Api, type Credentials } from './api.js';
import { installCrds } from './crds.js';
import type { KubeObject } from './objects.js';
import type { Authority } from './pki.js';
import { freePort, isListening, type Processes } from './processes.js';
import type { Until } from './until.js';

/** What the real programs of one cluster are started with. */
export interface Host {
  readonly folder: string;
  readonly tools: Tools;
  readonly authority: Authority;
  readonly processes: Processes;
  readonly until: Until;
}

/** Not the node controllers, which would evict the pods of nodes that send no heartbeat. */
const controllers = [
  ...['deployment', 'replicaset', 'daemonset', 'statefulset', 'job', 'cronjob', 'disruption'],
  ...['endpoint', 'endpointslice', 'ephemeral-volume', 'pvc-protection', 'garbagecollector', 'namespace'],
  ...['serviceaccount', 'serviceaccount-token', 'root-ca-cert-publisher', 'clusterrole-aggregation'],
];

let clustersStarted = 0;

export function flags(values: Record<string, string | number | boolean>): string[] {
  return Object.entries(values).map(([name, value]) => `--${name}=${value}`);
}

/** Starts etcd, the API server and the controller manager, and returns an administrator's credentials. */
export async function startControlPlane(host: Host, crds: readonly KubeObject[]): Promise<Credentials> {
  const { folder, tools, authority, processes, until } = host;
  const [etcdPort, peerPort, apiPort] = [await freePort(), await freePort(), await freePort()];
  const [etcd, peer] = [`http://127.0.0.1:${etcdPort}`, `http://127.0.0.1:${peerPort}`];
  processes.start('etcd', [
    tools.etcd,
    ...flags({
      'data-dir': 'etcd',
      'listen-client-urls': etcd,
      'advertise-client-urls': etcd,
      'listen-peer-urls': peer,
      'initial-advertise-peer-urls': peer,
      'initial-cluster': `default=${peer}`,
      'unsafe-no-fsync': true,
    }),
  ]);
  await until('etcd listens', () => isListening(etcdPort));

  const admin = { server: `https://127.0.0.1:${apiPort}`, ca: authority.cert, token: randomUUID() };
  const serving = await authority.issue(['127.0.0.1']);
  writeFileSync(join(folder, 'tokens.csv'), `${admin.token},admin,admin,system:masters\n`);
  processes.start('kube-apiserver', [
    tools.apiServer,
    ...flags({
      'etcd-servers': etcd,
      'bind-address': '127.0.0.1',
      'advertise-address': '127.0.0.1',
      'endpoint-reconciler-type': 'none',
      'secure-port': apiPort,
      'tls-cert-file': serving.certFile,
      'tls-private-key-file': serving.keyFile,
      'token-auth-file': 'tokens.csv',
      'authorization-mode': 'RBAC',
      'allow-privileged': true,
      'service-account-issuer': 'https://kubernetes.default.svc',
      'service-account-key-file': serving.keyFile,
      'service-account-signing-key-file': serving.keyFile,
      // The API server dials the Service of an aggregated API, so Service addresses are loopback too.
      'service-cluster-ip-range': `127.${++clustersStarted}.0.0/16`,
      // Only a node controller would lift the taint that this plug-in puts on a new node.
      'disable-admission-plugins': 'TaintNodesByCondition',
      'feature-gates': 'MutatingAdmissionPolicy=true',
      'runtime-config': 'admissionregistration.k8s.io/v1beta1=true',
    }),
  ]);
  const api = new Api(admin);
  await until('the API server is ready', () => api.send('GET', '/readyz').catch(() => false));
  // The garbage collector looks for new kinds only twice a minute, so they come before it.
  await installCrds(api, crds, until);

  processes.start('kube-controller-manager', [
    tools.controllerManager,
    ...flags({
      kubeconfig: writeKubeconfig(join(folder, 'controller-manager.kubeconfig'), admin),
      controllers: controllers.join(','),
      'leader-elect': false,
      'secure-port': 0,
      'kube-api-qps': 200,
      'kube-api-burst': 400,
      'root-ca-file': authority.certFile,
      'service-account-private-key-file': serving.keyFile,
    }),
  ]);
  await until('the controller manager works', () => api.get('ServiceAccount', 'default', 'default'));
  api.close();
  return admin;
}

export function writeKubeconfig(file: string, user: Credentials, context = 'test-bed', namespace = 'default'): string {
  const cluster = { server: user.server, 'certificate-authority-data': Buffer.from(user.ca).toString('base64') };
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    'current-context': context,
    clusters: [{ name: context, cluster }],
    users: [{ name: context, user: { token: user.token } }],
    contexts: [{ name: context, context: { cluster: context, user: context, namespace } }],
  };
  writeFileSync(file, stringify(config), { mode: 0o600 });
  return file;
}

/** The credentials that a pod finds mounted in it. They stop working when the pod is gone. */
export async function credentialsOf(api: Api, pod: KubeObject): Promise<Credentials> {
  const { name, namespace, uid } = pod.metadata;
  const account: KubeObject = { kind: 'ServiceAccount', metadata: { name: pod.spec.serviceAccountName, namespace } };
  const spec = { expirationSeconds: 86_400, boundObjectRef: { apiVersion: 'v1', kind: 'Pod', name, uid } };
  const { status } = await api.post(account, 'token', { spec });
  return { ...api.credentials, token: status.token };
}
