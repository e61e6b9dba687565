import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { HumioCluster } from '../../imports/core.humio.com.js';
import { LABELS, SECRET_KEYS } from '../../model/names.js';
import type { Pool } from '../../model/pools.js';
import type { BuiltSite } from '../../model/site.js';
import { inWave, OUTLIVES_APPLICATION } from '../sync.js';
import { ALERTS_KEY, commonEnvironment } from './environment.js';
import { poolSpec } from './pool.js';

/**
 * The HumioCluster is in the last wave, and this Application has no hooks: Argo CD's health script fails on one with no
 * status, and would wait for it for ever in any earlier wave.
 */
export function logscale(chart: Chart, site: BuiltSite): void {
  // Rendered in every state, so that fencing never leaves the Application empty.
  new k8s.KubeConfigMap(chart, 'alerts', {
    metadata: { name: site.names.alertsConfigMap, annotations: inWave(-1) },
    data: { [ALERTS_KEY]: String(site.state.alerts) },
  });
  if (site.saml) {
    // A public certificate, but the operator mounts it only from a Secret.
    new k8s.KubeSecret(chart, 'idp-certificate', {
      metadata: { name: site.names.idpCertificateSecret, annotations: inWave(-1) },
      data: { [SECRET_KEYS.idpCertificate]: Buffer.from(site.saml.certificate).toString('base64') },
    });
  }

  // Pools with no pods are left out, because two of them stop the operator from making any pod at all.
  const [digest, ...others] = site.pools.filter((pool) => pool.wanted > 0);
  if (!digest) return;
  const seed = site.state.logscale === 'seed';
  const { replicationFactor, digestPartitions } = site.values.logscale;
  new HumioCluster(chart, 'cluster', {
    metadata: {
      name: site.clusterName,
      annotations: { ...OUTLIVES_APPLICATION, ...(seed && { 'argocd.argoproj.io/ignore-healthcheck': 'true' }) },
    },
    spec: {
      ...poolSpec(site, digest),
      hostname: site.fqdn,
      license: { secretKeyRef: { name: site.names.licenseSecret, key: SECRET_KEYS.license } },
      tls: { enabled: true },
      targetReplicationFactor: seed ? 1 : replicationFactor,
      digestPartitionsCount: digestPartitions,
      idpCertificateSecretName: site.saml && site.names.idpCertificateSecret,
      commonEnvironmentVariables: commonEnvironment(site),
      nodePools:
        others.length > 0 ? others.map((pool) => ({ name: pool.entry ?? '', spec: poolSpec(site, pool) })) : undefined,
    },
  });
  for (const pool of [digest, ...others]) disruptionBudget(chart, pool, seed ? 1 : pool.wanted - 1);
}

/**
 * Not the HumioCluster's own setting: the operator ignores its maxUnavailable, and never updates a budget once made.
 * The pods have no scalable owner, so only a whole minAvailable works.
 */
function disruptionBudget(chart: Chart, pool: Pool, minAvailable: number): void {
  new k8s.KubePodDisruptionBudget(chart, `budget-${pool.role}`, {
    metadata: { name: pool.name },
    spec: {
      minAvailable: k8s.IntOrString.fromNumber(minAvailable),
      selector: { matchLabels: { [LABELS.pool]: pool.name } },
    },
  });
}
