import type { k8s } from 'cdk8s-plus-28';
import { LABELS } from '../model/names.js';
import { NODE_LABELS, type NodeRole } from '../model/nodes.js';
import type { Site } from '../model/site.js';

type Labels = Record<string, string>;

export const ZONE = 'topology.kubernetes.io/zone';
export const HOSTNAME = 'kubernetes.io/hostname';

export function nodeSelector(role: NodeRole): Labels {
  return { [LABELS.node]: NODE_LABELS[role] };
}

export function onNodes(...roles: NodeRole[]): k8s.Affinity {
  const matchExpressions = [
    { key: 'kubernetes.io/arch', operator: 'In', values: ['amd64'] },
    { key: 'kubernetes.io/os', operator: 'In', values: ['linux'] },
    { key: LABELS.node, operator: 'In', values: roles.map((role) => NODE_LABELS[role]) },
  ];
  return {
    nodeAffinity: { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms: [{ matchExpressions }] } },
  };
}

/** The node pools whose pods claim disks, whether or not they are built yet. */
export function onDataNodes(site: Site): k8s.Affinity {
  return onNodes(...site.nodePools.filter((pool) => pool.holds).map((pool) => pool.role));
}

export function onePerNode(role: NodeRole, matchLabels: Labels): k8s.Affinity {
  const term = { labelSelector: { matchLabels }, topologyKey: HOSTNAME };
  return { ...onNodes(role), podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [term] } };
}

/** A preference, so that a region with one availability domain, or one that has lost one, still schedules. */
export function spreadOver(topologyKey: string, matchLabels: Labels): k8s.TopologySpreadConstraint[] {
  return [{ topologyKey, maxSkew: 1, whenUnsatisfiable: 'ScheduleAnyway', labelSelector: { matchLabels } }];
}
