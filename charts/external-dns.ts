import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { NAMES, NAMESPACES } from '../model/names.js';
import { zoneCompartment, type BuiltSite, type Pair } from '../model/site.js';
import { allow, grant, grantClusterWide, READ, serviceAccount } from './rbac.js';
import { controller, flags, httpProbes, resources } from './workload.js';
import { toYaml } from './yaml.js';

const name = NAMES.externalDns;
/** Upstream has changed its default, and ignores any other prefix without a word, so we always name it. */
const PREFIX = 'external-dns.alpha.kubernetes.io/';

/** For the balancer's Service. The target is given because the Service's first address may be the private one. */
export function publishedAs({ publishedNames, infra }: BuiltSite): Record<string, string> {
  if (publishedNames.length === 0) return {};
  return { [`${PREFIX}hostname`]: publishedNames.join(','), [`${PREFIX}target`]: infra.loadBalancerIp };
}

/** Publishes this site's own host name. The global name belongs to the steering policy. */
export function externalDns(chart: Chart, site: BuiltSite, pair: Pair): void {
  const account = serviceAccount(chart, name);
  grant(
    chart,
    name,
    [account],
    [allow(READ, '', ['services', 'pods']), allow(READ, 'discovery.k8s.io', ['endpointslices'])],
  );
  grantClusterWide(chart, name, [account], [allow(['list', 'watch'], '', ['nodes'])]);

  const settings = {
    auth: { region: site.region, useWorkloadIdentity: true },
    compartment: zoneCompartment(pair, site),
  };
  new k8s.KubeConfigMap(chart, 'settings', { metadata: { name }, data: { 'oci.yaml': toYaml(settings) } });

  controller(chart, site, name, {
    account,
    runAs: { user: 65532, group: 65532 },
    container: {
      image: site.values.images.externalDns,
      args: flags({
        provider: 'oci',
        'oci-config-file': '/etc/external-dns/oci.yaml',
        source: 'service',
        'service-type-filter': 'LoadBalancer',
        namespace: NAMESPACES.ingress,
        'annotation-prefix': PREFIX,
        'domain-filter': site.values.dns.zone,
        'exclude-domains': pair.globalFqdn,
        policy: 'upsert-only',
        registry: 'txt',
        'txt-owner-id': site.clusterName,
      }),
      ports: [{ name: 'metrics', containerPort: 7979 }],
      ...httpProbes(7979),
      resources: resources('10m', '64Mi', '256Mi'),
      volumeMounts: [{ name: 'settings', mountPath: '/etc/external-dns', readOnly: true }],
    },
    pod: { volumes: [{ name: 'settings', configMap: { name } }] },
  });
}
