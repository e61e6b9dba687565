import type { Api } from '../../api.js';
import { conditionOf, isReady, textOf, type KubeObject, type Labels } from '../../objects.js';
import { zoneLabel } from '../scheduler.js';
import { logScalePod, podHash } from './pod.js';
import { digest, randomName, type Pool } from './pools.js';
import { initSecretOf } from './surroundings.js';
import { versionOf } from './validation.js';

/** Sixty times faster than life: a `minReadySeconds` of 120 takes two seconds. */
const millisecondsPerSecond = 1000 / 60;

/** A pool's pods, set against the pods that it should have. */
export class Rollout {
  private constructor(
    private readonly api: Api,
    readonly pool: Pool,
    readonly pods: readonly KubeObject[],
    /** A pod whose annotations differ from these is out of date. */
    readonly stamps: Labels,
  ) {}

  static async of(api: Api, pool: Pool, hashedToken: string): Promise<Rollout> {
    const { cluster, spec } = pool;
    const { namespace } = cluster.metadata;
    const sources: Labels[] = [];
    for (const { secretRef, configMapRef } of spec.environmentVariablesSource ?? []) {
      const { name } = secretRef ?? configMapRef;
      const source = await api.get(secretRef ? 'Secret' : 'ConfigMap', name, namespace);
      if (!source) throw new Error(`pool ${pool.name} takes its variables from ${name}, which does not exist`);
      sources.push(textOf(source));
    }
    const pods = await api.list('Pod', namespace, pool.labels);
    return new Rollout(api, pool, pods, {
      'humio.com/pod-hash': podHash(pool),
      'humio.com/bootstrap-token-hash': digest(hashedToken),
      'humio.com/env-var-source-hash': digest(sources),
      'humio.com/certificate-hash': digest(cluster.spec.tls?.extraHostnames ?? []),
      // The real operator raises a counter when these annotations change. The effect is the same.
      'humio.com/pod-revision': digest(spec.humioServiceAccountAnnotations ?? {}),
    });
  }

  /** While some pods cannot be scheduled, the operator looks at those alone. */
  get outdated(): KubeObject[] {
    const candidates = this.stuck.length > 0 ? this.stuck : this.pods;
    return candidates.filter((pod) => this.isStale(pod) && !pod.metadata.deletionTimestamp);
  }

  get changesImage(): boolean {
    return this.outdated.some((pod) => pod.spec.containers[0].image !== this.pool.spec.image);
  }

  /** There are enough pods, and each has been ready for `minReadySeconds`. */
  get isSteady(): boolean {
    return this.pods.length >= this.pool.nodeCount && this.pods.every((pod) => isReady(pod) && !this.isFresh(pod));
  }

  /** A pool with more pods than its `nodeCount` never gets here, in the real operator either. */
  get isComplete(): boolean {
    return this.isSteady && this.pods.length === this.pool.nodeCount && this.outdated.length === 0;
  }

  /** Deletes as many out-of-date pods as the strategy allows now. */
  async replacePods(): Promise<void> {
    const { type, maxUnavailable = 1, enableZoneAwareness = true } = this.strategy;
    if (type === 'OnDelete' || this.outdated.length === 0) return;
    if (this.isRolling && !this.isSteady && this.stuck.length === 0) return;

    const share = (this.pool.nodeCount * parseInt(maxUnavailable)) / 100;
    const limit = Math.max(1, typeof maxUnavailable === 'number' ? maxUnavailable : Math.floor(share));
    const budget = Math.max(0, limit - this.pods.filter((pod) => this.isFresh(pod)).length);
    const doomed = enableZoneAwareness && this.stuck.length === 0 ? await this.outdatedInOneZone() : this.outdated;
    for (const pod of doomed.slice(0, budget)) await this.api.delete(pod);
  }

  /** An upgrade that does not roll stops every old pod before it starts a new one. */
  get mustEmptyFirst(): boolean {
    return this.changesImage && this.strategy.type !== 'OnDelete' && !this.isRolling;
  }

  /** A pod that is stopping still counts. With TLS its successor takes over its certificate, and so its name. */
  async addPods(): Promise<boolean> {
    const { api, pool, pods } = this;
    const lacking = pool.nodeCount - pods.length;
    if (lacking <= 0) return false;

    const inUse = pods.flatMap((pod) => [
      `Certificate ${pod.metadata.name}`,
      ...pod.spec.volumes.map((volume) => `PersistentVolumeClaim ${volume.persistentVolumeClaim?.claimName}`),
    ]);
    const unused = async (kind: 'Certificate' | 'PersistentVolumeClaim') =>
      (await api.list(kind, pool.cluster.metadata.namespace, pool.labels))
        .map(({ metadata }) => metadata.name)
        .filter((name) => !inUse.includes(`${kind} ${name}`));
    const names = pool.tls ? await unused('Certificate') : [];
    const claims = await unused('PersistentVolumeClaim');
    const initSecret = (await initSecretOf(api, pool)) ?? '';
    for (let index = 0; index < lacking; index++) {
      const name = names[index] ?? randomName(`${pool.name}-core`);
      const dataVolume = pool.spec.dataVolumeSource ?? { persistentVolumeClaim: { claimName: claims[index] } };
      await api.create(logScalePod(pool, { name, initSecret, dataVolume }, this.stamps));
    }
    return true;
  }

  private get strategy(): Record<string, any> {
    return this.pool.spec.updateStrategy ?? { type: 'ReplaceAllOnUpdate' };
  }

  private get stuck(): KubeObject[] {
    return this.pods.filter((pod) => conditionOf(pod, 'PodScheduled')?.reason === 'Unschedulable');
  }

  /** Whether it waits for the pool to be whole between deletions. */
  private get isRolling(): boolean {
    if (!this.changesImage) return this.strategy.type === 'RollingUpdate';
    const [from, to] = [this.outdated[0].spec.containers[0].image, this.pool.spec.image].map(versionOf);
    if (!from || !to) return false;
    const isPatch = from.join() === to.join();
    return this.strategy.type === 'RollingUpdate' || (this.strategy.type === 'RollingUpdateBestEffort' && isPatch);
  }

  private isStale({ metadata }: KubeObject): boolean {
    return Object.entries(this.stamps).some(([key, value]) => metadata.annotations?.[key] !== value);
  }

  private isFresh(pod: KubeObject): boolean {
    const readyFor = Date.now() - Date.parse(conditionOf(pod, 'Ready')?.lastTransitionTime);
    return isReady(pod) && readyFor < (this.strategy.minReadySeconds ?? 0) * millisecondsPerSecond;
  }

  /** The next zone's turn comes when the last stale pod of this one is gone. */
  private async outdatedInOneZone(): Promise<KubeObject[]> {
    const nodes = await this.api.list('Node');
    const zoneOf = (pod: KubeObject) =>
      nodes.find((node) => node.metadata.name === pod.spec.nodeName)?.metadata.labels?.[zoneLabel];
    const [zone] = this.pods
      .filter((pod) => this.isStale(pod))
      .map(zoneOf)
      .sort();
    return this.outdated.filter((pod) => pod.spec.nodeName && zoneOf(pod) === zone);
  }
}
