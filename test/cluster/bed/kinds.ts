export interface KindInfo {
  readonly apiVersion: string;
  readonly plural: string;
  readonly namespaced: boolean;
}

const namespaced = (apiVersion: string, plural: string): KindInfo => ({ apiVersion, plural, namespaced: true });
const clusterWide = (apiVersion: string, plural: string): KindInfo => ({ apiVersion, plural, namespaced: false });

/** The kinds that exist in a bed only because it installs a CRD for them. */
export const customKinds = {
  Application: namespaced('argoproj.io/v1alpha1', 'applications'),
  AppProject: namespaced('argoproj.io/v1alpha1', 'appprojects'),
  Certificate: namespaced('cert-manager.io/v1', 'certificates'),
  ClusterIssuer: clusterWide('cert-manager.io/v1', 'clusterissuers'),
  ClusterSecretStore: clusterWide('external-secrets.io/v1', 'clustersecretstores'),
  ExternalSecret: namespaced('external-secrets.io/v1', 'externalsecrets'),
  HumioBootstrapToken: namespaced('core.humio.com/v1alpha1', 'humiobootstraptokens'),
  HumioCluster: namespaced('core.humio.com/v1alpha1', 'humioclusters'),
  Issuer: namespaced('cert-manager.io/v1', 'issuers'),
  Kafka: namespaced('kafka.strimzi.io/v1', 'kafkas'),
  KafkaNodePool: namespaced('kafka.strimzi.io/v1', 'kafkanodepools'),
  SecretStore: namespaced('external-secrets.io/v1', 'secretstores'),
};

export const kinds = {
  ...customKinds,
  APIService: clusterWide('apiregistration.k8s.io/v1', 'apiservices'),
  ClusterRole: clusterWide('rbac.authorization.k8s.io/v1', 'clusterroles'),
  ClusterRoleBinding: clusterWide('rbac.authorization.k8s.io/v1', 'clusterrolebindings'),
  ConfigMap: namespaced('v1', 'configmaps'),
  CustomResourceDefinition: clusterWide('apiextensions.k8s.io/v1', 'customresourcedefinitions'),
  DaemonSet: namespaced('apps/v1', 'daemonsets'),
  Deployment: namespaced('apps/v1', 'deployments'),
  EndpointSlice: namespaced('discovery.k8s.io/v1', 'endpointslices'),
  Event: namespaced('v1', 'events'),
  Ingress: namespaced('networking.k8s.io/v1', 'ingresses'),
  Lease: namespaced('coordination.k8s.io/v1', 'leases'),
  MutatingAdmissionPolicy: clusterWide('admissionregistration.k8s.io/v1beta1', 'mutatingadmissionpolicies'),
  MutatingAdmissionPolicyBinding: clusterWide(
    'admissionregistration.k8s.io/v1beta1',
    'mutatingadmissionpolicybindings',
  ),
  Namespace: clusterWide('v1', 'namespaces'),
  Node: clusterWide('v1', 'nodes'),
  PersistentVolumeClaim: namespaced('v1', 'persistentvolumeclaims'),
  Pod: namespaced('v1', 'pods'),
  PodDisruptionBudget: namespaced('policy/v1', 'poddisruptionbudgets'),
  Role: namespaced('rbac.authorization.k8s.io/v1', 'roles'),
  RoleBinding: namespaced('rbac.authorization.k8s.io/v1', 'rolebindings'),
  Secret: namespaced('v1', 'secrets'),
  SelfSubjectAccessReview: clusterWide('authorization.k8s.io/v1', 'selfsubjectaccessreviews'),
  Service: namespaced('v1', 'services'),
  ServiceAccount: namespaced('v1', 'serviceaccounts'),
};

export type Kind = keyof typeof kinds;

export function collectionPath(kind: Kind, namespace?: string): string {
  const { apiVersion, plural, namespaced } = kinds[kind];
  const scope = namespaced && namespace ? `/namespaces/${namespace}` : '';
  return `/${apiVersion === 'v1' ? 'api' : 'apis'}/${apiVersion}${scope}/${plural}`;
}
