import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_LABELS } from '../../../model/nodes.js';
import type { Tools } from '../tools/install.js';
import { Api } from './api.js';
import { ArgoCd, startArgoCd } from './argocd.js';
import { CachedApi } from './cached-api.js';
import { credentialsOf, startControlPlane, writeKubeconfig } from './control-plane.js';
import { Loops } from './loop.js';
import { conditionOf, isReady, type KubeObject, type Labels } from './objects.js';
import type { Authority } from './pki.js';
import { Processes, mustRun, type Outcome } from './processes.js';
import { AggregatedApis } from './stand-ins/aggregated-apis.js';
import { certManager } from './stand-ins/cert-manager.js';
import { Vault, externalSecrets } from './stand-ins/external-secrets.js';
import { HumioOperator } from './stand-ins/humio-operator/index.js';
import { Kubelet } from './stand-ins/kubelet.js';
import { loadBalancer } from './stand-ins/load-balancer.js';
import { addNodes, scheduler } from './stand-ins/scheduler.js';
import { strimzi } from './stand-ins/strimzi.js';
import { hideUpstreamApplications, upstreamApplications } from './stand-ins/upstream-applications.js';
import { waiter, type Until } from './until.js';

export interface ClusterOptions {
  /** The `k8s-app` labels for which there are nodes. By default, every pool of a full-size site. */
  readonly nodePools?: readonly string[];
  /** The data of argocd-cm. By default it is empty, as in a fresh installation. */
  readonly argoSettings?: Labels;
}

/** What the clusters of one bed have in common. */
export interface Shared {
  readonly folder: string;
  readonly tools: Tools;
  readonly authority: Authority;
  readonly crds: readonly KubeObject[];
}

export interface Cluster {
  readonly name: string;
  /** An administrator's uncached view. */
  readonly api: Api;
  /** The path of an administrator's kubeconfig, whose one context has the cluster's name. */
  readonly kubeconfig: string;
  readonly argo: ArgoCd;
  readonly kubelet: Kubelet;
  readonly vault: Vault;
  /** Every distinct failure of a stand-in so far, such as a call of the operator's that RBAC refused. */
  readonly problems: Set<string>;
  /** Fails at once if a program has crashed, and says on a time-out what is unwell. */
  readonly until: Until;
  /** Runs as an administrator, and throws if kubectl fails. The API server's warnings are in `stderr`. */
  kubectl(args: readonly string[], input?: string): Promise<Outcome>;
  /** The path of a kubeconfig with no rights but the pod's, for running its program outside it. */
  kubeconfigOf(pod: KubeObject): Promise<string>;
  /** The names of the pods that a Service sends traffic to, at most milliseconds ago. It costs no call. */
  readyEndpoints(service: string, namespace: string): Promise<string[]>;
  /** Stops every program where it is, as a region that is cut off, until the returned function is called. */
  freeze(): () => void;
  /** Kills every program at once, as the loss of a region would. */
  stop(): Promise<void>;
}

export async function startCluster(shared: Shared, name: string, options: ClusterOptions): Promise<Cluster> {
  const { tools, authority, crds } = shared;
  const folder = join(shared.folder, name);
  mkdirSync(folder);
  const processes = new Processes(folder);
  const loops = new Loops();
  const open: { close(): void }[] = [];
  const stop = async () => {
    await Promise.all([loops.stop(), processes.stop()]);
    for (const each of open) each.close();
  };
  const guard = () => processes.assertAlive();
  const untilStarted = waiter(guard, async () => [`The logs are in ${folder}.`]);
  const host = { folder, tools, authority, processes, until: untilStarted };

  try {
    const admin = await startControlPlane(host, crds);
    const [api, cached] = [new Api(admin), new CachedApi(admin)];
    const vault = new Vault();
    const kubelet = new Kubelet(cached);
    const aggregatedApis = new AggregatedApis(cached, authority);
    const operator = new HumioOperator(cached, kubelet, authority);
    open.push(api, cached, aggregatedApis, operator);

    const [redisPort] = await Promise.all([
      startArgoCd(host, api, options.argoSettings ?? {}),
      hideUpstreamApplications(api, untilStarted),
      addNodes(api, options.nodePools ?? Object.values(NODE_LABELS)),
    ]);
    loops.start('scheduler', scheduler(cached));
    loops.start('kubelet', kubelet.pass);
    loops.start('load balancer', loadBalancer(cached));
    loops.start('cert-manager', certManager(cached, authority));
    loops.start('aggregated APIs', aggregatedApis.pass);
    loops.start('Strimzi', strimzi(cached, authority));
    loops.start('External Secrets', externalSecrets(cached, vault));
    loops.start('upstream Applications', upstreamApplications(cached));
    loops.start('humio-operator', operator.pass);

    const kubeconfig = writeKubeconfig(join(folder, 'admin.kubeconfig'), admin, name);
    const until = waiter(guard, async () => [...loops.problems, ...(await argo.troubles()), ...(await troubles(api))]);
    const argo: ArgoCd = new ArgoCd(api, until, redisPort);
    return {
      name,
      api,
      kubeconfig,
      argo,
      kubelet,
      vault,
      problems: loops.problems,
      until,
      stop,
      freeze() {
        processes.signal('SIGSTOP');
        return () => processes.signal('SIGCONT');
      },
      kubectl: (args, input) => mustRun([tools.kubectl, `--kubeconfig=${kubeconfig}`, ...args], { cwd: folder, input }),
      async kubeconfigOf(pod) {
        const file = join(folder, `${pod.metadata.uid}.kubeconfig`);
        return writeKubeconfig(file, await credentialsOf(api, pod), name, pod.metadata.namespace);
      },
      async readyEndpoints(service, namespace) {
        const slices = await cached.list('EndpointSlice', namespace, { 'kubernetes.io/service-name': service });
        const endpoints = slices.flatMap((slice) => slice.endpoints ?? []);
        return endpoints.filter(({ conditions }) => conditions.ready).map(({ targetRef }) => targetRef.name);
      },
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function troubles(api: Api): Promise<string[]> {
  const pods = (await api.list('Pod')).filter((pod) => !isReady(pod));
  const why = (pod: KubeObject) =>
    conditionOf(pod, 'PodScheduled')?.message ??
    pod.status.containerStatuses?.[0].state.waiting?.message ??
    'not ready';
  const warnings = (await api.list('Event')).filter((event) => event.type === 'Warning');
  const clusters = await api.list('HumioCluster');
  return [
    ...pods.map((pod) => `Pod ${pod.metadata.name}: ${why(pod)}`),
    ...clusters.map(({ metadata, status }) => `HumioCluster ${metadata.name}: ${JSON.stringify(status ?? {})}`),
    ...new Set(warnings.map(({ involvedObject, message }) => `Event on ${involvedObject.name}: ${message}`)),
  ];
}
