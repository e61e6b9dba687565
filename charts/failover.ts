import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { SETTINGS_CONFIG_MAP, SETTINGS_KEY, WATCHER_PORT } from '../model/failover-settings.js';
import { failoverImage, failoverSettings } from '../model/failover.js';
import { NAMES } from '../model/names.js';
import { REGISTRY_SECRET } from '../model/secrets.js';
import type { BuiltSite, Pair } from '../model/site.js';
import { allow, bind, grant, serviceAccount } from './rbac.js';
import { controller, fromField, httpProbes, pullSecrets, resources } from './workload.js';

/** A standby's failover: its settings and progress, what it may do in this cluster, and the watcher. */
export function failover(chart: Chart, site: BuiltSite, pair: Pair): void {
  const settings = failoverSettings(site, pair);
  const { objects } = settings;
  new k8s.KubeConfigMap(chart, 'settings', {
    metadata: { name: SETTINGS_CONFIG_MAP },
    data: { [SETTINGS_KEY]: `${JSON.stringify(settings, null, 2)}\n` },
  });
  // Git gives it no data, so Argo CD has none to put back. Its name holds the generation.
  new k8s.KubeConfigMap(chart, 'progress', { metadata: { name: objects.progress } });

  const account = serviceAccount(chart, NAMES.watcher);
  const { functionId, dynamicGroupId } = pair.infra?.functions.get(site.name) ?? {};
  const subjects = [
    account,
    ...(functionId ? [{ kind: 'User', name: functionId }] : []),
    ...(dynamicGroupId ? [{ kind: 'Group', name: dynamicGroupId }] : []),
  ];
  grant(chart, NAMES.failoverRole, subjects, [
    allow(['get'], '', ['configmaps'], [SETTINGS_CONFIG_MAP]),
    allow(['get', 'patch'], '', ['configmaps'], [objects.progress]),
    allow(['get', 'patch'], 'apps', ['deployments'], [objects.operator]),
    // It is read for its UID, so that only the stale one can be deleted.
    allow(['get', 'delete'], '', ['secrets'], [objects.internalTlsSecret]),
    // The operator names its pods at random.
    allow(['list'], '', ['pods']),
    ...(objects.certificate ? [allow(['get'], 'cert-manager.io', ['certificates'], [objects.certificate])] : []),
  ]);
  const ingressRole = { name: `${NAMES.failoverRole}-ingress`, namespace: objects.ingressNamespace };
  new k8s.KubeRole(chart, 'ingress-role', {
    metadata: ingressRole,
    rules: [allow(['get'], 'apps', ['deployments'], [objects.ingressController])],
  });
  bind(chart, ingressRole, subjects, ingressRole.name);

  if (site.triggers.includes('watcher')) watcher(chart, site, account);
}

function watcher(chart: Chart, site: BuiltSite, account: k8s.Subject): void {
  const ownRegistry = site.values.failover.image ? undefined : [{ name: REGISTRY_SECRET }];
  controller(chart, site, NAMES.watcher, {
    account,
    // Two watchers at once are safe, and none is not.
    strategy: { type: 'RollingUpdate' },
    container: {
      image: failoverImage(site),
      args: ['watch'],
      env: [fromField('LOGSCALE_DR_NAMESPACE', 'metadata.namespace')],
      ports: [{ name: 'metrics', containerPort: WATCHER_PORT }],
      resources: resources('20m', '128Mi', '256Mi'),
      ...httpProbes(WATCHER_PORT, { ready: '/readyz' }),
    },
    pod: { imagePullSecrets: ownRegistry ?? pullSecrets(site) },
  });
}
