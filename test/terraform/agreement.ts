// What the rendered manifests ask of OCI, against what Terraform applied.
import assert from 'node:assert/strict';
import { render } from '../../project/render.js';
import { Objects } from '../support/render.js';
import type { Deployment } from './deployment.js';
import { logscaleOn, may, secretOf, workload } from './policies.js';

export function objectsOf(deployment: Deployment, name: string) {
  const { objects } = render(deployment.env).sites.find(({ site }) => site.name === name)!;
  return new Objects(objects.map(({ manifest }) => manifest));
}

/** The identity that a rendered Deployment's pods have in OCI. */
export function identityOf(deployment: Deployment, name: string, workloadName: string) {
  const { metadata, spec } = objectsOf(deployment, name).get('Deployment', workloadName);
  return workload(deployment.site(name).infra.clusterId, metadata.namespace, spec.template.spec.serviceAccountName);
}

/** Every secret that an ExternalSecret names is in the store's Vault, in the site's region, and may be read. */
export function assertSecretsAgree(deployment: Deployment, name: string) {
  const { tenancy } = deployment;
  const objects = objectsOf(deployment, name);
  const { region, vault, serviceAccountRef: account } = objects.get('ClusterSecretStore').spec.provider.oracle;
  const reader = workload(deployment.site(name).infra.clusterId, account.namespace, account.name);
  assert.equal(tenancy.resources.get(vault)!.region, region);
  assert.ok(may(tenancy, reader, 'read vaults', { 'target.vault.id': vault }));

  const references = objects.ofKind('ExternalSecret').flatMap(({ spec }) => spec.data.map((one: any) => one.remoteRef));
  assert.ok(references.length > 3);
  for (const { key, property } of references) {
    assert.ok(
      may(tenancy, reader, 'read secret-bundles', { 'target.secret.name': key }),
      `${name} may not read ${key}`,
    );
    const secret = tenancy.named('oci_vault_secret', key);
    const place = secret ? JSON.stringify(secret) : deployment.outputs('global').secret_commands[key];
    assert.ok(place?.includes(vault), `${key} does not reach the Vault of ${name}`);
    if (property) assert.equal(typeof secretOf(tenancy, key)[property], 'string', `${key} has no ${property}`);
  }
}

/** LogScale's buckets exist where its variables say; it writes its own, and only reads the one it recovers from. */
export function assertBucketsAgree(deployment: Deployment, name: string) {
  const { tenancy } = deployment;
  const { env } = objectsOf(deployment, name);
  const caller = logscaleOn(tenancy, deployment.site(name).clusterName);
  for (const [prefix, writes] of [
    ['S3_STORAGE', true],
    ['S3_RECOVER_FROM', false],
  ] as const) {
    const [bucket, region] = [env[`${prefix}_BUCKET`], env[`${prefix}_REGION`]];
    if (!writes && !bucket) continue;
    assert.ok(
      tenancy.all('oci_objectstorage_bucket', region).some((one) => one.name === bucket),
      `no ${bucket} in ${region}`,
    );
    assert.ok(may(tenancy, caller, 'read objects', { 'target.bucket.name': bucket }));
    assert.equal(may(tenancy, caller, 'manage objects', { 'target.bucket.name': bucket }), writes);
  }
}
