import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { Certificate } from '../imports/cert-manager.io.js';
import { LABELS, LOGSCALE_PORT, NAMES } from '../model/names.js';
import type { Site } from '../model/site.js';
import { servicePort } from './workload.js';

const INGEST_PREFIXES = ['/api/v1/ingest', '/services/collector', '/_bulk'];
const INGEST_BY_REPOSITORY = '/api/v[0-9]+/(dataspaces|repositories)/[^/]+/(ingest|logplex)(/|$)';

const NGINX_SETTINGS = {
  'backend-protocol': 'HTTPS',
  'use-regex': 'true',
  'ssl-redirect': 'true',
  'proxy-body-size': '512m',
  'proxy-buffering': 'off',
  'proxy-request-buffering': 'off',
  'proxy-read-timeout': '300',
  'proxy-send-timeout': '300',
  'proxy-next-upstream': 'error timeout http_502 http_503 http_504',
  // A query is polled on the pod that started it.
  affinity: 'cookie',
  'affinity-mode': 'balanced',
  'session-cookie-name': 'LSINGCOOKIE',
  'session-cookie-path': '/',
  'session-cookie-secure': 'true',
  'session-cookie-max-age': '86400',
  'session-cookie-change-on-failure': 'true',
};

export function routing(chart: Chart, site: Site): void {
  const backend = (role: 'ui' | 'ingest', name: string): k8s.IngressBackend => {
    const spec = { selector: selectorFor(site, role), ports: [servicePort('logscale-port', LOGSCALE_PORT)] };
    new k8s.KubeService(chart, role, { metadata: { name }, spec });
    return { service: { name, port: { number: LOGSCALE_PORT } } };
  };
  const ingest = backend('ingest', site.names.ingestService);
  const paths = [
    ...INGEST_PREFIXES.map((path) => ({ path, pathType: 'Prefix', backend: ingest })),
    { path: INGEST_BY_REPOSITORY, pathType: 'ImplementationSpecific', backend: ingest },
    { path: '/', pathType: 'Prefix', backend: backend('ui', site.names.uiService) },
  ];

  // The site's own name has its own certificate, so that trouble with it cannot cost the global name its one.
  const hosts = [...new Set([site.fqdn, ...site.publishedNames])];
  const annotations = Object.entries(NGINX_SETTINGS).map(
    ([key, value]) => [`nginx.ingress.kubernetes.io/${key}`, value] as const,
  );
  // It must not carry the operator's three labels, or the operator deletes it.
  new k8s.KubeIngress(chart, 'ingress', {
    metadata: { name: site.names.ingress, annotations: Object.fromEntries(annotations) },
    spec: {
      ingressClassName: NAMES.ingressClass,
      tls: hosts.map((host) => ({ hosts: [host], secretName: site.values.certificates.existingSecret ?? host })),
      rules: hosts.map((host) => ({ host, http: { paths } })),
    },
  });
  for (const host of site.challenge ? hosts : []) {
    new Certificate(chart, `certificate-${host}`, {
      metadata: { name: host },
      spec: {
        secretName: host,
        commonName: host,
        dnsNames: [host],
        issuerRef: { kind: 'ClusterIssuer', name: NAMES.clusterIssuer },
      },
    });
  }
}

/** Generic routing reaches whatever pods exist, which is how a recovered standby's one pod serves everything. */
function selectorFor({ dedicatedRouting, pools, clusterName }: Site, role: 'ui' | 'ingest'): Record<string, string> {
  if (dedicatedRouting) return { [LABELS.pool]: pools.find((pool) => pool.role === role)?.name ?? clusterName };
  return { 'app.kubernetes.io/name': 'humio', ...(role === 'ui' && { [LABELS.feature]: 'OperatorInternal' }) };
}
