// The engine's reads and writes in its own cluster. charts/failover.ts grants exactly these.
import { parseSettings, SETTINGS_CONFIG_MAP, SETTINGS_KEY } from '../../model/failover-settings.js';
import { recordAt, textAt } from '../../model/json.js';
import { reasonOf } from '../../model/problem.js';
import type { Operator } from '../engine/observation.js';
import { Conflict, type FactReaders, type Ports } from '../engine/ports.js';
import { formatProgress, parseProgress } from '../engine/progress.js';
import { isMissing } from './http.js';
import { countAt, inNamespace, isReady, type Connection, type Kind, type KubeObject } from './kubernetes.js';

export const COOLDOWN_ANNOTATION = 'logscale.dr/last-failover-epoch';
export const PROGRESS_KEY = 'progress.json';

type Reads = 'settings' | 'progress' | 'operator' | 'pods';
type Writes = 'saveProgress' | 'deleteTlsSecret' | 'startOperator';

export interface ClusterPorts extends Pick<Ports, Reads | Writes> {
  readonly facts: Pick<FactReaders, 'ingressReady' | 'certificateReady' | 'tlsUid'>;
}

export function clusterPorts(connection: Connection, namespace: string): ClusterPorts {
  const api = inNamespace(connection, namespace);
  async function existing(kind: Kind, name: string): Promise<KubeObject> {
    const object = await api.get(kind, name);
    if (object) return object;
    throw new Error(`${kind} ${namespace}/${name} does not exist. Let Argo CD sync it`);
  }

  return {
    settings: async () => {
      const map = await api.get('ConfigMap', SETTINGS_CONFIG_MAP);
      return map && parseSettings(entry(map, 'data', SETTINGS_KEY));
    },
    progress: async ({ objects }) => {
      const map = await existing('ConfigMap', objects.progress);
      const armedAt = Date.parse(textAt(map, 'metadata.creationTimestamp') ?? '');
      try {
        return { version: versionOf(map), armedAt, progress: parseProgress(entry(map, 'data', PROGRESS_KEY)) };
      } catch (cause) {
        const fix = `Remove its ${PROGRESS_KEY} key; a standby that has started will then count as spent`;
        throw new Error(`ConfigMap ${objects.progress} cannot be read: ${reasonOf(cause)}. ${fix}`, { cause });
      }
    },
    operator: async ({ objects }) => operatorOf(await existing('Deployment', objects.operator)),
    pods: async ({ objects }) => {
      const pods = await api.list('Pod', objects.podSelector);
      return { total: pods.length, ready: pods.filter(isReady).length };
    },
    facts: {
      ingressReady: async ({ objects }) => {
        const ingress = inNamespace(connection, objects.ingressNamespace);
        return countAt(await ingress.get('Deployment', objects.ingressController), 'status.readyReplicas') > 0;
      },
      certificateReady: async ({ objects: { certificate } }) =>
        certificate === undefined || isReady(await api.get('Certificate', certificate)),
      tlsUid: async ({ objects }) => textAt(await api.get('Secret', objects.internalTlsSecret), 'metadata.uid') ?? null,
    },

    saveProgress: ({ objects }, version, progress) =>
      api.patch('ConfigMap', objects.progress, version, { data: { [PROGRESS_KEY]: formatProgress(progress) } }),
    deleteTlsSecret: ({ objects }, uid) =>
      api.delete('Secret', objects.internalTlsSecret, uid).catch((thrown: unknown) => {
        // Gone, or made again since: either way the stale one is out of the way.
        if (!isMissing(thrown) && !(thrown instanceof Conflict)) throw thrown;
      }),
    startOperator: ({ objects }, version, epoch) =>
      api.patch('Deployment', objects.operator, version, {
        metadata: { annotations: { [COOLDOWN_ANNOTATION]: String(epoch) } },
        spec: { replicas: 1 },
      }),
  };
}

export function operatorOf(deployment: KubeObject): Operator {
  const epoch = Number.parseFloat(entry(deployment, 'metadata.annotations', COOLDOWN_ANNOTATION) ?? '');
  return {
    version: versionOf(deployment),
    replicas: countAt(deployment, 'spec.replicas'),
    lastFailoverEpoch: Number.isFinite(epoch) ? epoch : undefined,
  };
}

const versionOf = (object: KubeObject): string => textAt(object, 'metadata.resourceVersion') ?? '';

/** One value of a map whose keys may hold dots. */
export function entry(object: unknown, path: string, key: string): string | undefined {
  const value = recordAt(object, path)[key];
  return typeof value === 'string' ? value : undefined;
}
