// A pair across two regions, through a drill, the loss of the home region, promotion and failback. The values are
// changed by the same table of steps that the commands use.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { stageOf, STEPS, type StepCommand } from '../../model/steps.js';
import { assertBucketsAgree, assertSecretsAgree } from './agreement.js';
import { ACCOUNT, Deployment } from './deployment.js';
import { may } from './policies.js';
import { Network } from './reachability.js';

const [EAST, WEST] = ['us-chicago-1', 'us-phoenix-1'];
const failover = { triggers: ['health-check-alarm', 'watcher'] };
const deployment = await Deployment.start({
  primary: { failover },
  secondary: { region: WEST, failover, recoverFrom: { site: 'primary', generation: 1, replica: true } },
});
const { tenancy } = deployment;
const policy = () => tenancy.all('oci_dns_steering_policy')[0];
const serving = () => policy().answers.flatMap((answer: any) => (answer.is_disabled ? [] : answer.name));
const bucketsIn = (region: string) =>
  tenancy
    .all('oci_objectstorage_bucket', region)
    .map(({ name }) => name)
    .sort();
const touching = (changes: string[], pattern: RegExp) => changes.filter((change) => pattern.test(change));

function step(command: StepCommand, name: string) {
  const site = deployment.site(name);
  const { settings } = STEPS.find((one) => one.command === command && one.from.includes(stageOf(site)))!;
  const values = structuredClone((deployment.values as any)[name]);
  for (const [path, value] of Object.entries(settings(site, deployment.pair))) {
    const [key, inner] = path.split('.');
    values[key] = inner ? { ...values[key], [inner]: value } : value;
  }
  deployment.set({ [name]: values });
}

/** What the engine does, behind Terraform's back. */
function failOverTo(clusterName: string) {
  policy().answers = policy().answers.map((answer: any) => ({ ...answer, is_disabled: answer.name !== clusterName }));
  policy().freeform_tags = { 'logscale-dr-switch': clusterName };
}

let firstPolicy: string;
test.after(() => deployment.stop());

test('a pair across regions is built by four applies, with a replica of each bucket on the other side', async () => {
  await deployment.build();
  firstPolicy = policy().id;
  assert.equal(deployment.advice, '');
  assert.deepEqual(bucketsIn(EAST), ['dr-primary-logscale-data', 'dr-secondary-logscale-data-replica']);
  assert.deepEqual(bucketsIn(WEST), ['dr-primary-logscale-data-replica', 'dr-secondary-logscale-data']);
  for (const name of ['primary', 'secondary']) {
    assertSecretsAgree(deployment, name);
    assertBucketsAgree(deployment, name);
  }
  assert.deepEqual(tenancy.named('oci_vault_secret', 'dr-primary-s3-credentials').replication_config, []);
});

test("only this compartment's secrets may replicate, and each replication policy is given time to spread", () => {
  const allowed = (compartment: string) => {
    const secret = { 'request.principal.type': 'vaultsecret', 'request.principal.compartment.id': compartment };
    return ['secret-replication', 'vaults', 'keys'].filter((type) => may(tenancy, secret, `use ${type}`)).length;
  };
  assert.deepEqual([allowed(ACCOUNT.compartmentId), allowed('ocid1.compartment.oc1..other')], [3, 0]);
  assert.equal(readFileSync(join(deployment.root, 'waits'), 'utf8'), '120\n'.repeat(3));
});

test("the monitor, the alarm and the function are in the standby's region, and it can probe the peer", () => {
  const types = ['oci_health_checks_http_monitor', 'oci_monitoring_alarm', 'oci_functions_function'];
  const [monitor, alarm, fn] = types.map((type) => tenancy.all(type, WEST)[0]);
  assert.deepEqual(monitor.targets, [deployment.outputs('primary').load_balancer_ip]);
  assert.deepEqual([monitor.path, monitor.headers], ['/api/v1/status', { Host: 'logscale-dr.example.com' }]);
  assert.ok(alarm.query.startsWith(`HTTP.isHealthy[1m]{resourceId = "${monitor.id}"}.groupBy(resourceId).max() < 1`));
  const { LOGSCALE_DR_HEALTH_ALARM_ID, LOGSCALE_DR_PEER_MONITOR_ID, LOGSCALE_DR_LB_ALARM_ID } = fn.config;
  assert.deepEqual(
    [LOGSCALE_DR_HEALTH_ALARM_ID, LOGSCALE_DR_PEER_MONITOR_ID, LOGSCALE_DR_LB_ALARM_ID],
    [alarm.id, monitor.id, undefined],
  );
  const network = new Network(deployment);
  assert.ok(network.reaches(network.hostsOf('secondary').pod, network.hostsOf('primary').balancer, 443));
});

test("one site's values are refused on the other's state, though every resource seems to have gone", async () => {
  const { ok, errors } = await deployment.plan('primary', 'secondary');
  assert.equal(ok, false);
  assert.match(errors, /This state was built with.*dr-primary.*dr-secondary/);
});

test("the fence after a drill does not interrupt the serving site's replication", async () => {
  step('fence', 'secondary');
  const { ok, changes } = await deployment.plan('global');
  assert.ok(ok);
  assert.deepEqual(touching(changes, /objectstorage|replication|vault_secret|dns/), []);
});

test('rearming adds a bucket and its replica, and needs no IAM write', async () => {
  step('rearm', 'secondary');
  assert.match(deployment.advice, /the bucket dr-secondary-logscale-data-g2\.\n {2}Apply infra\/site for secondary/);
  assert.deepEqual((await deployment.apply('secondary')).changes, [
    'create oci_objectstorage_bucket.data["dr-secondary-logscale-data-g2"]',
  ]);
  assertBucketsAgree(deployment, 'secondary');
  assert.deepEqual((await deployment.apply('global')).changes, [
    'create module.other[0].oci_objectstorage_bucket.replica["dr-secondary-logscale-data-g2-replica"]',
    'create module.other[0].oci_objectstorage_replication_policy.this["dr-secondary-logscale-data-g2"]',
  ]);
});

test('an apply after a failover, while Git still says standby, does not undo it', async () => {
  failOverTo('dr-secondary');
  deployment.set({ common: { dns: { ttl: 20 } } });
  assert.deepEqual((await deployment.apply('global')).changes, ['update oci_dns_steering_policy.failover[0]']);
  assert.deepEqual([serving(), policy().freeform_tags], [['dr-secondary'], { 'logscale-dr-switch': 'dr-secondary' }]);
});

test("with the other region and IAM down, promotion's apply adds the two pools and nothing else", async () => {
  tenancy.down.add(EAST);
  tenancy.nodeImages = [];
  tenancy.calls.length = 0;
  step('promote', 'secondary');
  step('fence', 'primary');
  assert.match(deployment.advice, /the ui node pool; the ingest node pool/);
  assert.deepEqual((await deployment.apply('secondary')).changes, [
    'create oci_containerengine_node_pool.this["ingest"]',
    'create oci_containerengine_node_pool.this["ui"]',
  ]);
  assert.deepEqual([...new Set(tenancy.calls.map(({ region }) => region))], [WEST]);
  step('promote', 'secondary');
  assert.deepEqual((await deployment.plan('secondary')).changes, []);
  assert.equal(deployment.advice, '');
  assertSecretsAgree(deployment, 'secondary');
  assertBucketsAgree(deployment, 'secondary');
});

test('infra/global stops while a region is down, rather than take silence for absence', async () => {
  assert.match((await deployment.plan('global')).errors, /us-chicago-1 does not answer/);
});

test('the clean-up removes the function and what serves it, and nothing else', async () => {
  tenancy.down.clear();
  const { changes } = await deployment.apply('global');
  assert.equal(changes.length, 14);
  assert.deepEqual(
    touching(changes, /^delete module\.other\[0\]\..*(function|failover|peer_down|alarms|monitor\.peer)/),
    changes,
  );
  assert.deepEqual(deployment.outputs('global').functions, {});
});

test('the old site is rearmed from a replica that has been fed since its source was empty', async () => {
  step('rearm', 'primary');
  await deployment.apply('primary');
  const { changes } = await deployment.apply('global');
  assert.deepEqual(touching(changes, /^(?!create module\.home\.)/), []);
  assert.deepEqual(touching(changes, /dr-secondary-logscale-data/), []);
  assert.equal(deployment.site('primary').recovery.bucket, 'dr-secondary-logscale-data-g2-replica');
  assertSecretsAgree(deployment, 'primary');
  assertBucketsAgree(deployment, 'primary');
  assert.deepEqual([tenancy.all('oci_functions_function', EAST).length, serving()], [1, ['dr-secondary']]);
});

test('failback keeps the policy, the key, the addresses and every bucket', async () => {
  step('fence', 'secondary');
  failOverTo('dr-primary');
  step('promote', 'primary');
  step('promote', 'primary');
  step('rearm', 'secondary');
  for (const target of ['primary', 'secondary', 'global']) await deployment.apply(target);
  assert.deepEqual([policy().id, serving(), deployment.advice], [firstPolicy, ['dr-primary'], '']);
  assert.equal(bucketsIn(EAST).length + bucketsIn(WEST).length, 10);
  const kept = /bucket|replication|vault|kms|public_ip|dns|identity_user|secret_key|cluster/;
  assert.deepEqual(
    tenancy.deleted.filter(({ type }) => kept.test(type)),
    [],
  );
});

test('turning replicas off stops the copying and keeps them', async () => {
  deployment.set({
    primary: { recoverFrom: { site: 'secondary', generation: 2 } },
    secondary: { recoverFrom: { site: 'primary', generation: 2, replica: false } },
  });
  await deployment.apply('global');
  assert.deepEqual(tenancy.all('oci_objectstorage_replication_policy'), []);
  assert.equal(bucketsIn(EAST).length + bucketsIn(WEST).length, 10);
});

test('without its lifecycle block the policy would be rebuilt, so the tests above can fail', async () => {
  failOverTo('dr-secondary');
  const unguarded =
    'resource "oci_dns_steering_policy" "failover" {\n lifecycle {\n prevent_destroy = false\n ignore_changes = [ttl]\n }\n}\n';
  deployment.write('infra/global/unguarded_override.tf', unguarded);
  assert.ok((await deployment.plan('global')).changes.includes('replace oci_dns_steering_policy.failover[0]'));
});

test.run();
