import assert from 'node:assert/strict';
import { join } from 'node:path';
import { History, isReady, type Cluster, type KubeObject } from '../bed/index.js';
import type { Project } from './project.js';

export const ROOT = 'logscale-dr';
export const OPERATOR = 'humio-operator';

export const poolOf = (pod: KubeObject) => pod.metadata.labels?.['humio.com/node-pool'];
export const uidOf = (object: KubeObject): string => object.metadata.uid;

/** One of the example's sites in its cluster. Names are spelt out here, so that a renamed object fails the drill. */
export class Site {
  readonly clusterName: string;

  constructor(
    readonly cluster: Cluster,
    private readonly project: Project,
  ) {
    this.clusterName = `dr-${cluster.name}`;
  }

  get name(): string {
    return this.cluster.name;
  }

  /** The one `kubectl apply` of a site's life. Returns the API server's warnings. */
  async apply(): Promise<string> {
    const folder = join(this.project.repository.folder, 'dist', this.name, 'argocd');
    return (await this.cluster.kubectl(['apply', '-f', folder])).stderr;
  }

  async bootstrap(): Promise<void> {
    await this.apply();
    await this.converged();
  }

  /** The root goes first, since it decides which other Applications there are. */
  async synced(): Promise<void> {
    await this.cluster.argo.synced(this.project.revision, ROOT);
    await this.cluster.argo.synced(this.project.revision);
  }

  /** Every Application is synced to `main` and healthy, and a running operator has nothing left to do. */
  async converged(): Promise<void> {
    const { argo, until, problems } = this.cluster;
    await this.synced();
    await this.settled();
    await until('every Application is healthy', async () => (await argo.troubles()).length === 0);
    assert.deepEqual([...problems], []);
  }

  async settled(): Promise<void> {
    await this.cluster.until('the operator has finished', () => this.isSettled(), 300);
  }

  get(kind: KubeObject['kind'], name: string): Promise<KubeObject | undefined> {
    return this.cluster.api.get(kind, name, 'logging');
  }

  async operatorReplicas(): Promise<number> {
    return (await this.get('Deployment', OPERATOR))?.spec.replicas;
  }

  /** LogScale's own, without the operator's one-time helper. */
  async pods(): Promise<KubeObject[]> {
    return (await this.cluster.api.list('Pod', 'logging')).filter(poolOf);
  }

  /** Every replica count that the operator's Deployment has from now on. */
  replicaHistory(): Promise<History<number>> {
    const replicas = (all: KubeObject[]) => all.find(({ metadata }) => metadata.name === OPERATOR)?.spec.replicas;
    return History.of(this.cluster, 'Deployment', 'logging', replicas);
  }

  /** Every set of LogScale pods from now on. */
  podHistory() {
    return History.of(this.cluster, 'Pod', 'logging', (all) =>
      all.filter(poolOf).map((pod) => ({ uid: uidOf(pod), pool: poolOf(pod), ready: isReady(pod) })),
    );
  }

  /** The ready pods behind the two Services that the Ingress uses, at every moment from now on. */
  endpointHistory() {
    return History.of(this.cluster, 'EndpointSlice', 'logging', (slices) => {
      const behind = (role: string): string[] =>
        slices
          .filter(({ metadata }) => metadata.labels?.['kubernetes.io/service-name'] === this.service(role))
          .flatMap((slice) => slice.endpoints ?? [])
          .flatMap(({ conditions, targetRef }) => (conditions.ready ? targetRef.name : []))
          .sort();
      return { ui: behind('ui'), ingest: behind('ingest') };
    });
  }

  service(role: string): string {
    return `${this.clusterName}-${role}-cip`;
  }

  private async isSettled(): Promise<boolean> {
    const humio = await this.get('HumioCluster', this.clusterName);
    if (!humio) return (await this.pods()).length === 0;
    if ((await this.operatorReplicas()) === 0) return true;
    const { observedGeneration, state, message } = humio.status ?? {};
    const isCurrent = observedGeneration === `${humio.metadata.generation}`;
    return isCurrent && state === 'Running' && humio.status.nodeCount > 0 && !message;
  }
}

/** The fewest ready endpoints that each Service has had. */
export async function fewestEndpoints(history: History<{ ui: string[]; ingest: string[] }>) {
  const values = await history.values();
  const fewest = (role: 'ui' | 'ingest') => Math.min(...values.map((value) => value[role].length));
  return { ui: fewest('ui'), ingest: fewest('ingest') };
}
