// The example pair, in one region, built by the four applies.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { failoverImage } from '../../model/failover.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { assertBucketsAgree, assertSecretsAgree, identityOf, objectsOf } from './agreement.js';
import { Deployment } from './deployment.js';
import { exampleFiles } from './example.js';
import { logscaleOn, may, secretOf, user, workload } from './policies.js';
import { Network } from './reachability.js';
import { CLUSTER_CA, NAMESPACE, SECRET } from './stand-in/services.js';

const deployment = await Deployment.start();
const { tenancy } = deployment;
const network = new Network(deployment);
const SITES = ['primary', 'secondary'];
const outside = {
  client: { address: '203.0.113.50' },
  administrator: { address: '203.0.113.7' },
  stranger: { address: '198.18.0.1' },
};
const the = (type: string) => (assert.equal(tenancy.all(type).length, 1, type), tenancy.all(type)[0]);

test.after(() => deployment.stop());

test('infra/global refuses to run until both sites are built', async () => {
  await deployment.apply('primary');
  assert.match((await deployment.plan('global')).errors, /Apply infra\/site for secondary first/);
});

test('infra/site writes no IAM', async () => {
  await deployment.apply('secondary');
  assert.deepEqual(
    tenancy.calls.filter(({ type, write }) => write && type.startsWith('oci_identity')),
    [],
  );
});

test('the first apply of infra/global says what the second needs, and so does synth', async () => {
  const { warnings } = await deployment.apply('global');
  assert.match(warnings, /dr-secondary\/failover:\S+ is not in the registry/);
  assert.match(warnings, /No balancer has the address of dr-secondary's peer/);
  assert.deepEqual(tenancy.all('oci_functions_function'), []);
  assert.match(deployment.advice, /secondary's failover function \(push its image first\)/);
});

test('the fourth apply only adds, and leaves nothing to do', async () => {
  deployment.goLive();
  const { changes, warnings } = await deployment.apply('global');
  assert.deepEqual(
    changes.filter((change) => !change.startsWith('create module.other')),
    [],
  );
  assert.equal(warnings + deployment.advice, '');
  for (const target of [...SITES, 'global']) {
    assert.deepEqual(await deployment.plan(target), { ok: true, errors: '', warnings: '', changes: [] });
  }
});

test("the example's infra.json files are what Terraform prints", () => {
  for (const [file, text] of Object.entries(exampleFiles(deployment))) {
    if (process.env.UPDATE_EXAMPLE) writeFileSync(join(PACKAGE_ROOT, file), text);
    const shipped = JSON.parse(readFileSync(join(PACKAGE_ROOT, file), 'utf8'));
    assert.deepEqual(shipped, JSON.parse(text), `${file} is stale. Run: UPDATE_EXAMPLE=1 npm run test:infra -- pair`);
  }
});

test('no output holds a secret, and the state has no content for the key or the first login', () => {
  const state = readFileSync(join(deployment.root, 'infra/global/global.tfstate'), 'utf8');
  assert.ok(state.includes(SECRET));
  assert.ok(!Object.values(deployment.saved).join().includes(SECRET));
  const { instances } = JSON.parse(state).resources.find(({ name }: any) => name === 'generated');
  assert.deepEqual(
    instances.map(({ attributes }: any) => [
      attributes.secret_name,
      attributes.secret_content,
      attributes.enable_auto_generation,
    ]),
    [
      ['logscale-first-login', [], true],
      ['logscale-storage-encryption-key', [], true],
    ],
  );
});

test('every secret and bucket that the manifests name exists, and may be used', () => {
  for (const name of SITES) {
    assertSecretsAgree(deployment, name);
    assertBucketsAgree(deployment, name);
  }
});

test('the steering policy has both reserved addresses, with only the serving one enabled', () => {
  const { id, answers, health_check_monitor_id } = the('oci_dns_steering_policy');
  assert.equal(health_check_monitor_id, undefined);
  assert.deepEqual(
    answers.map(({ name, pool, rdata, is_disabled }: any) => [name, pool, rdata, is_disabled]),
    [
      ['dr-primary', 'dr-primary', deployment.outputs('primary').load_balancer_ip, false],
      ['dr-secondary', 'dr-secondary', deployment.outputs('secondary').load_balancer_ip, true],
    ],
  );
  const { steering_policy_id, zone_id, domain_name } = the('oci_dns_steering_policy_attachment');
  assert.deepEqual([steering_policy_id, zone_id, domain_name], [id, the('oci_dns_zone').id, 'logscale-dr.example.com']);
});

test("the alarm on the peer's balancer leads to the function, which is told what only Terraform knows", () => {
  const [alarm, subscription, fn] = ['oci_monitoring_alarm', 'oci_ons_subscription', 'oci_functions_function'].map(the);
  const [balancer] = tenancy.balancers;
  const filter = `{resourceId = "${balancer.id}", backendSetName = "TCP-443"}.groupBy(resourceId)`;
  assert.equal(
    alarm.query,
    `(backendServers[1m]${filter}.max() - unhealthyBackendServers[1m]${filter}.min()) < 1 || backendServers[3m]${filter}.absent(24h) == 1`,
  );
  assert.deepEqual([alarm.destinations, subscription.endpoint], [[subscription.topic_id], fn.id]);
  assert.deepEqual([fn.image, fn.timeout_in_seconds], [failoverImage(deployment.site('secondary')), 300]);
  assert.deepEqual(fn.config, {
    LOGSCALE_DR_REGION: 'us-chicago-1',
    LOGSCALE_DR_REALM: 'oraclecloud.com',
    LOGSCALE_DR_CLUSTER_ID: deployment.outputs('secondary').cluster_id,
    LOGSCALE_DR_API_SERVER: 'https://10.0.1.5:6443',
    LOGSCALE_DR_API_CA: CLUSTER_CA,
    LOGSCALE_DR_NAMESPACE: 'logging',
    LOGSCALE_DR_METRIC_COMPARTMENT_ID: alarm.metric_compartment_id,
    LOGSCALE_DR_LB_ALARM_ID: alarm.id,
    LOGSCALE_DR_PEER_LB_ID: balancer.id,
  });
  const bound = objectsOf(deployment, 'secondary')
    .ofKind('RoleBinding')
    .flatMap(({ subjects }) => subjects.map((one: any) => one.name));
  assert.ok(bound.includes(fn.id) && bound.includes(the('oci_identity_dynamic_group').id));
});

test("each site may read every generation of the other's buckets, and write only its own", () => {
  for (const [own, peer] of [SITES, SITES.toReversed()]) {
    const allowed = (action: string, bucket: string) =>
      may(tenancy, logscaleOn(tenancy, `dr-${own}`), action, { 'target.bucket.name': bucket });
    for (const suffix of ['', '-g2', '-g17', '-replica', '-g2-replica']) {
      assert.ok(allowed('read objects', `dr-${peer}-logscale-data${suffix}`));
      assert.ok(!allowed('use objects', `dr-${peer}-logscale-data${suffix}`));
    }
    assert.ok(allowed('manage objects', `dr-${own}-logscale-data-g17`));
    assert.ok(!allowed('manage buckets', `dr-${own}-logscale-data`) && !allowed('inspect objects', 'terraform-state'));
  }
});

test('the function and the watcher may move this one policy and list these buckets, and no more', () => {
  const group = the('oci_identity_dynamic_group');
  assert.equal(
    group.matching_rule,
    `ALL {resource.type = 'fnfunc', resource.id = '${the('oci_functions_function').id}'}`,
  );
  const fn = { subject: `dynamic-group id ${group.id}` };
  const policy = { 'target.dns-steering-policy.id': the('oci_dns_steering_policy').id };
  const bucket = { 'target.bucket.name': 'dr-primary-logscale-data' };
  for (const caller of [fn, identityOf(deployment, 'secondary', 'failover-watcher')]) {
    assert.ok(
      may(tenancy, caller, 'use dns-steering-policies', policy) && may(tenancy, caller, 'inspect objects', bucket),
    );
    assert.ok(
      !may(tenancy, caller, 'manage dns-steering-policies', policy) && !may(tenancy, caller, 'read objects', bucket),
    );
    assert.ok(!may(tenancy, caller, 'use dns-steering-policies', { 'target.dns-steering-policy.id': 'another' }));
  }
  const clusters = SITES.map((name) => ({ 'target.cluster.id': deployment.outputs(name).cluster_id }));
  assert.deepEqual(
    clusters.map((cluster) => may(tenancy, fn, 'use clusters', cluster)),
    [false, true],
  );
  assert.ok(!may(tenancy, fn, 'manage clusters', clusters[1]));
  assert.ok(may(tenancy, fn, 'read metrics', { 'target.metrics.namespace': 'oci_lbaas' }));
  const anyPod = workload(deployment.outputs('secondary').cluster_id, 'logging', 'default');
  assert.ok(
    !may(tenancy, anyPod, 'inspect dns-steering-policies', policy) && !may(tenancy, anyPod, 'inspect dns-zones'),
  );
});

test("external-dns and the webhook may edit only this zone, and no site reads the other's S3 key", () => {
  const webhook = user(tenancy, secretOf(tenancy, 'logscale-dns-credentials').user);
  for (const caller of [webhook, ...SITES.map((name) => identityOf(deployment, name, 'external-dns'))]) {
    const edits = (zone: string) => may(tenancy, caller, 'use dns-records', { 'target.dns-zone.name': zone });
    assert.deepEqual([edits('example.com'), edits('example.org')], [true, false]);
  }
  const reader = workload(deployment.outputs('secondary').cluster_id, 'external-secrets', 'vault-reader');
  assert.ok(!may(tenancy, reader, 'read secret-bundles', { 'target.secret.name': 'dr-primary-s3-credentials' }));
});

test("the registry login is for the host and the repository of the watcher's image", () => {
  const { image } = objectsOf(deployment, 'secondary').get('Deployment', 'failover-watcher').spec.template.spec
    .containers[0];
  const [, host, repository] = new RegExp(`^(.+)/${NAMESPACE}/(.+):`).exec(image)!;
  const login = Buffer.from(secretOf(tenancy, 'dr-secondary-registry').auths[host].auth, 'base64').toString();
  const { user_id, token } = tenancy.all('oci_identity_auth_token').find((one) => login.endsWith(one.token));
  assert.equal(login, `${NAMESPACE}/${tenancy.resources.get(user_id)!.values.name}:${token}`);
  assert.ok(may(tenancy, user(tenancy, user_id), 'read repos', { 'target.repo.name': repository }));
  assert.equal(tenancy.named('oci_artifacts_container_repository', repository).is_public, false);
});

test("an allowed client and the peer's probes reach the balancer, and no one else does", () => {
  const [primary, secondary] = SITES.map((name) => network.hostsOf(name));
  const callers = { ...outside, watcher: secondary.pod, function: secondary.function, bastion: secondary.bastion };
  assert.deepEqual(network.whoReaches(callers, primary.balancer, 443), [
    'client',
    'administrator',
    'watcher',
    'function',
  ]);
  assert.deepEqual(network.whoReaches(callers, primary.balancer, 80), ['client', 'administrator']);
  assert.deepEqual(network.whoReaches(callers, primary.balancer, 22), []);
  assert.ok(network.reaches(primary.pod, secondary.balancer, 443), 'the way back is open from day one');
  assert.ok(primary.sourceRanges.includes(`${deployment.outputs('secondary').nat_ip}/32`));
});

test('inside a site, each port is open only to those that need it', () => {
  const { balancer, workers, pod, api, bastion, stray, function: fn } = network.hostsOf('secondary');
  const callers = { ...outside, peer: network.hostsOf('primary').pod, balancer, bastion, function: fn, stray };
  assert.equal(workers.length, 3);
  for (const worker of workers) {
    for (const port of [30000, 32767]) assert.deepEqual(network.whoReaches(callers, worker, port), ['balancer']);
    assert.deepEqual(network.whoReaches(callers, worker, 22), ['bastion']);
    assert.ok([6443, 12250].every((port) => network.reaches(worker, api, port)) && network.reaches(api, worker, 10250));
  }
  assert.deepEqual(network.whoReaches({ ...callers, pod }, api, 6443), ['bastion', 'function', 'pod']);
  assert.deepEqual(network.whoReaches(callers, api, 22), []);
  assert.deepEqual(network.whoReaches(callers, bastion, 22), []);
  assert.ok(network.reaches(api, pod, 8443), 'the API server calls webhooks');
  assert.deepEqual(the('oci_functions_application').subnet_ids, [fn.subnet.id]);
  for (const { client_cidr_block_allow_list: allowed } of tenancy.all('oci_bastion_bastion')) {
    assert.deepEqual(allowed, ['203.0.113.7/32']);
  }
});

test('without either half of the balancer-to-worker pair, the check of reachability fails', () => {
  const { balancer, workers } = network.hostsOf('primary');
  for (const [group, direction] of [
    [balancer.groups![0], 'EGRESS'],
    [workers[0].groups![0], 'INGRESS'],
  ]) {
    const half = [...tenancy.resources].filter(
      ([, { values }]) =>
        values.network_security_group_id === group &&
        values.direction === direction &&
        /^Balancer/.test(values.description),
    );
    for (const [id] of half) tenancy.resources.delete(id);
    assert.equal(network.reaches(balancer, workers[0], 30000), false);
    for (const [id, rule] of half) tenancy.resources.set(id, rule);
  }
});

test('an upgrade whose image is not pushed keeps the function, and the push updates it in place', async () => {
  const image = `us-chicago-1.ocir.io/${NAMESPACE}/dr-secondary/failover:next`;
  deployment.set({ secondary: { failover: { image } } });
  const waiting = await deployment.plan('global');
  assert.deepEqual(waiting.changes, []);
  assert.match(waiting.warnings, /missing or out of date/);
  assert.match(deployment.advice, /function with the image \S+:next \(push it first\)/);

  const digest = deployment.push('secondary', 'next');
  assert.deepEqual((await deployment.apply('global')).changes, [
    'update module.other[0].oci_functions_function.failover[0]',
  ]);
  assert.deepEqual([the('oci_functions_function').image, the('oci_functions_function').image_digest], [image, digest]);
});

test("the alarm outlives the peer's balancer, and follows its replacement", async () => {
  const [old] = tenancy.balancers;
  old.state = 'DELETED';
  assert.deepEqual((await deployment.plan('global')).changes, []);
  const id = tenancy.newId('oci_lb_load_balancer', old.region);
  tenancy.balancers.push({ ...old, id, state: 'ACTIVE' });
  await deployment.apply('global');
  assert.ok(the('oci_monitoring_alarm').query.includes(id) && !the('oci_monitoring_alarm').query.includes(old.id));
  assert.equal(the('oci_functions_function').config.LOGSCALE_DR_PEER_LB_ID, id);
});

test('buckets, the keys, the addresses, the policy and the zone cannot be destroyed', async () => {
  const protectedIn = async (target: string) => {
    const { stderr } = await deployment.terraform(target, 'plan', '-destroy', '-no-color', deployment.varFile(target));
    return [
      ...new Set(
        [...stderr.matchAll(/Resource\s+(\w+\.\w+)\S*\s+has\s+lifecycle.prevent_destroy/g)].map((match) => match[1]),
      ),
    ].sort();
  };
  assert.deepEqual(await protectedIn('primary'), [
    'oci_core_public_ip.balancer',
    'oci_kms_key.secrets',
    'oci_objectstorage_bucket.data',
  ]);
  assert.deepEqual(await protectedIn('global'), [
    'oci_dns_steering_policy.failover',
    'oci_dns_zone.this',
    'oci_vault_secret.generated',
  ]);
});

test('replacing an S3 key updates its Vault secret and nothing else', async () => {
  const key = 'oci_identity_customer_secret_key.storage["primary"]';
  const before = secretOf(tenancy, 'dr-primary-s3-credentials');
  const { changes } = await deployment.apply('global', `-replace=${key}`);
  assert.deepEqual(changes, [`replace ${key}`, 'update oci_vault_secret.credential["dr-primary-s3-credentials"]']);
  assert.notEqual(secretOf(tenancy, 'dr-primary-s3-credentials').secretAccessKey, before.secretAccessKey);
});

test('an apply leaves the address on the balancer that OKE attached it to', async () => {
  for (const address of tenancy.all('oci_core_public_ip')) address.private_ip_id = 'attached';
  assert.deepEqual((await deployment.plan('primary')).changes, []);
});

test('a change that would rebuild the cluster is refused', async () => {
  deployment.set({ primary: { network: { apiAccess: 'public', controlPlaneCidrs: ['203.0.113.7/32'] } } });
  assert.match((await deployment.plan('primary')).errors, /This state was built with.*"bastion".*"public"/);
});

test.run();
