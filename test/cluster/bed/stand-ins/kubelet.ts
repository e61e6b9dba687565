import type { Api } from '../api.js';
import { each, type Pass } from '../loop.js';
import { condition, type KubeObject, type Labels } from '../objects.js';
import { readInputs } from './pod-inputs.js';

interface Started {
  readonly at: number;
  readonly address: string;
  readonly environment: Labels;
}

/** Reports on pods as if it ran them, and finishes their deletion. No container runs. */
export class Kubelet {
  /** How long a running pod takes to become ready. It is never instant, so that a gap in service can be seen. */
  startupMs = 1000;
  /** How long a deleted pod takes to stop. */
  shutdownMs = 500;

  private readonly started = new Map<string, Started>();
  private readonly deletedAt = new Map<string, number>();
  private readonly holds = new Set<(pod: KubeObject) => boolean>();

  constructor(private readonly api: Api) {}

  /** Fails the readiness probe of every matching pod, present or future, until the returned function is called. */
  hold(matches: (pod: KubeObject) => boolean): () => void {
    this.holds.add(matches);
    return () => void this.holds.delete(matches);
  }

  /** The environment that the pod's first container was started with. A later edit of a ConfigMap does not reach it. */
  environmentOf(pod: KubeObject): Labels {
    const started = this.started.get(pod.metadata.uid);
    if (!started) throw new Error(`Pod ${pod.metadata.name} has not started.`);
    return started.environment;
  }

  readonly pass: Pass = async () => {
    const bound = (await this.api.list('Pod')).filter((pod) => pod.spec.nodeName);
    await each(bound, (pod) => (pod.metadata.deletionTimestamp ? this.stop(pod) : this.run(pod)));
  };

  private async stop(pod: KubeObject): Promise<void> {
    const since = this.deletedAt.get(pod.metadata.uid) ?? Date.now();
    this.deletedAt.set(pod.metadata.uid, since);
    if (Date.now() - since >= this.shutdownMs) await this.api.delete(pod, { gracePeriodSeconds: 0 });
  }

  private async run(pod: KubeObject): Promise<unknown> {
    const { uid } = pod.metadata;
    if (!this.started.has(uid)) {
      const { missing, environment } = await readInputs(this.api, pod);
      if (missing.length > 0) return this.api.setStatus(pod, waiting(pod, `missing ${missing.join(', ')}`));
      // An EndpointSlice refuses loopback addresses. These are from a range set aside for tests, and nothing dials them.
      const count = this.started.size + 1;
      this.started.set(uid, { at: Date.now(), address: `198.18.${count >> 8}.${count & 255}`, environment });
    }
    const started = this.started.get(uid)!;
    const ready = Date.now() - started.at >= this.startupMs && ![...this.holds].some((matches) => matches(pod));
    const isJob = pod.metadata.ownerReferences?.some((owner) => owner.kind === 'Job');
    if (pod.status.phase === 'Succeeded') return undefined;
    return this.api.setStatus(pod, ready && isJob ? succeeded(pod) : running(pod, started, ready));
  }
}

function waiting(pod: KubeObject, message: string): object {
  return report(pod, 'Pending', false, { waiting: { reason: 'ContainerCreating', message } });
}

function running(pod: KubeObject, { address }: Started, ready: boolean): object {
  return { ...report(pod, 'Running', ready, { running: {} }), podIP: address, podIPs: [{ ip: address }] };
}

function succeeded(pod: KubeObject): object {
  return report(pod, 'Succeeded', false, { terminated: { exitCode: 0, reason: 'Completed' } });
}

function report(pod: KubeObject, phase: string, ready: boolean, state: object): object {
  return {
    phase,
    conditions: [
      condition(pod, 'PodScheduled', true),
      condition(pod, 'ContainersReady', ready),
      condition(pod, 'Ready', ready),
    ],
    containerStatuses: pod.spec.containers.map(({ name, image }) => ({ name, image, ready, state })),
  };
}
