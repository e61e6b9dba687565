import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { NAMESPACES } from '../model/names.js';
import type { Site } from '../model/site.js';
import { NEVER_REMOVED } from './sync.js';

type Level = 'restricted' | 'baseline' | 'privileged';

/** Each namespace with the tightest Pod Security level that its pods can meet. */
export function namespaces(chart: Chart, site: Site): void {
  const namespace = (name: string, enforce: Level, warn = enforce): void => {
    const labels = { 'pod-security.kubernetes.io/enforce': enforce, 'pod-security.kubernetes.io/warn': warn };
    new k8s.KubeNamespace(chart, name, { metadata: { name, labels, annotations: NEVER_REMOVED } });
  };
  // The operator gives LogScale SYS_NICE, which even the baseline level refuses.
  namespace(NAMESPACES.logscale, 'privileged', 'restricted');
  namespace(NAMESPACES.ingress, 'restricted');
  namespace(NAMESPACES.certificates, 'restricted');
  if (site.kafka.brokers) namespace(NAMESPACES.strimzi, 'baseline');
  if (site.values.secrets.source === 'vault') namespace(NAMESPACES.externalSecrets, 'restricted');
  if (site.localDisks) namespace(NAMESPACES.disks, 'privileged');
}
