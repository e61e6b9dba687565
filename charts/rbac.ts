import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';

export const READ = ['get', 'list', 'watch'];
export const MANAGE = [...READ, 'create', 'update', 'patch', 'delete'];

const RBAC_GROUP = 'rbac.authorization.k8s.io';

/** `group` is empty for the core API. */
export function allow(verbs: string[], group: string, resources: string[], resourceNames?: string[]): k8s.PolicyRule {
  return { apiGroups: [group], resources, resourceNames, verbs };
}

export function serviceAccount(chart: Chart, name: string): k8s.Subject {
  new k8s.KubeServiceAccount(chart, `account-${name}`, { metadata: { name } });
  return { kind: 'ServiceAccount', name, namespace: chart.namespace };
}

/** A Role in the chart's namespace and its binding, both called `name`. */
export function grant(chart: Chart, name: string, subjects: k8s.Subject[], rules: k8s.PolicyRule[]): void {
  new k8s.KubeRole(chart, `role-${name}`, { metadata: { name }, rules });
  bind(chart, { name }, subjects, name);
}

export function grantClusterWide(chart: Chart, name: string, subjects: k8s.Subject[], rules: k8s.PolicyRule[]): void {
  new k8s.KubeClusterRole(chart, `cluster-role-${name}`, { metadata: { name }, rules });
  bindClusterWide(chart, name, subjects, name);
}

export function bind(chart: Chart, metadata: k8s.ObjectMeta, subjects: k8s.Subject[], role: string): void {
  const roleRef = { apiGroup: RBAC_GROUP, kind: 'Role', name: role };
  new k8s.KubeRoleBinding(chart, `binding-${metadata.name}`, { metadata, roleRef, subjects });
}

export function bindClusterWide(chart: Chart, name: string, subjects: k8s.Subject[], role: string): void {
  const roleRef = { apiGroup: RBAC_GROUP, kind: 'ClusterRole', name: role };
  new k8s.KubeClusterRoleBinding(chart, `cluster-binding-${name}`, { metadata: { name }, roleRef, subjects });
}
