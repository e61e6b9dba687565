import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import { FIELDS } from '../../adopt/draft.js';
import { MAPPED, UNNEEDED, VARIABLE_NAMES } from '../../adopt/variables.js';
import { render } from '../../project/render.js';
import { identity } from '../saml/provider.js';
import { refusal } from '../support/env.js';
import { Objects } from '../support/render.js';
import { active, imported, standby } from './vendor.js';

const manual = readFileSync(new URL('../../docs/adopting.md', import.meta.url), 'utf8');
const withEnv = (variables: Record<string, unknown>, more = {}) => {
  const list = Object.entries(variables).map(([name, value]) => {
    return typeof value === 'string' ? { name, value } : { name, valueFrom: value };
  });
  return active({ extra_user_logscale_envvars: list, ...more });
};

test("the manual's name map has all 137 variables, each beside its key or its reason", () => {
  assert.equal(new Set(VARIABLE_NAMES).size, 137);
  assert.equal(VARIABLE_NAMES.length, 137);
  const rowOf = (name: string) =>
    manual.split('\n').find((line) => line.startsWith('| ') && line.split('|')[1].includes(`\`${name}\``));
  for (const name of VARIABLE_NAMES) {
    const fate = MAPPED[name]?.[0] ?? UNNEEDED.get(name) ?? 'Secret';
    assert.ok(rowOf(name)?.replaceAll('`', '').includes(fate), name);
  }
  for (const [key] of Object.values(MAPPED)) assert.ok(FIELDS.has(key) || key.startsWith('env/'), key);
});

test('every variable of a file is in the report exactly once', async () => {
  const everything = Object.fromEntries(VARIABLE_NAMES.map((name) => [name, MAPPED[name]?.[1] ?? '']));
  const file = { ...everything, ...standby({ s3_recover_from_bucket: 'old' }), regoin: 'a', ocir_username: 'someone' };
  const { section } = await imported([file]);
  const listed = ['Mapped', 'Not needed', 'Unknown', 'Secrets'].flatMap((title) => section(title).match(/^[a-z]\w+/gm));
  assert.deepEqual(listed.sort(), Object.keys(file).sort());
  assert.match(section('Unknown'), /regoin +did you mean region\?\nocir_username +not one of/);
});

test('no secret is written or printed, and each is given a place', async () => {
  const secrets = {
    SMTP_PASSWORD: 'hunter2',
    DB_PASS: 'hunter2',
    AWS_SECRET_ACCESS_KEY: 'hunter2',
    COPY: 'licence hunter2-licence',
    PROXY: 'socks5://me:hunter2@proxy.example.com',
    JVM_ARGS: '-Dstore.password=hunter2',
  };
  const more = {
    logscale_license: 'hunter2-licence',
    existing_s3_encryption_key: 'hunter2-key',
    common_tags: { token: 'hunter2' },
    my_token: 'hunter2',
  };
  const existing = await imported([withEnv(secrets, more)]);
  const vault = await imported([withEnv(secrets, more)], { secrets: 'vault' });
  for (const { files, report, sites } of [existing, vault]) {
    assert.doesNotMatch([...files.values(), report].join(), /hunter2/);
    assert.deepEqual(sites[0].values.logscale.env.PROXY, { secretKeyRef: { name: 'logscale-env', key: 'PROXY' } });
    assert.equal(sites[0].values.secrets.encryptionKey, 'supplied');
  }
  assert.match(existing.section('Secrets'), /logscale_license .*Secret logging\/one-license, key humio-license-key/);
  assert.match(vault.section('Secrets'), /existing_s3_encryption_key .*Vault secret logscale-storage-encryption-key/);
  assert.equal(vault.sites[0].values.secrets.fromVault['logscale-env'].DB_PASS, 'primary-db-pass');
});

test('a variable that has a key of its own moves there, and one that we manage is left out', async () => {
  const reference = { secretKeyRef: { name: 'smtp', key: 'password' } };
  const { sites, section } = await imported([
    withEnv({
      LOCAL_STORAGE_PERCENTAGE: '70',
      S3_STORAGE_BUCKET: 'older-bucket',
      ENABLE_ALERTS: 'true',
      SMTP_PASSWORD: reference,
      POD: { fieldRef: { fieldPath: 'metadata.name' } },
    }),
  ]);
  assert.deepEqual(sites[0].values.logscale.env, { SMTP_PASSWORD: reference });
  assert.deepEqual([sites[0].values.logscale.localDiskPercent, sites[0].bucket], [70, 'older-bucket']);
  assert.match(section('Before'), /ENABLE_ALERTS is left out[^]*POD is left out/);
});

test('SAML variables become logscale.saml, which needs only the certificate', async () => {
  const result = await imported([
    withEnv({
      AUTHENTICATION_METHOD: 'saml',
      SAML_IDP_SIGN_ON_URL: 'https://idp.example.com/sso',
      SAML_IDP_ENTITY_ID: 'urn:example',
      SAML_IDP_CERTIFICATE: '/certs/idp.pem',
      AUTO_CREATE_USER_ON_SUCCESSFUL_LOGIN: 'true',
    }),
  ]);
  assert.match(result.section('To fill in'), /Secret logging\/one-idp-certificate as env\/idp\.pem/);
  result.env.set('env/idp.pem', Buffer.from(identity().pem));
  const [{ saml, values }] = result.sites;
  assert.deepEqual([saml.entityId, saml.autoCreateUsers, values.logscale.env], ['urn:example', true, {}]);
});

test('templates with placeholders and gaps are listed together, and load once filled in', async () => {
  const sparse = {
    region: 'us-chicago-1',
    public_lb_cidrs: ['YOUR.ADDRESS/32'],
    bastion_client_allow_list: ['<office>/32'],
    tenancy_ocid: 'ocid1.tenancy.oc1..xxxxx',
  };
  const first = { ...sparse, dr: 'active', cluster_name: 'one', dns_zone_name: 'example.com' };
  const second = { ...sparse, dr: 'standby', cluster_name: 'two' };
  const result = await imported([{ ...first, logscale_public_fqdn: 'logs.example.com' }, second], {
    repoUrl: undefined,
  });
  assert.deepEqual(result.section('To fill in').match(/^\S+/gm).sort(), [
    'certificates.email',
    'git.repoUrl',
    'network.bastionCidrs',
    'network.publicLbCidrs',
    'oci.compartmentId',
    'oci.tenancyId',
  ]);
  assert.match(result.section('To fill in'), /"YOUR\.ADDRESS\/32" is a placeholder \(a\.tfvars:3, b\.tfvars:3\)/);
  assert.equal(result.section('To correct'), '');
  assert.equal(refusal(() => result.sites).match(/^env\/common\.yaml:\d+: \S+ has no value/gm).length, 4);

  const common = result.files.get('env/common.yaml');
  const filled = common
    .replace(/repoUrl: .*/, 'repoUrl: https://example.com/logs.git')
    .replace(/email: .*/, 'email: a@example.com')
    .replace(/Cidrs: .*/g, 'Cidrs: [203.0.113.0/24]');
  result.env.set('env/common.yaml', Buffer.from(filled));
  assert.deepEqual(
    result.sites.map(({ name, fqdn }) => `${name} ${fqdn}`),
    ['primary logs.example.com', 'secondary logs.example.com'],
  );
});

test("with the manual's hand-written infra.json, the manifests open the existing data", async () => {
  const [site, global] = [...manual.matchAll(/```json\n([^`]+)```/g)].map(([, json]) => json);
  const { env } = await imported([active(), standby()]);
  env.set('env/primary/infra.json', Buffer.from(site));
  env.set('env/secondary/infra.json', Buffer.from(site.replace(/\.10"/g, '.20"')));
  env.set('env/infra.json', Buffer.from(global));
  const [primary, secondary] = render(env).sites.map(
    ({ objects }) => new Objects(objects.map(({ manifest }) => manifest)),
  );

  assert.equal(primary.env.S3_STORAGE_BUCKET, 'one-logscale-data');
  assert.equal(secondary.env.S3_RECOVER_FROM_BUCKET, 'one-logscale-data');
  assert.deepEqual(primary.env.S3_STORAGE_ENCRYPTION_KEY.secretKeyRef, {
    name: 'one-oci-storage-encryption',
    key: 'oci-storage-encryption-key',
  });
  assert.equal(primary.env.HUMIO_KAFKA_TOPIC_PREFIX, undefined);
  assert.deepEqual([...primary.ofKind('ExternalSecret'), ...primary.ofKind('Secret')], []);
  const volumes = (pool: string) => primary.get('KafkaNodePool', pool).spec.storage.volumes;
  assert.deepEqual(volumes('extra-brokers'), [...volumes('dual-role'), { ...volumes('dual-role')[1], id: 2 }]);
});

test.run();
