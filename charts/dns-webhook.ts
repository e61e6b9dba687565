import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { Certificate, Issuer } from '../imports/cert-manager.io.js';
import { NAMES, NAMESPACES } from '../model/names.js';
import { DNS_CREDENTIALS_SECRET } from '../model/secrets.js';
import type { Site } from '../model/site.js';
import { allow, bind, bindClusterWide, grant, grantClusterWide, serviceAccount } from './rbac.js';
import { controller, flags, httpProbes, podLabels, resources, servicePort } from './workload.js';

const name = 'cert-manager-webhook-oci';
const namespace = NAMESPACES.certificates;
/** Above 1023, so that it can run as nobody. */
const PORT = 8443;

/** Solves DNS-01 challenges in OCI DNS for cert-manager, as an aggregated API. */
export function dnsWebhook(chart: Chart, site: Site): void {
  const group = site.values.certificates.webhookGroup;
  const serving = servingCertificate(chart);

  const account = serviceAccount(chart, name);
  const certManager = { kind: 'ServiceAccount', name: NAMES.certManager, namespace };
  bind(
    chart,
    { name: `${name}-auth-reader`, namespace: 'kube-system' },
    [account],
    'extension-apiserver-authentication-reader',
  );
  bindClusterWide(chart, `${name}-auth-delegator`, [account], 'system:auth-delegator');
  grant(
    chart,
    `${name}-secret-reader`,
    [account],
    [allow(['get', 'watch'], '', ['secrets'], [DNS_CREDENTIALS_SECRET])],
  );
  grantClusterWide(chart, `${name}-domain-solver`, [certManager], [allow(['create'], group, ['oci'])]);

  controller(chart, site, name, {
    account,
    strategy: { type: 'RollingUpdate' },
    container: {
      image: site.values.images.dnsWebhook,
      args: flags({ 'tls-cert-file': '/tls/tls.crt', 'tls-private-key-file': '/tls/tls.key', 'secure-port': PORT }),
      env: [{ name: 'GROUP_NAME', value: group }],
      ports: [{ name: 'https', containerPort: PORT }],
      ...httpProbes(PORT, { scheme: 'HTTPS' }),
      resources: resources('10m', '64Mi', '256Mi'),
      volumeMounts: [{ name: 'tls', mountPath: '/tls', readOnly: true }],
    },
    pod: { volumes: [{ name: 'tls', secret: { secretName: serving.name } }] },
  });
  new k8s.KubeService(chart, 'webhook-service', {
    metadata: { name },
    spec: { selector: podLabels(name), ports: [servicePort('https', 443, PORT)] },
  });
  new k8s.KubeApiService(chart, 'webhook-api', {
    metadata: {
      name: `v1alpha1.${group}`,
      annotations: { 'cert-manager.io/inject-ca-from': `${namespace}/${serving.name}` },
    },
    spec: { group, version: 'v1alpha1', groupPriorityMinimum: 1000, versionPriority: 15, service: { name, namespace } },
  });
}

/** A private CA, and from it the certificate that the API server checks. Each Secret is named as its Certificate. */
function servingCertificate(chart: Chart): Certificate {
  const [ca, tls] = [`${name}-ca`, `${name}-tls`];
  const root = new Issuer(chart, 'self-signed', {
    metadata: { name: `${name}-self-signed` },
    spec: { selfSigned: {} },
  });
  new Certificate(chart, 'ca', {
    metadata: { name: ca },
    spec: {
      secretName: ca,
      isCa: true,
      commonName: ca,
      duration: '43800h',
      issuerRef: { kind: root.kind, name: root.name },
    },
  });
  const issuer = new Issuer(chart, 'ca-issuer', { metadata: { name: ca }, spec: { ca: { secretName: ca } } });
  return new Certificate(chart, 'serving', {
    metadata: { name: tls },
    spec: {
      secretName: tls,
      duration: '8760h',
      dnsNames: [name, `${name}.${namespace}`, `${name}.${namespace}.svc`],
      issuerRef: { kind: issuer.kind, name: issuer.name },
    },
  });
}
