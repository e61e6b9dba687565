import type { Chart } from 'cdk8s';
import { ClusterIssuer } from '../imports/cert-manager.io.js';
import { NAMES } from '../model/names.js';
import { DNS_CREDENTIALS_SECRET } from '../model/secrets.js';
import { zoneCompartment, type BuiltSite, type Pair } from '../model/site.js';
import { dnsWebhook } from './dns-webhook.js';

/** The ACME issuer. With DNS-01 a standby holds a certificate for the global name before it ever serves that name. */
export function certificates(chart: Chart, site: BuiltSite, pair: Pair): void {
  const { acmeServer, email, webhookGroup } = site.values.certificates;
  const config = { ociProfileSecretName: DNS_CREDENTIALS_SECRET, compartmentOCID: zoneCompartment(pair, site) };
  const solver =
    site.challenge === 'dns01'
      ? { dns01: { webhook: { groupName: webhookGroup, solverName: 'oci', config } } }
      : { http01: { ingress: { ingressClassName: NAMES.ingressClass } } };

  if (site.challenge === 'dns01') dnsWebhook(chart, site);
  new ClusterIssuer(chart, 'issuer', {
    metadata: { name: NAMES.clusterIssuer },
    spec: {
      acme: {
        server: acmeServer,
        email,
        privateKeySecretRef: { name: `${NAMES.clusterIssuer}-account` },
        solvers: [solver],
      },
    },
  });
}
