import assert from 'node:assert/strict';
import { test } from 'uvu';
import { loadPair } from '../../model/pair.js';
import { formatProblem } from '../../model/problem.js';
import { envWith, pairWith, refusal, type Changes } from '../support/env.js';

const network = (values: object) => ({ common: { network: values } });
const logscale = (values: object) => ({ common: { logscale: values } });
const nodes = (values: object) => ({ common: { kubernetes: { nodes: values } } });
const alone = (values: object) => ({ primary: { dr: 'none', ...values }, secondary: null });

const ERRORS: [Changes, RegExp][] = [
  [
    { secondary: { dns: { globalHost: 'logscale' } } },
    /^env\/secondary\/values.yaml:\d+: dns.globalHost is "logscale", but primary has "logscale-dr".\n {2}After a failover/,
  ],
  [{ primary: { dns: { zone: 'example.org' } } }, /^env\/primary\/values.yaml:\d+: dns.zone is "example.org"/],
  [{ secondary: { secrets: { source: 'existing' } } }, /Both sites must read the same encryption key/],
  [{ secondary: { clusterName: 'dr-primary' } }, /clusterName is "dr-primary" on both sites/],
  [{ secondary: { host: 'logscale-primary' } }, /host is "logscale-primary" on both sites/],
  [{ secondary: { host: 'logscale-dr' } }, /the same as dns.globalHost/],
  [{ secondary: { host: undefined } }, /host is missing, and dr is standby/],
  [{ secondary: { clusterName: 'a'.repeat(33) } }, /2 to 32 lower-case/],
  [{ common: { dns: { globalHost: 'a'.repeat(60) } } }, /a certificate's name holds 64/],
  [{ common: { certificates: { email: undefined } } }, /certificates.email is missing/],
  [{ common: { storage: { bucket: 'shared' } } }, /Both sites would write to the bucket "shared"/],
  [{ common: { kafka: { bootstrapServers: 'kafka.example.com:9093' } } }, /the same topics on the same Kafka/],
  [{ common: { kafka: { tls: false } } }, /kafka.tls is only for a Kafka of your own/],
  [{ secondary: { region: 'us-chicgao-1' } }, /Did you mean us-chicago-1\?/],
  [alone({}), /dr is none, but publicFqdn is missing/],
  [alone({ publicFqdn: 'logs.example.org' }), /DNS-01 cannot prove the name/],

  [
    { secondary: { recoverFrom: undefined } },
    /dr is standby, but recoverFrom is missing.\n {2}Write recoverFrom: \{ site: primary, generation: 1 \}/,
  ],
  [{ secondary: { recoverFrom: { site: 'secondary' } } }, /this site itself/],
  [{ primary: null }, /recoverFrom.site is "primary", not a site under env/],
  [{ primary: { generation: 2 } }, /recoverFrom.generation is 1, but primary is at generation 2/],
  [{ secondary: { recoverFrom: { bucket: 'dr-secondary-logscale-data' } } }, /the bucket that this site writes to/],
  [{ primary: { dr: 'standby', recoverFrom: { site: 'secondary' } } }, /standby on both sites/],
  [{ primary: { dr: 'none', publicFqdn: 'logs.example.com' } }, /dr is none, but secondary is this site's standby/],
  [{ secondary: { logscale: { version: '1.240.0' } } }, /An older release may not read the snapshot/],
  [{ secondary: { failover: { readyPods: 2 } } }, /a standby starts one pod/],

  [network({ bastionCidrs: ['0.0.0.0/0'] }), /bastionCidrs lets in the whole internet/],
  [
    network({ apiAccess: 'public', controlPlaneCidrs: ['128.0.0.0/1', '0.0.0.0/1'] }),
    /controlPlaneCidrs lets in the whole internet/,
  ],
  [network({ apiAccess: 'public' }), /controlPlaneCidrs is empty/],
  [network({ publicLbCidrs: [] }), /publicLbCidrs is empty/],
  [network({ publicLbCidrs: ['203.0.113.7'] }), /publicLbCidrs\[0\].*\n {2}For one address, write 203.0.113.7\/32/],
  [network({ publicLbCidrs: ['203.0.113.7/24'] }), /Write 203.0.113.0\/24 for the range/],
  [network({ publicLbCidrs: ['300.0.0.0/8'] }), /not a CIDR/],
  [network({ bastionCidrs: Array.from({ length: 21 }, (_, n) => `203.0.113.${n}/32`) }), /OCI takes 20/],
  [network({ servicesCidr: '10.0.128.0/20' }), /servicesCidr .* overlaps network.vcnCidr/],
  [network({ vcnCidr: '10.0.0.0/20' }), /subnets.pods \(10.0.64.0\/18\) is outside/],
  [network({ subnets: { bastion: '10.0.2.128/25' } }), /subnets.bastion .* overlaps network.subnets.loadBalancer/],
  [network({ loadBalancer: { minMbps: 2000 } }), /minMbps is 2000, above maxMbps/],

  [logscale({ replicationFactor: 4 }), /replicationFactor is 4, but the digest pool has 3 pods/],
  [{ secondary: { logscale: { pools: { digest: { count: 1 } } } } }, /the digest pool has 1 pod\./],
  [logscale({ pools: { ui: { memoryGi: 600 } } }), /ui pod needs 600 GiB of memory/],
  [nodes({ digest: { count: 2 } }), /there are 3 digest pods, one to a node/],
  [nodes({ ui: { ocpus: 8, memoryGb: 16 } }), /steps of 8 OCPUs with 96 GB/],
  [nodes({ kafka: { shape: 'VM.Standard.E5.Flex' } }), /needs 1024 GiB of local disk/],
  [nodes({ system: { shape: 'VM.Standard.A1.Flex' } }), /an Arm shape/],
  [{ common: { kafka: { count: 2 } } }, /fewer than its 3 controllers/],
  [logscale({ version: '1.210.0' }), /Use 1.235.0 or later/],
  [logscale({ env: { ENABLE_ALERTS: 'true' } }), /ENABLE_ALERTS is set by logscale-dr/],
  [logscale({ env: { SAML_IDP_CERTIFICATE: '/idp.pem' } }), /Use logscale.saml/],
  [logscale({ env: { USING_EPHEMERAL_DISKS: 'false' } }), /USING_EPHEMERAL_DISKS is set by logscale-dr/],
  [logscale({ env: { S3_STORAGE_OBJECT_KEY_PREFIX: 'x/' } }), /is not set, but primary writes under "x\/"/],
  [
    {
      primary: { network: { publicLbCidrs: ['x'] } },
      secondary: { host: undefined, region: undefined, hostname: 'b' },
    },
    /Did you mean host\?[^]*region is missing[^]*not a CIDR/,
  ],
  [{ common: { secrets: { homeSite: 'third' } } }, /homeSite is "third"/],
];
for (const [changes, expected] of ERRORS) {
  test(`refused: ${expected.source}`, () =>
    assert.match(
      refusal(() => pairWith(changes)),
      expected,
    ));
}

const WARNINGS: [Changes, RegExp][] = [
  [{ secondary: { dr: 'active' } }, /active on both sites.\n.*logscale-dr fence primary/],
  [{ secondary: { dedicatedRouting: true } }, /it would answer 503/],
  [{ secondary: { region: 'us-phoenix-1' } }, /lb-alarm is dropped/],
  [{ secondary: { region: 'us-phoenix-1' } }, /Set recoverFrom.replica: true/],
  [{ secondary: { region: 'eu-newplace-1' } }, /not a commercial region that this release knows/],
  [{ secondary: { failover: { triggers: ['health-check-alarm'] } } }, /Blocked probes look like an outage/],
  [{ common: { certificates: { challenge: 'http01' } } }, /a standby cannot pass/],
  [{ common: { kubernetes: { version: '1.33.1' } } }, /not every pinned add-on supports it/],
  [{ primary: { logscale: { size: 'large' } } }, /18 CPUs of digest pods, and primary has 1260/],
  [{ primary: { logscale: { env: { SMTP_HOST: 'a' } } } }, /"SMTP_HOST" on primary, but not on its standby/],
  [{ secondary: null }, /primary is active, but has no peer/],
  [network({ publicLbCidrs: ['0.0.0.0/0'] }), /opens LogScale to the whole internet/],
];
for (const [changes, expected] of WARNINGS) {
  test(`warned: ${expected.source}`, () =>
    assert.match(loadPair(envWith(changes)).warnings.map(formatProblem).join('\n'), expected));
}

test('the example has no warning', () => assert.deepEqual(loadPair(envWith()).warnings, []));

test('across regions the balancer alarm is dropped, and the watcher stays', () => {
  assert.deepEqual(
    pairWith({ secondary: { region: 'us-phoenix-1' } }).sites.map((site) => site.triggers),
    [[], ['watcher']],
  );
});

test('subnets keep their places in another VCN', () => {
  const { subnets } = pairWith(network({ vcnCidr: '172.20.0.0/16' })).sites[0]!;
  assert.deepEqual([subnets.endpoint, subnets.nodes3], ['172.20.1.0/28', '172.20.192.0/20']);
});

test('a secret in the values is refused without being repeated', () => {
  const leaks = [
    logscale({ env: { SMTP_PASSWORD: 'hunter2' } }),
    logscale({ env: { HTTP_PROXY: 'http://user:hunter2@proxy.example.com' } }),
    { common: { git: { repoUrl: 'https://hunter2@github.com/example/logscale.git' } } },
  ];
  for (const changes of leaks) {
    const text = refusal(() => pairWith(changes));
    assert.match(text, /would be committed/);
    assert.doesNotMatch(text, /hunter2/);
  }
});

test.run();
