import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { NAMES, NAMESPACES } from '../model/names.js';
import type { Site } from '../model/site.js';
import { allow, grant, grantClusterWide, MANAGE, READ, serviceAccount } from './rbac.js';
import { controller, flags, fromField, httpProbes, resources } from './workload.js';

const RBAC = 'rbac.authorization.k8s.io';

/** Rendered here because upstream's chart cannot say 0 replicas, and 0 is what keeps a standby asleep. */
export function humioOperator(chart: Chart, site: Site): void {
  const account = serviceAccount(chart, NAMES.operator);
  grant(
    chart,
    NAMES.operator,
    [account],
    [
      allow(MANAGE, 'core.humio.com', ['*']),
      allow(MANAGE, '', ['pods', 'pods/exec', 'services', 'services/finalizers', 'endpoints', 'events']),
      allow(MANAGE, '', ['configmaps', 'secrets', 'serviceaccounts', 'persistentvolumeclaims']),
      allow(MANAGE, 'apps', ['deployments']),
      allow(READ, 'apps', ['replicasets']),
      allow(MANAGE, 'autoscaling', ['horizontalpodautoscalers']),
      allow(MANAGE, 'cert-manager.io', ['certificates', 'issuers']),
      allow(MANAGE, 'networking.k8s.io', ['ingresses']),
      allow(MANAGE, 'policy', ['poddisruptionbudgets']),
      allow(MANAGE, RBAC, ['roles', 'rolebindings']),
    ],
  );
  // It lets each pool's init container read its node's zone, through a ClusterRole of its own making.
  grantClusterWide(
    chart,
    `${NAMESPACES.logscale}-${NAMES.operator}`,
    [account],
    [allow(READ, '', ['nodes', 'persistentvolumes']), allow(MANAGE, RBAC, ['clusterroles', 'clusterrolebindings'])],
  );

  controller(chart, site, NAMES.operator, {
    account,
    replicas: site.state.operatorReplicas,
    container: {
      image: site.values.images.humioOperator,
      command: ['/manager'],
      args: flags({ 'metrics-bind-address': ':8080', 'metrics-secure': 'false', loglevel: 'INFO' }),
      env: [
        { name: 'WATCH_NAMESPACE', value: NAMESPACES.logscale },
        // Without it the operator turns TLS off, and says nothing.
        { name: 'USE_CERTMANAGER', value: 'true' },
        { name: 'OPERATOR_NAME', value: NAMES.operator },
        fromField('POD_NAME', 'metadata.name'),
      ],
      ports: [{ name: 'metrics', containerPort: 8080 }],
      ...httpProbes(8081, { ready: '/readyz' }),
      resources: resources('250m', '200Mi', '750Mi'),
      volumeMounts: [{ name: 'packages', mountPath: '/tmp/packages' }],
    },
    pod: { volumes: [{ name: 'packages', emptyDir: { sizeLimit: k8s.Quantity.fromString('1Gi') } }] },
  });
}
