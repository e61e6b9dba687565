import type { Chart } from 'cdk8s';
import { NAMES } from '../model/names.js';
import type { BuiltSite, Pair } from '../model/site.js';
import { allow, grant, serviceAccount } from './rbac.js';

/** What a failover may do in this cluster, and who may do it. */
export function failover(chart: Chart, site: BuiltSite, pair: Pair): void {
  const { functionId, dynamicGroupId } = pair.infra?.functions.get(site.name) ?? {};
  const subjects = [
    serviceAccount(chart, NAMES.watcher),
    ...(functionId ? [{ kind: 'User', name: functionId }] : []),
    ...(dynamicGroupId ? [{ kind: 'Group', name: dynamicGroupId }] : []),
  ];
  grant(chart, NAMES.failoverRole, subjects, [
    allow(['get', 'patch'], 'apps', ['deployments'], [NAMES.operator]),
    allow(['delete'], '', ['secrets'], [site.names.internalTlsSecret]),
    allow(['list'], '', ['pods']),
  ]);
}
