// Every pin. The comments tell Renovate where each one is published.

export const VERSIONS = {
  // renovate: datasource=docker depName=humio/humio-core
  logscale: '1.252.1',
  // renovate: datasource=docker depName=humio/humio-operator
  humioOperator: '0.34.1',
  // renovate: datasource=docker depName=registry.k8s.io/ingress-nginx/controller
  nginx: 'v1.15.1',
  // renovate: datasource=docker depName=registry.k8s.io/external-dns/external-dns
  externalDns: 'v0.22.0',
  // renovate: datasource=docker depName=registry.gitlab.com/dn13/cert-manager-webhook-oci
  dnsWebhook: '1.4.1',
  // renovate: datasource=docker depName=busybox
  busybox: '1.37.0-musl',
  // renovate: datasource=helm depName=cert-manager registryUrl=https://charts.jetstack.io
  certManager: 'v1.21.1',
  // renovate: datasource=docker depName=quay.io/strimzi-helm/strimzi-kafka-operator
  strimzi: '1.2.0',
  // renovate: datasource=helm depName=external-secrets registryUrl=https://charts.external-secrets.io
  externalSecrets: '2.8.0',
  // renovate: datasource=helm depName=topolvm registryUrl=https://topolvm.github.io/topolvm
  topolvm: '17.1.0',

  // These three follow other pins, so they move by hand.
  /** One that the Strimzi release runs. */
  kafka: '4.2.1',
  /** The only minor inside the supported range of every add-on above. */
  kubernetes: '1.35.2',
  /** The init image that the operator release was built with. */
  humioHelper: '18b8d8df927ae03ead82162ba8f1171960c1b275',
} as const;

/** The first LogScale release whose manual has the S3_RECOVER_FROM_* variables. */
export const OLDEST_LOGSCALE = '1.235.0';

/** OKE refuses short image names from Kubernetes 1.34 on. */
export const IMAGES = {
  logscale: 'docker.io/humio/humio-core',
  humioOperator: `docker.io/humio/humio-operator:${VERSIONS.humioOperator}`,
  humioHelper: `docker.io/humio/humio-operator-helper:${VERSIONS.humioHelper}`,
  nginx: `registry.k8s.io/ingress-nginx/controller:${VERSIONS.nginx}`,
  externalDns: `registry.k8s.io/external-dns/external-dns:${VERSIONS.externalDns}`,
  dnsWebhook: `registry.gitlab.com/dn13/cert-manager-webhook-oci:${VERSIONS.dnsWebhook}`,
  busybox: `docker.io/library/busybox:${VERSIONS.busybox}`,
} as const;

/** Negative when `a` is older than `b`. */
export function compareVersions(a: string, b: string): number {
  return a.replace(/^v/, '').localeCompare(b.replace(/^v/, ''), 'en', { numeric: true });
}
