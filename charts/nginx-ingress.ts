import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { NAMES, NAMESPACES } from '../model/names.js';
import { ingressNodes } from '../model/nodes.js';
import type { BuiltSite, Pair } from '../model/site.js';
import { loadBalancer } from './load-balancer.js';
import { HOSTNAME, nodeSelector, spreadOver } from './placement.js';
import { allow, grant, grantClusterWide, READ, serviceAccount } from './rbac.js';
import { controller, flags, fromField, httpProbes, podLabels, resources } from './workload.js';

const name = NAMES.ingressController;
const CONTROLLER_CLASS = 'k8s.io/ingress-nginx';
const LEASE = 'nginx-ingress-leader';

/** Without upstream's admission webhook, which has been its worst attack surface; `synth` checks our Ingress instead. */
export function nginxIngress(chart: Chart, site: BuiltSite, pair: Pair): void {
  const nodes = ingressNodes(site.nodePools);
  const account = serviceAccount(chart, name);
  grantClusterWide(
    chart,
    name,
    [account],
    [
      allow(['list', 'watch'], '', ['configmaps', 'endpoints', 'namespaces', 'pods', 'secrets']),
      allow(READ, '', ['nodes', 'services']),
      allow(['create', 'patch'], '', ['events']),
      allow(['list', 'watch'], 'coordination.k8s.io', ['leases']),
      allow(READ, 'discovery.k8s.io', ['endpointslices']),
      allow(READ, 'networking.k8s.io', ['ingresses', 'ingressclasses']),
      allow(['update'], 'networking.k8s.io', ['ingresses/status']),
    ],
  );
  grant(
    chart,
    name,
    [account],
    [
      allow(['get'], '', ['configmaps', 'endpoints', 'namespaces', 'pods', 'secrets']),
      allow(['create'], 'coordination.k8s.io', ['leases']),
      allow(['get', 'update'], 'coordination.k8s.io', ['leases'], [LEASE]),
    ],
  );

  new k8s.KubeIngressClass(chart, 'class', {
    metadata: { name: NAMES.ingressClass },
    spec: { controller: CONTROLLER_CLASS },
  });
  new k8s.KubeConfigMap(chart, 'settings', {
    metadata: { name },
    data: { 'allow-snippet-annotations': 'false', 'ssl-protocols': 'TLSv1.2 TLSv1.3' },
  });

  controller(chart, site, name, {
    account,
    replicas: nodes.count,
    strategy: { type: 'RollingUpdate' },
    runAs: { user: 101, group: 82 },
    container: {
      image: site.values.images.nginx,
      args: [
        '/nginx-ingress-controller',
        ...flags({
          'publish-service': `${NAMESPACES.ingress}/${name}`,
          configmap: `${NAMESPACES.ingress}/${name}`,
          'election-id': LEASE,
          'controller-class': CONTROLLER_CLASS,
          'ingress-class': NAMES.ingressClass,
        }),
      ],
      env: [
        fromField('POD_NAME', 'metadata.name'),
        fromField('POD_NAMESPACE', 'metadata.namespace'),
        { name: 'LD_PRELOAD', value: '/usr/local/lib/libmimalloc.so' },
      ],
      ports: [
        { name: 'http', containerPort: 80 },
        { name: 'https', containerPort: 443 },
      ],
      ...httpProbes(10254),
      lifecycle: { preStop: { exec: { command: ['/wait-shutdown'] } } },
      resources: resources('250m', '256Mi', '4Gi'),
      // nginx writes its configuration and certificates into the image's own folders.
      securityContext: { readOnlyRootFilesystem: false, capabilities: { drop: ['ALL'], add: ['NET_BIND_SERVICE'] } },
    },
    pod: {
      nodeSelector: nodeSelector(nodes.role),
      topologySpreadConstraints: spreadOver(HOSTNAME, podLabels(name)),
      terminationGracePeriodSeconds: 300,
    },
  });
  new k8s.KubePodDisruptionBudget(chart, 'budget', {
    metadata: { name },
    spec: { maxUnavailable: k8s.IntOrString.fromNumber(1), selector: { matchLabels: podLabels(name) } },
  });
  loadBalancer(chart, site, pair, nodes);
}
