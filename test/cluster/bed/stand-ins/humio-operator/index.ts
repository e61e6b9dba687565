// A stand-in for humio-operator 0.34.1. It shares no code with `plan`, so that a test compares two readings of it.
import type { Api } from '../../api.js';
import { CachedApi } from '../../cached-api.js';
import { credentialsOf } from '../../control-plane.js';
import { each, type Pass } from '../../loop.js';
import type { KubeObject } from '../../objects.js';
import type { Authority } from '../../pki.js';
import type { Kubelet } from '../kubelet.js';
import { assertMayStart } from './access.js';
import { reconcile, type Operator } from './reconcile.js';

interface Instance extends Operator {
  readonly podUid: string;
}

/** Works only while its Deployment has a running pod, with that pod's environment and no rights but that pod's. */
export class HumioOperator {
  private instance?: Instance;

  constructor(
    private readonly admin: Api,
    private readonly kubelet: Kubelet,
    private readonly authority: Authority,
  ) {}

  readonly pass: Pass = async () => {
    const pod = await this.runningPod();
    if (pod?.metadata.uid !== this.instance?.podUid) this.close();
    if (!pod) return;
    const instance = (this.instance ??= await this.start(pod));
    try {
      await each(await instance.api.list('HumioCluster'), (cluster) => reconcile(instance, cluster));
    } catch (error) {
      // A pod that was stopped in the middle of a pass has lost its token, and that is no fault.
      if ((await this.runningPod())?.metadata.uid === instance.podUid) throw error;
    }
  };

  close(): void {
    this.instance?.api.close();
    this.instance = undefined;
  }

  private async runningPod(): Promise<KubeObject | undefined> {
    const deployment = await this.admin.get('Deployment', 'humio-operator', 'logging');
    const pods = deployment ? await this.admin.list('Pod', 'logging', deployment.spec.selector.matchLabels) : [];
    return pods.find(({ metadata, status }) => status.phase === 'Running' && !metadata.deletionTimestamp);
  }

  private async start(pod: KubeObject): Promise<Instance> {
    const { WATCH_NAMESPACE, USE_CERTMANAGER } = this.kubelet.environmentOf(pod);
    if (WATCH_NAMESPACE === undefined) throw new Error('the operator does not start without WATCH_NAMESPACE');
    if (WATCH_NAMESPACE.includes(',')) throw new Error('watching several namespaces is not modelled');
    const account = await this.admin.get('ServiceAccount', pod.spec.serviceAccountName, pod.metadata.namespace);
    if ((pod.spec.automountServiceAccountToken ?? account?.automountServiceAccountToken) === false) {
      throw new Error('the operator does not start without a mounted token');
    }
    const api = new CachedApi(await credentialsOf(this.admin, pod), WATCH_NAMESPACE || undefined);
    await assertMayStart(api, WATCH_NAMESPACE).catch((error) => {
      api.close();
      throw error;
    });
    return { api, authority: this.authority, usesCertManager: USE_CERTMANAGER === 'true', podUid: pod.metadata.uid };
  }
}
