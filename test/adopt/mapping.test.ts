import assert from 'node:assert/strict';
import fc from 'fast-check';
import { test } from 'uvu';
import { parse } from 'yaml';
import { SIZES } from '../../model/sizes.js';
import { VERSIONS } from '../../model/versions.js';
import { active, fixture, imported, standby } from './vendor.js';

const pairOf = (both = {}, second = {}) => imported([active(both), standby({ ...both, ...second })]);

test('what two files share is written once, whichever is named first', async () => {
  const given = [fixture('east.tfvars'), fixture('west.tfvars.json')];
  const { files, sites, findings } = await imported(given);
  assert.deepEqual(parse(files.get('env/west/values.yaml')), {
    clusterName: 'logs-west',
    region: 'us-ashburn-1',
    host: 'logs-b',
    dr: 'standby',
    recoverFrom: { site: 'east', generation: 1 },
    failover: { triggers: ['lb-alarm'], holdOffSeconds: 240, alarm: { pendingMinutes: 2 } },
    network: { vcnCidr: '10.1.0.0/16', subnets: { loadBalancer: '10.1.3.0/24' } },
  });
  const common = parse(files.get('env/common.yaml'));
  assert.deepEqual(common.logscale, { version: '1.240.0', size: 'xsmall', topology: 'advanced' });
  assert.deepEqual(common.dns, { zone: 'example.com', globalHost: 'logs', createZone: false });
  assert.deepEqual(sites[0].values.oci.tags, { team: 'observability', 'cost-centre': '4711' });
  assert.deepEqual(
    findings.map(({ message }) => message),
    ['logscale.env sets "SMTP_HOST, SMTP_PORT, SMTP_PASSWORD" on east, but not on its standby.'],
  );
  assert.deepEqual((await imported(given.toReversed())).files, files);
});

test("what is left out takes the vendor's default, not ours", async () => {
  const { sites, section } = await pairOf();
  const { logscale, dns, oci } = sites[0].values;
  assert.deepEqual([logscale.size, logscale.topology], ['small', 'basic']);
  assert.deepEqual([dns.externalDns, dns.createZone, oci.homeRegion], [false, false, 'us-phoenix-1']);
  assert.match(section('Left out'), /logscale_cluster_size +"small"/);
  assert.equal((await pairOf({ logscale_cluster_type: 'advanced' })).sites[0].dedicatedRouting, false);
});

test('a version that we cannot use becomes ours, with a note', async () => {
  for (const given of [{}, { logscale_image_version: '1.210.0', kubernetes_version: 'v1.33.1' }]) {
    const { sites, section } = await pairOf({ ...given, worker_image_id: 'ocid1.image.oc1..example' });
    const { logscale, kubernetes } = sites[0].values;
    assert.deepEqual([logscale.version, kubernetes.version], [VERSIONS.logscale, VERSIONS.kubernetes]);
    assert.equal(kubernetes.nodeImageId, undefined);
    assert.match(section('Before'), /logscale\.version becomes[^]*kubernetes\.version becomes/);
  }
  const { values } = (await pairOf({ logscale_image_version: '1.999.0', kubernetes_version: 'v1.99.1' })).sites[0];
  assert.deepEqual([values.logscale.version, values.kubernetes.version], ['1.999.0', '1.99.1']);
});

test("every size and type loads, with the vendor's Kafka quorum and ingress nodes", async () => {
  const controllers = { xsmall: 3, small: 3, medium: 7, large: 7, xlarge: 7 };
  const pools = { basic: 1, ingress: 1, 'dedicated-ui': 2, advanced: 3 };
  for (const size of SIZES) {
    for (const [type, count] of Object.entries(pools)) {
      const [site] = (await imported([active({ logscale_cluster_size: size, logscale_cluster_type: type })])).sites;
      assert.equal(site.kafka.brokers.controllers, controllers[size]);
      assert.equal(site.pools.length, count);
      assert.equal(site.nodePools.find(({ role }) => role === 'ingress').built, type !== 'basic');
    }
  }
});

test('host names follow the roles that the files have', async () => {
  const hosts = async (first: object, second: object) =>
    (await imported([active(first), standby(second)])).sites.map(({ values }) => values.host);
  assert.deepEqual(await hosts({}, {}), ['first', 'second']);
  assert.deepEqual(await hosts({}, { dr: 'active' }), ['first', 'second']);
  assert.deepEqual(await hosts({ dr: 'standby' }, { dr: 'active' }), ['second', 'first']);
});

test('a promoted secondary keeps its source, and the old primary is the one to fence', async () => {
  const { sites, section } = await pairOf({}, { dr: 'active' });
  assert.equal(sites[1].recovery.bucket, 'one-logscale-data');
  assert.match(section('Before'), /secondary was promoted.*replaces its encryption key[^]*fence primary/);
  const reversed = await imported([active({ dr: 'standby' }), standby({ dr: 'active' })]);
  assert.match(reversed.section('Before'), /fence primary, then rearm primary/);
});

test('recovery settings are written only where they differ from the peer', async () => {
  const implied = {
    s3_recover_from_bucket: 'one-logscale-data',
    s3_recover_from_endpoint_base: 'https://ns.compat.objectstorage.us-chicago-1.oraclecloud.com',
    s3_recover_from_replace_bucket: 'one-logscale-data/two-logscale-data',
  };
  const written = async (more: object) => parse((await pairOf({}, more)).files.get('env/secondary/values.yaml'));
  assert.deepEqual((await written(implied)).recoverFrom, { site: 'primary', generation: 1 });
  const { recoverFrom } = await written({ dr_primary_bucket_name: 'copy', s3_recover_from_replace_bucket: 'a/b' });
  assert.deepEqual(recoverFrom, { site: 'primary', generation: 1, bucket: 'copy', replaceBucket: 'a/b' });
});

test('a standby alone names its bucket outright, or asks for it', async () => {
  const named = await imported([standby({ s3_recover_from_bucket: 'old', s3_recover_from_region: 'us-ashburn-1' })]);
  assert.deepEqual([named.sites[0].recovery.bucket, named.sites[0].recovery.region], ['old', 'us-ashburn-1']);
  const unnamed = await imported([standby()]);
  assert.match(unnamed.section('To fill in'), /recoverFrom\.bucket/);
  assert.equal(unnamed.section('To correct'), '');
});

test('an empty or absent dr is a site of its own', async () => {
  for (const dr of ['', undefined]) {
    const alone = { dr, logscale_public_fqdn: 'Search.Example.org.', dns_zone_name: undefined };
    const [site] = (await imported([active(alone)])).sites;
    assert.deepEqual([site.role, site.fqdn, site.challenge], ['none', 'search.example.org', 'http01']);
  }
});

test('a name that is too long is shortened, and its bucket stays', async () => {
  const long = 'observability-production-logscale';
  const both = [active({ cluster_name: `${long}-a` }), standby({ cluster_name: `${long}-b` })];
  const { sites, section } = await imported(both);
  assert.deepEqual(
    sites.map(({ clusterName, bucket }) => [clusterName, bucket]),
    [
      ['logscale-primary', `${long}-a-logscale-data`],
      ['logscale-secondary', `${long}-b-logscale-data`],
    ],
  );
  assert.equal(sites[1].recovery.bucket, sites[0].bucket);
  assert.match(section('Before'), /The bucket keeps its name/);
});

test('what cannot be carried over gets a note, and the values still load', async () => {
  const cases = [
    [{ logscale_namespace: 'humio' }, /runs in "humio".*on the same bucket/],
    [{ target_replication_factor: 3 }, /the vendor's code runs 2/],
    [{ compartment_ocid: 'ocid1.compartment.oc1..other' }, /different compartments/],
    [{ common_tags: { 'Ops.Team': 'a' } }, /tag "Ops.Team" is left out/],
    [{ dr_failover_function_log_retention_days: 14 }, /is 14, and failover\.logRetentionDays becomes 30/],
    [{ dr_failover_function_pod_ready_count: 3 }, /failover\.readyPods becomes 1/],
    [{ dr_failover_function_absent_detection_period: '2m' }, /absentMinutes becomes 1440/],
    [{ dr_use_dedicated_routing: true, logscale_cluster_type: 'advanced' }, /dedicatedRouting becomes false/],
    [{ region: 'us-ashburn-1' }, /failover\.triggers becomes \[watcher\]/],
  ] as const;
  for (const [variables, note] of cases) {
    const { section, sites } = await pairOf({}, variables);
    assert.match(section('Before'), note);
    assert.equal(sites.length, 2);
  }
});

test('failover, certificate, access and Kafka settings reach the site', async () => {
  const site = async (variables: object) => (await pairOf({}, variables)).sites[1];
  assert.deepEqual((await site({ dr_failover_function_enabled: false })).triggers, []);
  const probed = await site({
    dr_failover_function_use_lb_health_metrics: false,
    dr_failover_function_alarm_repeat_notification_duration: 'PT1H30M',
    dr_failover_function_absent_detection_period: '2h',
    use_own_certificate_for_ingress: true,
    endpoint_public_access: true,
    control_plane_allowed_cidrs: ['203.0.113.8/32'],
    provision_kafka_servers: false,
    byo_kafka_connection_string: 'kafka.example.com:9093',
  });
  assert.deepEqual(probed.triggers, ['health-check-alarm']);
  assert.deepEqual(probed.values.failover.alarm, { pendingMinutes: 1, repeatMinutes: 90, absentMinutes: 120 });
  assert.equal(probed.values.certificates.existingSecret, 'two-tls-certificate');
  assert.equal(probed.values.network.apiAccess, 'public');
  assert.deepEqual([probed.kafka.brokers, probed.kafka.bootstrapServers], [undefined, 'kafka.example.com:9093']);
});

test('what the two files disagree on is shown, not settled silently', async () => {
  const { section } = await pairOf({}, { global_logscale_hostname: 'other' });
  assert.match(section('To correct'), /env\/secondary\/values\.yaml:\d+: dns\.globalHost is "other"/);
});

test('any text in a variable reads back as that text', async () => {
  const tricky = fc.constantFrom('', 'no', '~', 'null', '007', '1.10', 'a: b', '# c', ' d ', 'e\nf\n', '*g', '{h}');
  const property = fc.asyncProperty(fc.oneof(tricky, fc.string({ unit: 'binary' })), async (value) => {
    const [site] = (await imported([active({ extra_user_logscale_envvars: [{ name: 'a.b', value }] })])).sites;
    assert.equal(site.values.logscale.env['a.b'], value);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test.run();
