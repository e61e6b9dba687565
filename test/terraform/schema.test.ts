import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { PACKAGE_ROOT } from '../../project/package.js';
import { OCI_TYPES, withDeployment, type Deployment } from './deployment.js';
import { PublishedTypes } from './stand-in/schema.js';

async function diagnostics(deployment: Deployment, target: string): Promise<string[]> {
  const { stdout } = await deployment.terraform(target, 'validate', '-json');
  return JSON.parse(stdout).diagnostics.map(
    ({ severity, summary, detail }: any) => `${severity}: ${summary}: ${detail}`,
  );
}

/** Edits the project's copy of a file for the length of one step. */
async function planting<T>(deployment: Deployment, file: string, right: string, wrong: string, step: () => Promise<T>) {
  const text = readFileSync(join(deployment.root, file), 'utf8');
  assert.ok(text.includes(right), `${file} no longer has ${right}`);
  deployment.write(
    file,
    text.replace(right, () => wrong),
  );
  return step().finally(() => deployment.write(file, text));
}

test('the HCL is formatted, both here and as a project gets it', () =>
  withDeployment({}, async (deployment) => {
    const folders = [join(PACKAGE_ROOT, 'infra'), join(import.meta.dirname, 'states'), 'infra'];
    const { ok, stdout, stderr } = await deployment.run('terraform', [
      'fmt',
      '-check',
      '-diff',
      '-recursive',
      ...folders,
    ]);
    assert.ok(ok, stdout + stderr);
  }));

test("both roots are valid against the provider's published types, and use nothing deprecated", () =>
  withDeployment({}, async (deployment) => {
    assert.deepEqual(await diagnostics(deployment, 'primary'), []);
    assert.deepEqual(await diagnostics(deployment, 'global'), []);
  }));

test("both roots are still valid against the next major release's types", () =>
  withDeployment(
    {},
    async (deployment) => {
      const found = [...(await diagnostics(deployment, 'primary')), ...(await diagnostics(deployment, 'global'))];
      assert.deepEqual(
        found.filter((line) => line.startsWith('error')),
        [],
      );
      assert.match(found.join('\n'), /image is deprecated/);
    },
    new PublishedTypes('oci', 'oci-types-next'),
  ));

const TYPOS = [
  [
    'a resource type',
    'site/storage.tf',
    '"oci_artifacts_container_repository"',
    '"oci_artifacts_container_repo"',
    /Invalid resource type/,
  ],
  ['an argument', 'site/network.tf', 'cidr_blocks ', 'cidr_blocs ', /Unsupported argument.*cidr_blocs/],
  ['a missing argument', 'site/network.tf', 'lifetime       = "RESERVED"', '', /Missing required argument.*lifetime/],
  ['a nested block', 'site/cluster.tf', 'endpoint_config {', 'endpoint_configs {', /Unsupported block type/],
  [
    'an argument in a dynamic block',
    'site/cluster.tf',
    'memory_in_gbs',
    'memory_in_gb',
    /Unsupported argument.*memory_in_gb/,
  ],
  ['an attribute', 'site/outputs.tf', 'this.nat_ip', 'this.nat_address', /Unsupported attribute.*nat_address/],
  [
    'an argument in the module',
    'global/region/alarms.tf',
    'pending_duration  ',
    'pending_period  ',
    /Unsupported argument.*pending_period/,
  ],
] as const;

for (const [what, file, right, wrong, expected] of TYPOS) {
  test(`a typo in ${what} fails validation`, () =>
    withDeployment({}, async (deployment) => {
      const target = file.startsWith('site') ? 'primary' : 'global';
      const found = await planting(deployment, `infra/${file}`, right, wrong, () => diagnostics(deployment, target));
      assert.match(found.join('\n'), expected);
    }));
}

test('a typo in an attribute that only evaluation reaches fails the plan', () =>
  withDeployment({}, async (deployment) => {
    const plan = () => deployment.plan('primary');
    const { errors } = await planting(
      deployment,
      'infra/site/network.tf',
      'local.services.id',
      'local.services.ocid',
      plan,
    );
    assert.match(errors, /Unsupported attribute.*ocid/);
  }));

test('the stand-in replaces what the real provider replaces, and edits the rest in place', () => {
  const updatable = (type: string, name: string) => OCI_TYPES.schemaOf('resource', `oci_${type}`)![name].updatable;
  const replaced = `dns_steering_policy.answers dns_steering_policy.rules core_subnet.prohibit_public_ip_on_vnic
    containerengine_cluster.cluster_pod_network_options objectstorage_bucket.name vault_secret.vault_id core_public_ip.lifetime`;
  const edited =
    'dns_steering_policy.ttl functions_function.image vault_secret.replication_config identity_policy.statements';
  for (const [names, expected] of [
    [replaced, false],
    [edited, true],
  ] as const) {
    for (const [type, name] of names.split(/\s+/).map((path) => path.split('.'))) {
      assert.equal(updatable(type, name), expected, `${type}.${name}`);
    }
  }
});

test.run();
