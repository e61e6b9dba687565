import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { LABELS, NAMES } from '../model/names.js';
import type { NodePool } from '../model/nodes.js';
import { balancerAllowList, type BuiltSite, type Pair } from '../model/site.js';
import { publishedAs } from './external-dns.js';
import { NEVER_REMOVED } from './sync.js';
import { podLabels, servicePort } from './workload.js';

const OCI = 'oci.oraclecloud.com';
const CLASSIC = 'service.beta.kubernetes.io/oci-load-balancer';
const NETWORK = 'oci-network-load-balancer.oraclecloud.com';

/** The Service that OCI turns into the site's public balancer, at the address that the steering policy knows. */
export function loadBalancer(chart: Chart, site: BuiltSite, pair: Pair, backEnds: NodePool): void {
  const { type, minMbps, maxMbps } = site.values.network.loadBalancer;
  const { loadBalancerIp, loadBalancerSubnetId, loadBalancerNsgId } = site.infra;
  const nodes = `${LABELS.node}=${backEnds.label}`;

  // Left to manage the security lists, OCI opens the listeners to 0.0.0.0/0, past the security group's allow-list.
  const settings = {
    lb: {
      [`${CLASSIC}-security-list-management-mode`]: 'None',
      [`${CLASSIC}-subnet1`]: loadBalancerSubnetId,
      [`${CLASSIC}-shape`]: 'flexible',
      [`${CLASSIC}-shape-flex-min`]: String(minMbps),
      [`${CLASSIC}-shape-flex-max`]: String(maxMbps),
      [`${CLASSIC}-backend-protocol`]: 'TCP',
      [`${OCI}/oci-network-security-groups`]: loadBalancerNsgId,
      [`${OCI}/node-label-selector`]: nodes,
    },
    nlb: {
      [`${NETWORK}/security-list-management-mode`]: 'None',
      [`${NETWORK}/subnet`]: loadBalancerSubnetId,
      [`${NETWORK}/oci-network-security-groups`]: loadBalancerNsgId,
      [`${NETWORK}/node-label-selector`]: nodes,
      [`${NETWORK}/is-preserve-source`]: 'true',
    },
  };

  new k8s.KubeService(chart, 'balancer', {
    metadata: {
      name: NAMES.ingressController,
      annotations: {
        ...NEVER_REMOVED,
        ...publishedAs(site),
        ...settings[type],
        [`${OCI}/load-balancer-type`]: type,
        [`${OCI}/security-rule-management-mode`]: 'None',
        [`${OCI}/reserved-ips`]: loadBalancerIp,
      },
    },
    spec: {
      type: 'LoadBalancer',
      // OKE reads the annotation; the open-source cloud controller knows only this field.
      loadBalancerIp,
      loadBalancerSourceRanges: balancerAllowList(pair, site),
      externalTrafficPolicy: 'Local',
      selector: podLabels(NAMES.ingressController),
      ports: [servicePort('http', 80), servicePort('https', 443)],
    },
  });
}
