import type { Chart } from 'cdk8s';
import { AppProject } from '../../imports/argoproj.io.js';
import { groupOf } from '../../model/kind.js';
import type { Manifest } from '../../model/manifest.js';
import { NAMES, NAMESPACES } from '../../model/names.js';
import type { Site } from '../../model/site.js';
import { inWave, NEVER_REMOVED } from '../sync.js';

export const IN_CLUSTER = 'https://kubernetes.default.svc';

// What we and the upstream charts make in any state. These are not read off the rendered objects, because Argo CD
// cannot prune a kind that the project no longer allows: a fence would leave the HumioCluster running.
const CLUSTER_KINDS = {
  '': ['Namespace'],
  'admissionregistration.k8s.io': ['MutatingWebhookConfiguration', 'ValidatingWebhookConfiguration'],
  'apiextensions.k8s.io': ['CustomResourceDefinition'],
  'apiregistration.k8s.io': ['APIService'],
  'cert-manager.io': ['ClusterIssuer'],
  'external-secrets.io': ['ClusterSecretStore'],
  'networking.k8s.io': ['IngressClass'],
  'rbac.authorization.k8s.io': ['ClusterRole', 'ClusterRoleBinding'],
  'scheduling.k8s.io': ['PriorityClass'],
  'storage.k8s.io': ['CSIDriver', 'StorageClass'],
};
// Pod and ReplicaSet are here only because Argo CD hides the kinds that a project does not allow.
const NAMESPACED_KINDS = {
  '': ['ConfigMap', 'Pod', 'Secret', 'Service', 'ServiceAccount'],
  apps: ['DaemonSet', 'Deployment', 'ReplicaSet'],
  'argoproj.io': ['AppProject', 'Application'],
  'cert-manager.io': ['Certificate', 'Issuer'],
  'core.humio.com': ['HumioCluster'],
  'external-secrets.io': ['ExternalSecret'],
  'kafka.strimzi.io': ['Kafka', 'KafkaNodePool'],
  'networking.k8s.io': ['Ingress', 'NetworkPolicy'],
  policy: ['PodDisruptionBudget'],
  'rbac.authorization.k8s.io': ['Role', 'RoleBinding'],
};

/** Allows exactly our repositories, namespaces and kinds, and whatever more the user's own charts render. */
export function appProject(chart: Chart, site: Site, repositories: string[], manifests: readonly Manifest[]): void {
  const allowed = (table: Record<string, string[]>, namespaced: boolean): { group: string; kind: string }[] => {
    const ours = Object.entries(table).flatMap(([group, kinds]) => kinds.map((kind) => ({ group, kind })));
    const rendered = manifests
      .filter(({ metadata }) => (metadata.namespace !== undefined) === namespaced)
      .map(({ apiVersion, kind }) => ({ group: groupOf(apiVersion), kind }));
    return [...new Map([...ours, ...rendered].map((entry) => [`${entry.group}/${entry.kind}`, entry])).values()];
  };
  const namespaces = new Set([
    site.values.argocd.namespace,
    ...Object.values(NAMESPACES),
    // For one RoleBinding, which lets the DNS webhook authenticate its callers.
    'kube-system',
    ...manifests.flatMap(({ metadata }) => metadata.namespace ?? []),
  ]);
  new AppProject(chart, 'project', {
    metadata: { name: NAMES.project, annotations: { ...inWave(-1), ...NEVER_REMOVED } },
    spec: {
      description: `LogScale on ${site.clusterName}`,
      sourceRepos: [...new Set(repositories)],
      destinations: [...namespaces].map((namespace) => ({ server: IN_CLUSTER, namespace })),
      clusterResourceWhitelist: allowed(CLUSTER_KINDS, false),
      namespaceResourceWhitelist: allowed(NAMESPACED_KINDS, true),
    },
  });
}
