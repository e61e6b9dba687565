// What a person's failover needs to know of the other site's cluster, which may well be dead.
import { logscalePodSelector } from '../model/failover.js';
import { NAMESPACES } from '../model/names.js';
import type { Site } from '../model/site.js';
import { inNamespace } from './clients/kubernetes.js';
import { stop, wait, type Decision } from './engine/decision.js';
import { orError } from './engine/engine.js';
import { podCount } from './engine/wording.js';
import type { Session } from './session.js';

export interface PeerPods {
  readonly count: number;
  /** In the working tree or in the cluster. */
  readonly fenced: boolean;
  /** A stopping pod is still uploading, and a snapshot chosen before it has finished would miss its last events. */
  readonly drain: () => Promise<Decision>;
}

export async function readPeerPods(session: Session, peer: Site): Promise<PeerPods> {
  const api = inNamespace(await session.connect(peer), NAMESPACES.logscale);
  const countPods = async (): Promise<number> => (await api.list('Pod', logscalePodSelector(peer))).length;
  const [count, humio] = await Promise.all([countPods(), api.get('HumioCluster', peer.clusterName)]);
  async function drain(): Promise<Decision> {
    const left = await orError(countPods());
    if (left instanceof Error) return wait('unreadable', `Cannot count ${peer.name}'s pods: ${left.message}.`);
    if (left === 0) return stop('peer-stopped', `${peer.name} has stopped.`);
    return wait('peer-stopping', `${peer.name} still has ${podCount(left)}. If its nodes are dead, give --no-wait.`);
  }
  return { count, fenced: !humio || peer.state.logscale === 'absent', drain };
}
