// The example pair on stand-ins: each cluster holds what the charts render, and what its controllers would add.
import { join } from 'node:path';
import { suite } from 'uvu';
import { stringify } from 'yaml';
import { secretsOf } from '../../model/secrets.js';
import type { Site } from '../../model/site.js';
import type { Changes } from '../support/env.js';
import { Project } from '../support/project.js';
import { renderWith } from '../support/render.js';
import { folderWith } from './stand-ins/identity.js';
import * as standIns from './stand-ins/index.js';
import { kubeconfigOf, startKubernetes, type Kubernetes } from './stand-ins/kubernetes.js';

export const FQDN = 'logscale-dr.example.com';
export const SOURCE_BUCKET = 'dr-primary-logscale-data';
export const OWN_BUCKET = 'dr-secondary-logscale-data';
export const base64 = (text: string) => Buffer.from(text).toString('base64');
export const readiness = (ready: boolean) => ({ conditions: [{ type: 'Ready', status: ready ? 'True' : 'False' }] });

const renderings = new Map<string, ReturnType<typeof renderWith>>();

export function putPod(
  api: Kubernetes,
  cluster: string,
  { pool = cluster, id = 0, ready = true, more = {} as any } = {},
) {
  const labels = {
    'app.kubernetes.io/name': 'humio',
    'app.kubernetes.io/instance': cluster,
    'humio.com/node-pool': pool,
  };
  const metadata = { name: `${pool}-core-${id}`, labels, ...more.metadata };
  api.put({ apiVersion: 'v1', kind: 'Pod', status: readiness(ready), ...more, metadata });
}

export function putSecret(api: Kubernetes, name: string, data: Record<string, string>, namespace = 'logging') {
  const encoded = Object.fromEntries(Object.entries(data).map(([key, value]) => [key, base64(value)]));
  return api.put({ apiVersion: 'v1', kind: 'Secret', metadata: { name, namespace }, data: encoded });
}

export function putNode(
  api: Kubernetes,
  { label, ocpus, memoryGb }: { label: string; ocpus: number; memoryGb: number },
  id: number,
) {
  const allocatable = { cpu: `${ocpus * 2000 - 150}m`, memory: `${(memoryGb - 8) * 2 ** 20}Ki` };
  const status = { ...readiness(true), capacity: { cpu: String(ocpus * 2) }, allocatable };
  api.put({
    apiVersion: 'v1',
    kind: 'Node',
    metadata: { name: `${label}-${id}`, labels: { 'k8s-app': label } },
    status,
  });
}

function converge(api: Kubernetes, site: Site, objects: any[]) {
  const statuses: Record<string, (object: any) => object> = {
    Deployment: ({ spec }) => ({ readyReplicas: spec.replicas }),
    Application: () => ({ sync: { status: 'Synced' }, health: { status: 'Healthy' } }),
    Certificate: () => readiness(true),
    Kafka: () => readiness(true),
  };
  const creationTimestamp = new Date(Date.now() - 3_600_000).toISOString();
  for (const object of objects) {
    api.put({
      ...object,
      metadata: { ...object.metadata, creationTimestamp },
      status: statuses[object.kind]?.(object),
    });
  }
  for (const pool of site.nodePools.filter(({ built }) => built)) {
    for (let id = 0; id < pool.count; id++) putNode(api, pool, id);
  }
  for (const { name, namespace, keys } of secretsOf(site)) {
    putSecret(api, name, Object.fromEntries(keys.map((key) => [key, `hidden-${key}`])), namespace);
  }
  putSecret(api, site.fqdn, { 'tls.crt': standIns.certificateFor(site.fqdn).cert });
  putSecret(api, site.clusterName, { 'ca.crt': 'stale' });
  for (const pool of site.state.logscale === 'full' ? site.pools : []) {
    for (let id = 0; id < pool.wanted; id++) putPod(api, site.clusterName, { pool: pool.name, id });
  }
}

const QUICK = { holdOffSeconds: 0.2, probeIntervalSeconds: 0.04 };

/** `settings` goes over the rendered ones. Without `secure` the API servers speak plain HTTP, which is much quicker. */
export async function startWorld(changes: Changes = {}, settings: object = QUICK, secure = true) {
  const key = JSON.stringify(changes);
  const rendering = renderings.get(key) ?? renderings.set(key, renderWith(changes)).get(key)!;
  const oci = await standIns.startOci();
  const identify = (token: string) => {
    if (token === 'watcher') return { kind: 'ServiceAccount', name: 'failover-watcher' };
    const valid = oci.identities.acceptsOkeToken(token, standIns.FUNCTION_ENV.LOGSCALE_DR_CLUSTER_ID);
    return valid ? { kind: 'User', name: 'ocid1.fnfunc.oc1.us-chicago-1.examplesecondary' } : undefined;
  };
  const [primary, api] = [await startKubernetes(() => undefined, secure), await startKubernetes(identify, secure)];
  const [peer, own] = [await standIns.startPeer(), await standIns.startPeer({ address: '192.0.2.20' })];
  converge(primary, rendering.pair.sites[0], rendering.primary.all);
  converge(api, rendering.pair.sites[1], rendering.secondary.all);
  own.set('down');
  oci.putSnapshot(SOURCE_BUCKET, Date.now() - 120_000);

  const files = folderWith({
    admin: stringify(kubeconfigOf({ 'dr-primary': primary, 'dr-secondary': api }, { token: 'admin' })),
    watcher: stringify(kubeconfigOf({ standby: api }, { token: 'watcher' })),
  });
  const flags = standIns.liveFlags(join(files, 'admin'), oci, {
    primary: { context: 'dr-primary', peer },
    secondary: { context: 'dr-secondary', peer: own },
  });
  const stoppable: { stop(): Promise<unknown> }[] = [oci, primary, api, peer, own];
  const kept = <T extends { stop(): Promise<unknown> }>(started: T) => (stoppable.push(started), started);
  const editJson = (name: string, key: string, change: object) => {
    const before = JSON.parse(api.get('ConfigMap', name).data?.[key] ?? '{}');
    api.put({ kind: 'ConfigMap', metadata: { name }, data: { [key]: JSON.stringify({ ...before, ...change }) } });
  };
  const project = Project.with(changes);

  const world = {
    oci,
    /** The secondary's API server. */
    api,
    primary,
    peer,
    own,
    project,
    flags,
    run: (command: string, ...args: string[]) => project.run(command, ...flags, ...args),
    watcher: async (env?: Record<string, string | undefined>) =>
      kept(await standIns.startWatcher({ kubeconfig: join(files, 'watcher'), oci, peer, env })),
    function: async (env?: Record<string, string | undefined>) =>
      kept(await standIns.startFunction({ api, oci, peer, env })),
    configure: (change: object) => editJson('failover-settings', 'settings.json', change),
    setProgress: (change: object) => editJson('failover-progress-g1', 'progress.json', change),
    progress: () => JSON.parse(api.get('ConfigMap', 'failover-progress-g1').data?.['progress.json'] ?? '{}'),
    replicas: () => api.get('Deployment', 'humio-operator').spec.replicas,
    scale: (replicas: number) =>
      api.put({ kind: 'Deployment', metadata: { name: 'humio-operator' }, spec: { replicas } }),
    started: () => standIns.until('the operator is scaled', () => world.replicas() === 1),
    pod: (ready = true) => (putPod(api, 'dr-secondary', { ready }), own.set(ready ? 'up' : 'down')),
    /** The operator's part: a ready pod as soon as the next look after its scale-up. */
    podOnStart: () => api.inject(/^PATCH .*humio-operator/, () => world.pod()),
    /** Every request that would change something. */
    writes: () => [api, primary, oci].flatMap((server) => server.asked(/^(PATCH|DELETE|PUT) /)),
    stop: () => Promise.all(stoppable.map((part) => part.stop())),
  };
  if (api.get('ConfigMap', 'failover-settings')) world.configure(settings);
  return world;
}

export type World = Awaited<ReturnType<typeof startWorld>>;

/** A suite whose tests each get a world of their own. */
export function worldSuite(name: string, { secure = true } = {}) {
  const all = suite(name);
  const test = (title: string, body: (world: World) => Promise<void>, changes?: Changes) =>
    all(title, async () => {
      const world = await startWorld(changes, QUICK, secure);
      await body(world).finally(world.stop);
    });
  return Object.assign(test, { run: () => all.run() });
}
