import type { Api } from '../api.js';
import { each, type Pass } from '../loop.js';
import { condition, hasLabels, type KubeObject } from '../objects.js';

export const zoneLabel = 'topology.kubernetes.io/zone';

/** Enough for a pod of any size, since `status` compares the two. */
const room = { cpu: '96', memory: '600Gi' };

/** Makes one ready node in each of three zones for each pool. The pool's name is the nodes' `k8s-app` label. */
export async function addNodes(api: Api, pools: readonly string[]): Promise<void> {
  for (const pool of pools) {
    for (const zone of ['ad-1', 'ad-2', 'ad-3']) {
      const name = `${pool}-${zone}`;
      const platform = { 'kubernetes.io/os': 'linux', 'kubernetes.io/arch': 'amd64' };
      const labels = { ...platform, 'kubernetes.io/hostname': name, 'k8s-app': pool, [zoneLabel]: zone };
      const node: KubeObject = { kind: 'Node', metadata: { name, labels } };
      await api.create({
        ...node,
        status: { conditions: [condition(node, 'Ready', true)], capacity: room, allocatable: room },
      });
    }
  }
}

/** Binds a pod to the emptiest node that it may run on. Capacity, taints and anti-affinity are not modelled. */
export function scheduler(api: Api): Pass {
  return async () => {
    const pods = await api.list('Pod');
    const nodes = await api.list('Node');
    const taken = pods.map((pod) => pod.spec.nodeName);
    const load = (node: KubeObject) => taken.filter((name) => name === node.metadata.name).length;
    const unbound = pods.filter((pod) => !pod.spec.nodeName && !pod.metadata.deletionTimestamp);
    await each(unbound, async (pod) => {
      const [node] = nodes.filter((candidate) => fits(pod, candidate)).sort((a, b) => load(a) - load(b));
      if (!node) {
        const why = { reason: 'Unschedulable', message: 'no node matches its selector and affinity' };
        return api.setStatus(pod, { conditions: [condition(pod, 'PodScheduled', false, why)] });
      }
      taken.push(node.metadata.name);
      const { name, uid } = pod.metadata;
      return api.post(pod, 'binding', { metadata: { name, uid }, target: { kind: 'Node', name: node.metadata.name } });
    });
  };
}

function fits({ spec }: KubeObject, node: KubeObject): boolean {
  const terms = spec.affinity?.nodeAffinity?.requiredDuringSchedulingIgnoredDuringExecution?.nodeSelectorTerms ?? [{}];
  const matches = ({ matchExpressions = [], matchFields = [] }) =>
    matchExpressions.every((rule: any) => satisfies(node.metadata.labels?.[rule.key], rule)) &&
    matchFields.every((rule) => satisfies(node.metadata.name, rule));
  return !node.spec?.unschedulable && hasLabels(node, spec.nodeSelector ?? {}) && terms.some(matches);
}

function satisfies(value: string | undefined, { operator, values }): boolean {
  if (operator === 'In') return values.includes(value);
  if (operator === 'NotIn') return !values.includes(value);
  if (operator === 'Exists') return value !== undefined;
  if (operator === 'DoesNotExist') return value === undefined;
  throw new Error(`the node selector operator ${operator} is not modelled`);
}
