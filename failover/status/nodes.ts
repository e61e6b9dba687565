// A node pool's new shape reaches only new nodes, so a finished apply does not show that a bigger pod can be scheduled.
import { recordAt, valueAt } from '../../model/json.js';
import { LABELS } from '../../model/names.js';
import { NODE_LABELS } from '../../model/nodes.js';
import type { Site } from '../../model/site.js';
import { isReady, type KubeObject } from '../clients/kubernetes.js';
import { allOf, fail, ok, type Verdict } from './verdict.js';

const GI = 2 ** 30;
const SUFFIXES: Readonly<Record<string, number>> = {
  '': 1,
  m: 1e-3,
  k: 1e3,
  M: 1e6,
  G: 1e9,
  T: 1e12,
  Ki: 2 ** 10,
  Mi: 2 ** 20,
  Gi: GI,
  Ti: 2 ** 40,
};

/** A Kubernetes quantity. What cannot be read is NaN, which holds nothing and fits nowhere. */
function quantityAt(object: unknown, path: string): number {
  const [, digits, suffix = ''] = /^([\d.]+)([A-Za-z]*)$/.exec(String(valueAt(object, path))) ?? [];
  return Number(digits) * (SUFFIXES[suffix] ?? NaN);
}

function holding(nodes: readonly KubeObject[], label: string, cpu: number, memory: number): KubeObject[] {
  return nodes.filter(
    (node) =>
      recordAt(node, 'metadata.labels')[LABELS.node] === label &&
      isReady(node) &&
      valueAt(node, 'spec.unschedulable') !== true &&
      quantityAt(node, 'status.allocatable.cpu') >= cpu &&
      quantityAt(node, 'status.allocatable.memory') >= memory,
  );
}

/** Whether the pod that a standby's live HumioCluster asks for has a node to go to. */
export function roomVerdict(humio: KubeObject | undefined, nodes: readonly KubeObject[]): Verdict {
  const [cpu, memory] = [
    quantityAt(humio, 'spec.resources.requests.cpu'),
    quantityAt(humio, 'spec.resources.requests.memory'),
  ];
  const found = holding(nodes, NODE_LABELS.digest, cpu, memory).length;
  const pod = `its pod (${cpu} CPUs, ${memory / GI} GiB)`;
  return found > 0
    ? ok(`Ready digest nodes that hold ${pod}: ${found}.`)
    : fail(`No ready digest node holds ${pod}. Apply infra/site, and replace the nodes of the old shape.`);
}

/** Whether the cluster has the nodes that the working tree's pods need. Local disks come with OCPUs, so those count too. */
export function nodesFitVerdict({ nodePools }: Site, nodes: readonly KubeObject[]): Verdict {
  return allOf(
    nodePools.flatMap(({ role, label, ocpus, holds, built }) => {
      if (!holds || !built) return [];
      const found = holding(nodes, label, holds.cpu, holds.memoryGi * GI).filter(
        (node) => quantityAt(node, 'status.capacity.cpu') >= 2 * ocpus,
      ).length;
      return (found >= holds.count ? ok : fail)(
        `${found} ready ${role} nodes are large enough, of ${holds.count} needed.`,
      );
    }),
  );
}
