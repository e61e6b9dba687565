// The HCL, the tfvars and the charts agree, as far as that can be told without Terraform.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { parse } from 'yaml';
import { readGlobalInfra, readSiteInfra } from '../../model/infra.js';
import { keysOf } from '../../model/values/fields.js';
import { valuesSchema } from '../../model/values/schema.js';
import { globalTfvars, siteTfvars } from '../../model/tfvars.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { filesUnder } from '../../project/read.js';
import { exampleText, pairWith, type Changes } from '../support/env.js';
import { OPTIONS } from '../support/matrix.js';
import { Objects, renderWith, STAGES } from '../support/render.js';
import { parseType, readModule } from './hcl.js';

const [site, global, region] = await Promise.all(
  ['site', 'global', 'global/region'].map((name) => readModule(`infra/${name}`)),
);
const shipped = (file: string) => readFileSync(join(PACKAGE_ROOT, file), 'utf8');
const NOTHING_BUILT = { 'env/infra.json': null, 'env/primary/infra.json': null, 'env/secondary/infra.json': null };
const CASES: Record<string, Changes> = {
  ...STAGES,
  ...OPTIONS,
  new: { common: { oci: undefined }, files: NOTHING_BUILT },
};

const variablesOf = ({ blocks }: typeof site) => ({
  object: Object.fromEntries(Object.entries<any>(blocks.variable).map(([name, [{ type }]]) => [name, parseType(type)])),
});

/** Stricter than Terraform, which drops an attribute that the type lacks. */
function assertFits(value: any, type: any, path: string) {
  if (value === null) return;
  if (typeof type === 'string') return assert.equal(typeof value, type === 'bool' ? 'boolean' : type, path);
  assert.equal(Array.isArray(value), 'list' in type, path);
  if (type.object) assert.deepEqual(Object.keys(value).sort(), Object.keys(type.object).sort(), path);
  for (const key of Object.keys(value))
    assertFits(value[key], type.object?.[key] ?? type.list ?? type.map, `${path}.${key}`);
}

function attributesOf(type: any): string[] {
  if (typeof type === 'string') return [];
  return [...Object.keys(type.object ?? {}), ...Object.values(type.object ?? type).flatMap(attributesOf)];
}

test('the tfvars give every variable, with the declared type and nothing more', () => {
  const asWritten = (tfvars: object) => JSON.parse(JSON.stringify(tfvars));
  for (const [name, changes] of Object.entries(CASES)) {
    const pair = pairWith(changes);
    assertFits(asWritten(globalTfvars(pair)), variablesOf(global), name);
    for (const one of pair.sites) assertFits(asWritten(siteTfvars(pair, one)), variablesOf(site), name);
  }
  assert.throws(() => assertFits({ ...globalTfvars(pairWith()), extra: 1 }, variablesOf(global), ''));
});

test('every variable, and every attribute of one, is used', () => {
  for (const module of [site, global, region]) {
    for (const name of Object.keys(module.blocks.variable))
      assert.match(module.body, new RegExp(`var\\.${name}\\b`), name);
    const body = module === site ? site.body : global.body + region.body;
    for (const name of attributesOf(variablesOf(module))) assert.ok(new RegExp(`\\.${name}\\b`).test(body), name);
  }
});

test('infra/global is handed exactly those outputs of infra/site that it reads', () => {
  const handed = Object.keys((globalTfvars(pairWith()) as any).sites.primary.built).sort();
  const read = (JSON.stringify(global.blocks) + region.body).match(/(?<=\bbuilt\.)\w+/g)!;
  assert.deepEqual([...new Set(read)].sort(), handed);
  for (const name of handed) assert.ok(name in site.blocks.output, name);
});

test('the example has every output and no other, none is sensitive, and they are all that the charts read', () => {
  for (const [module, file, read] of [
    [site, 'env/primary/infra.json', readSiteInfra],
    [global, 'env/infra.json', readGlobalInfra],
  ] as const) {
    const { outputs, ...fields } = read(file, Buffer.from(exampleText(file)))!;
    assert.deepEqual(Object.keys(outputs).sort(), Object.keys(module.blocks.output).sort());
    assert.ok(Object.values<any>(module.blocks.output).every(([output]) => !output.sensitive));
    for (const [name, value] of Object.entries(fields)) assert.ok(value, name);
  }
});

test('no root talks to Kubernetes or reads another state, and infra/site has one region and no IAM', () => {
  for (const type of [site, global, region].flatMap(({ types }) => types))
    assert.match(type, /^(oci_|tls_|terraform_data$)/);
  assert.deepEqual(site.blocks.provider, { oci: [{ region: '${var.region}' }] });
  assert.deepEqual(
    Object.keys(site.blocks.resource).filter((type) => /identity|dns/.test(type)),
    [],
  );
  for (const { blocks } of [site, global]) assert.equal(blocks.terraform[0].backend, undefined);
  for (const { blocks } of [global, region]) {
    for (const [type, byName] of Object.entries<any>(blocks.resource).filter(([type]) => type.includes('identity'))) {
      for (const [resource] of Object.values<any>(byName)) assert.equal(resource.provider, '${oci.iam}', type);
    }
  }
});

test('whatever holds data or an address is protected from destruction', () => {
  const precious = /_bucket$|kms_|public_ip|dns_zone$|steering_policy$/;
  const resources = [site, global, region].flatMap(({ blocks }) =>
    Object.entries<any>(blocks.resource).flatMap(([type, byName]) =>
      precious.test(type) ? Object.values<any>(byName) : [],
    ),
  );
  assert.equal(resources.length, 7);
  for (const [{ lifecycle }] of [...resources, global.blocks.resource.oci_vault_secret.generated]) {
    assert.equal(lifecycle[0].prevent_destroy, true);
  }
});

const RENDERED = ['standby', 'phase2', 'a private mirror', 'own variables', 'existing Secrets', 'no external-dns'];
for (const name of RENDERED) {
  test(`node labels, secrets and service accounts are the same in both layers: ${name}`, () => {
    const { pair, sites } = renderWith(CASES[name]);
    const shared: any = globalTfvars(pair);
    for (const { site: one, objects: rendered } of sites.filter(({ site }) => site.role !== 'fenced')) {
      const objects = new Objects(rendered.map(({ manifest }) => manifest));
      const { workloads, vault } = shared.sites[one.name];

      // A DaemonSet may name pools that are yet to be built.
      const placed = JSON.stringify(objects.all.filter(({ kind }) => kind !== 'DaemonSet' && kind !== 'Application'));
      const selected = [...placed.matchAll(/k8s-app(?:":"|=|","operator":"In","values":\[")([\w-]+)/g)].map(
        (match) => match[1],
      );
      const pools = Object.values<any>((siteTfvars(pair, one) as any).node_pools);
      assert.deepEqual([...new Set(selected)].sort(), pools.map(({ labels }) => labels['k8s-app']).sort());

      for (const { spec } of objects.ofKind('ExternalSecret')) {
        for (const { remoteRef } of spec.data)
          assert.ok(remoteRef.key in shared.secrets && vault.reads.includes(remoteRef.key), remoteRef.key);
      }
      const accounts = objects.ofKind('ServiceAccount').map(({ metadata }) => `${metadata.namespace}/${metadata.name}`);
      const granted = Object.entries<any>(workloads).filter(
        ([workload]) => workload !== 'watcher' || one.role === 'standby',
      );
      assert.deepEqual(
        granted.map(([, { namespace, name }]) => `${namespace}/${name}`).sort(),
        accounts.filter((account) => /\/(vault-reader|external-dns|failover-watcher)$/.test(account)).sort(),
      );
    }
  });
}

test('every secret that Terraform makes is one that some state reads', () => {
  const pair = pairWith();
  const reversed = { primary: { dr: 'standby', recoverFrom: { site: 'secondary' } }, secondary: { dr: 'active' } };
  const rendered = [{}, reversed].flatMap((changes) => renderWith(changes).sites.flatMap(({ objects }) => objects));
  const read = JSON.stringify(rendered).match(/(?<="remoteRef":\{"key":")[^"]+/g)!;
  assert.deepEqual(Object.keys((globalTfvars(pair) as any).secrets).sort(), [...new Set(read)].sort());
});

test('every variable that the function is given is one that the engine reads', () => {
  const engine = [...filesUnder(PACKAGE_ROOT, 'failover')].map(shipped).join();
  const given = region.body.match(/LOGSCALE_DR_[A-Z_]+/g)!;
  for (const name of given) assert.ok(new RegExp(`${name}\\b`).test(engine), name);
});

test("each of the vendor's twelve tunables is a value", () => {
  const keys = [...keysOf(valuesSchema as any)].map(([key]) => key);
  const listed = shipped('docs/infrastructure.md').match(/(?<=^\| `\w+`[^|]*\| `)(failover|dns)\.[\w.]+/gm)!;
  assert.equal(new Set(listed).size, 12);
  for (const key of listed) assert.ok(keys.includes(key), key);
});

test('the workflow formats and validates each root, with no credentials', () => {
  const { jobs, permissions } = parse(shipped('.github/workflows/terraform.yaml'));
  assert.deepEqual([permissions, jobs.validate.strategy.matrix.root], [{ contents: 'read' }, ['site', 'global']]);
  const commands = jobs.validate.steps.flatMap(({ run }: any) => run ?? []).join('\n');
  assert.match(commands, /fmt -check[^]*init -backend=false[^]*terraform validate/);
});

test.run();
