import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { ClusterSecretStore, ExternalSecret } from '../imports/external-secrets.io.js';
import { NAMES, NAMESPACES } from '../model/names.js';
import { secretsOf } from '../model/secrets.js';
import { vaultSiteOf, type BuiltSite, type Pair } from '../model/site.js';
import { NEVER_REMOVED } from './sync.js';

/** Everything that the snapshot does not carry, from a Vault in the site's own region. */
export function secrets(chart: Chart, site: BuiltSite, pair: Pair): void {
  const needs = secretsOf(site).filter((need) => need.vault);
  const reader = { name: NAMES.vaultReader, namespace: NAMESPACES.externalSecrets };
  const { vaultId = '' } = vaultSiteOf(pair, site).infra ?? site.infra;

  new k8s.KubeServiceAccount(chart, 'reader', { metadata: reader, automountServiceAccountToken: false });
  const store = new ClusterSecretStore(chart, 'store', {
    metadata: { name: NAMES.secretStore },
    spec: {
      provider: {
        oracle: { region: site.region, vault: vaultId, principalType: 'Workload', serviceAccountRef: reader },
      },
      conditions: [{ namespaces: [...new Set(needs.map((need) => need.namespace))] }],
    },
  });

  for (const [index, { name, namespace, vault = {}, type, template, irreplaceable }] of needs.entries()) {
    // A pull Secret has one name in several namespaces, and each ExternalSecret needs a file of its own.
    const repeated = needs.slice(0, index).some((need) => need.name === name);
    const mergePolicy = Object.keys(vault).some((key) => !template?.[key]) ? 'Merge' : 'Replace';
    new ExternalSecret(chart, `secret-${index}`, {
      metadata: {
        name: repeated ? `${name}-${namespace}` : name,
        namespace,
        annotations: irreplaceable ? NEVER_REMOVED : undefined,
      },
      spec: {
        refreshInterval: '15m',
        secretStoreRef: { kind: store.kind, name: store.name },
        target: { name, template: (type ?? template) ? { type, data: template, mergePolicy } : undefined },
        data: Object.entries(vault).map(([secretKey, { secret, property }]) => ({
          secretKey,
          remoteRef: { key: secret, property },
        })),
      },
    });
  }
}
