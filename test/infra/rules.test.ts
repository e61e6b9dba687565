import assert from 'node:assert/strict';
import { test } from 'uvu';
import { resolvePair } from '../../model/pair.js';
import { formatProblem } from '../../model/problem.js';
import { infraRules } from '../../model/rules/infra.js';
import { globalTfvars, siteTfvars } from '../../model/tfvars.js';
import { envWith, exampleText, pairWith, refusal, type Changes } from '../support/env.js';
import { STAGES } from '../support/render.js';

const [GLOBAL, PRIMARY, SECONDARY] = ['env/infra.json', 'env/primary/infra.json', 'env/secondary/infra.json'];

function said(changes: Changes) {
  const { pair } = resolvePair(envWith(changes));
  return pair.sites.flatMap((site) => [...infraRules(site, pair)].map(formatProblem)).join('\n');
}

/** The example's file with outputs replaced. `undefined` removes one. */
function outputs(file: string, changes: Record<string, unknown>) {
  const changed = Object.entries(changes).map(([name, value]) => [name, value && { sensitive: false, value }]);
  return { [file]: JSON.stringify({ ...JSON.parse(exampleText(file)), ...Object.fromEntries(changed) }) };
}

const real = (file: string) => ({
  [file]: exampleText(file).replace(/(ocid1\.(?!compartment)[\w.-]+\.)example/g, '$1real'),
});
const elsewhere = { oci: { compartmentId: 'ocid1.compartment.oc1..mine' } };
const ownImage = (image: string) => ({ secondary: { failover: { image } } });

test('the example needs no apply, and neither does the clean-up after a fence', () => {
  assert.equal(said({}), '');
  assert.equal(said(STAGES.fenced), '');
});

const WARNINGS: [string, Changes, RegExp][] = [
  [
    'a promotion',
    STAGES.phase1,
    /secondary\/infra.json: .* the ui node pool; the ingest node pool.\n.*Apply infra\/site for secondary/,
  ],
  ['a new generation', { secondary: { generation: 2 } }, /the bucket dr-secondary-logscale-data-g2\./],
  ['more nodes', { primary: { kubernetes: { nodes: { system: { count: 5 } } } } }, /new size of the system node pool/],
  ['an upgrade', { primary: { kubernetes: { version: '1.35.3' } } }, /Kubernetes v1.35.3/],
  ['a new client', { primary: { network: { publicLbCidrs: ['198.18.0.0/24'] } } }, /rules for network.publicLbCidrs/],
  [
    'no global outputs',
    { files: { [GLOBAL]: null } },
    /^env\/infra.json: .* the steering policy.\n.*Apply infra\/global/,
  ],
  ['empty global outputs', { files: { [GLOBAL]: '{}' } }, /the steering policy/],
  [
    "the example's global outputs",
    { files: outputs(GLOBAL, { compartment_id: 'ocid1.compartment.oc1..example2' }) },
    /the steering policy/,
  ],
  ['no function', { files: outputs(GLOBAL, { functions: {} }) }, /secondary's failover function/],
  ['a new alarm', { secondary: { failover: { triggers: ['health-check-alarm'] } } }, /secondary's health-check-alarm/],
  ['an old image', { files: real(GLOBAL) }, /function with the image \S+failover:v-\w+ \(push it first\)/],
  ['a replica', { secondary: { recoverFrom: { replica: true } } }, /replication of dr-primary-logscale-data/],
  [
    'a new secret',
    { primary: { secrets: { fromVault: { smtp: { a: 'smtp' } } } } },
    /primary's access to the Vault secret smtp/,
  ],
  [
    'a new address',
    { files: outputs(SECONDARY, { load_balancer_ip: '192.0.2.99' }) },
    /no answer for secondary \(192.0.2.99\)/,
  ],
  ['no account', { common: { oci: undefined } }, /Terraform needs oci.tenancyId, oci.compartmentId, oci.homeRegion/],
  ['two compartments', { secondary: elsewhere }, /needs both sites in one compartment/],
  [
    'a foreign replica',
    { secondary: { recoverFrom: { bucket: 'theirs', replica: true } } },
    /Replicate it to theirs-replica yourself/,
  ],
];
for (const [what, changes, expected] of WARNINGS) {
  test(`${what} only warns, and says what to do`, () => {
    assert.match(said(changes), expected);
    assert.ok(pairWith(changes));
  });
}

const ERRORS: [string, Changes, RegExp][] = [
  [
    "the peer's outputs",
    { files: { [SECONDARY]: exampleText(PRIMARY) } },
    /secondary\/infra.json: These are the outputs of primary/,
  ],
  [
    'one address written for both sites',
    { files: outputs(SECONDARY, { cluster_name: undefined, load_balancer_ip: '192.0.2.10' }) },
    /192.0.2.10 here and for primary/,
  ],
  [
    'a renamed cluster',
    { primary: { clusterName: 'other' }, files: real(PRIMARY) },
    /cluster_name is "dr-primary", but clusterName is "other"/,
  ],
  ['a moved site', { secondary: { region: 'us-phoenix-1' }, files: real(SECONDARY) }, /cannot change region/],
  [
    "a site's outputs as the pair's",
    { files: { [GLOBAL]: exampleText(PRIMARY) } },
    /outputs of infra\/site, not of infra\/global/,
  ],
  ["the pair's outputs as a site's", { files: { [PRIMARY]: exampleText(GLOBAL) } }, /cluster_id is not set/],
  [
    "another pair's outputs",
    { files: outputs(GLOBAL, { compartment_id: 'ocid1.compartment.oc1..other' }) },
    /another pair's outputs/,
  ],
  [
    'a new home site',
    {
      common: { ...elsewhere, secrets: { homeSite: 'secondary' } },
      files: outputs(GLOBAL, { compartment_id: elsewhere.oci.compartmentId }),
    },
    /Set secrets.homeSite: primary/,
  ],
  [
    'no Vault',
    { files: outputs(PRIMARY, { vault_id: undefined }) },
    /vault_id is missing, and secrets.source is vault/,
  ],
  ['an empty file', { files: { [PRIMARY]: ' \n' } }, /primary\/infra.json: This file is empty/],
  ['a cut-off file', { files: { [GLOBAL]: '{\n"a": {' } }, /infra.json:2: This is not valid JSON/],
  ['a list', { files: { [GLOBAL]: '[]' } }, /not Terraform's output/],
  [
    "a bucket inside the peer's grant",
    { secondary: { storage: { bucket: 'DR-primary-logscale-data-green' } } },
    /IAM could not tell them apart/,
  ],
  [
    'an Arm shape',
    { common: { kubernetes: { nodes: { system: { shape: 'VM.Standard.A1.Flex' } } } } },
    /default node image does not run/,
  ],
  [
    'a function from Docker Hub',
    ownImage('docker.io/me/failover:1'),
    /only a tagged image from this tenancy's registry/,
  ],
  [
    'a function from another region',
    ownImage('us-phoenix-1.ocir.io/examplenamespace/failover:1'),
    /registry in us-chicago-1/,
  ],
  ['a function from another tenancy', ownImage('us-chicago-1.ocir.io/theirs/failover:1'), /this tenancy's registry/],
  [
    'a function with no tag',
    ownImage(`ord.ocir.io/examplenamespace/failover@sha256:${'0'.repeat(64)}`),
    /only a tagged image/,
  ],
  [
    'ten tags',
    { common: { oci: { tags: Object.fromEntries([...'abcdefghij'].map((key) => [key, 'x'])) } } },
    /Keep 9 at most/,
  ],
  ['a bad range', { common: { network: { vcnCidr: '10.0.0.0/33' } } }, /vcnCidr .* not a CIDR/],
  ['a bad OCID', { common: { oci: { compartmentId: "x' or 1" } } }, /oci.compartmentId/],
  ['a misspelt region', { common: { oci: { homeRegion: 'us-chicgo-1' } } }, /Did you mean us-chicago-1/],
  ['a retention that OCI lacks', { secondary: { failover: { logRetentionDays: 14 } } }, /logRetentionDays/],
];
for (const [what, changes, expected] of ERRORS) {
  test(`synth refuses ${what}`, () =>
    assert.match(
      refusal(() => pairWith(changes)),
      expected,
    ));
}

test('a site that makes its own Secrets needs no Vault, and a watcher may come from any registry', () => {
  assert.ok(
    pairWith({ common: { secrets: { source: 'existing' } }, files: outputs(PRIMARY, { vault_id: undefined }) }),
  );
  assert.equal(said({ secondary: { failover: { image: 'docker.io/me/failover:1', triggers: ['watcher'] } } }), '');
});

test("the example's outputs never reach Terraform in a real compartment", () => {
  const pair = pairWith({ common: elsewhere });
  const tfvars = JSON.stringify([globalTfvars(pair), ...pair.sites.map((site) => siteTfvars(pair, site))]);
  assert.doesNotMatch(tfvars, /192\.0\.2\.|198\.51\.100\.|ocid1\.(?!tenancy)[\w.-]+example/);
});

test("only an OCID gets from the outputs into the alarm's query", () => {
  const tfvars = (suffix: string) => {
    const text = exampleText(GLOBAL).replace(/ocid1\.loadbalancer[\w.-]+/, (id) => id + suffix);
    return JSON.stringify(globalTfvars(pairWith({ files: { [GLOBAL]: text } })));
  };
  assert.match(tfvars(''), /"balancer_id":"ocid1\.loadbalancer\./);
  assert.match(tfvars('\\"}.max() > 0 || x'), /"balancer_id":null/);
});

test('a step changes no IAM input, and promotion changes only the node pools', () => {
  const iam = (changes: Changes) =>
    Object.values<any>((globalTfvars(pairWith(changes)) as any).sites).map(
      ({ storage, registry, vault, workloads }) => ({ storage, registry, vault, workloads }),
    );
  const rearmed = { ...STAGES.phase2, primary: { dr: 'standby', generation: 2, recoverFrom: { site: 'secondary' } } };
  for (const changes of [STAGES.phase1, STAGES.phase2, STAGES.fenced, rearmed]) assert.deepEqual(iam(changes), iam({}));

  const [before, after] = [{}, STAGES.phase1].map(pairWith).map((pair): any => siteTfvars(pair, pair.sites[1]));
  const { ui, ingest, ...kept } = after.node_pools;
  assert.deepEqual({ ...after, node_pools: kept }, before);
  assert.ok(ui && ingest);
});

test.run();
