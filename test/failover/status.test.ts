import assert from 'node:assert/strict';
import { STAGES } from '../support/render.js';
import { certificateFor } from './stand-ins/index.js';
import {
  base64,
  FQDN,
  OWN_BUCKET,
  putPod,
  putSecret,
  readiness,
  SOURCE_BUCKET,
  worldSuite,
  type World,
} from './world.js';

const test = worldSuite('status', { secure: false });
const ago = (ms: number) => new Date(Date.now() - ms).toISOString();
const arm = (world: World) => world.setProgress({ peerSeenAt: ago(60_000) });

/** `short` is every check that is not ok, as "site id": "result". */
async function status(world: World, ...args: string[]) {
  const { code, stdout } = await world.run('status', '--format=json', ...args);
  const report = JSON.parse(stdout);
  const named = report.checks.map((check: any) => [`${check.site ?? 'both'} ${check.id}`, check]);
  const short = named
    .filter(([, check]: any) => check.result !== 'ok')
    .map(([name, check]: any) => [name, check.result]);
  return { ...report, code, stdout, short: Object.fromEntries(short), by: Object.fromEntries(named) };
}

test('a healthy pair is ready, says who serves, shows no secret and writes nothing', async (world) => {
  arm(world);
  const report = await status(world);
  assert.deepEqual([report.code, report.ready, report.serving, report.short], [0, true, 'primary', {}]);
  assert.match(report.by['secondary snapshot'].detail, /12\d s old/);

  const { stdout } = await world.run('status', 'secondary');
  assert.match(stdout, /^both +serving +ok +logscale-dr.example.com points at primary, which answers\.$/m);
  assert.match(stdout, /^secondary +bucket +ok /m);
  assert.doesNotMatch(stdout, /^primary/m);
  assert.match(stdout, /\nReady\.\n$/);
  assert.doesNotMatch(stdout + report.stdout, new RegExp(`hidden|${base64('hidden')}|[0-9a-f]{12}`));
  assert.deepEqual(world.writes(), []);
});

const patch = (kind: string, name: string, change: object) => (world: World) =>
  void world.api.put({ kind, metadata: { name }, ...change });
const certificate = (host: string, days: number) => (world: World) =>
  void putSecret(world.api, FQDN, { 'tls.crt': certificateFor(host, days).cert });
const spent = { 'secondary unspent': 'fail' };

const FAULTS: [string, (world: World) => void, Record<string, string>, RegExp][] = [
  [
    'an Application out of sync',
    patch('Application', 'kafka', { status: { sync: { status: 'OutOfSync' } } }),
    { 'secondary argocd': 'fail' },
    /kafka is OutOfSync/,
  ],
  [
    'Kafka not ready',
    patch('Kafka', 'dr-secondary-strimzi-kafka', { status: readiness(false) }),
    { 'secondary kafka': 'fail' },
    /not ready/,
  ],
  [
    'a missing Secret',
    ({ api }) => api.remove('Secret', 'dr-secondary-license'),
    { 'secondary secrets': 'fail' },
    /logging\/dr-secondary-license/,
  ],
  [
    'different keys',
    ({ api }) => void putSecret(api, 'dr-secondary-oci-storage-encryption', { 'oci-storage-encryption-key': 'x' }),
    { 'both encryption-key': 'fail' },
    /keys differ/,
  ],
  ['an expired certificate', certificate(FQDN, -3), { 'secondary certificate': 'fail' }, /expired 3 days ago/],
  [
    'a certificate that is not being renewed',
    certificate('*.example.com', 5),
    { 'secondary certificate': 'warn' },
    /5 days more/,
  ],
  [
    'a certificate for another name',
    certificate('other.example.com', 90),
    { 'secondary certificate': 'fail' },
    /does not cover/,
  ],
  [
    'no ingress',
    patch('Deployment', 'nginx-ingress-controller', { status: { readyReplicas: 0 } }),
    { 'secondary ingress': 'fail' },
    /no ready pod/,
  ],
  [
    'an unready watcher',
    patch('Deployment', 'failover-watcher', { status: { readyReplicas: 0 } }),
    { 'secondary watcher': 'fail' },
    /kubectl/,
  ],
  ['an operator left at 1', (world) => void world.scale(1), { ...spent, 'secondary operator': 'fail' }, /SPENT/],
  ['a used bucket', ({ oci }) => oci.putObject(OWN_BUCKET, 'x'), { ...spent, 'secondary bucket': 'fail' }, /not empty/],
  [
    'a standby that is spent on record',
    (world) => world.setProgress({ spent: 'a drill started it' }),
    spent,
    /SPENT.*a drill/,
  ],
  ['no snapshot', ({ oci }) => oci.buckets.clear(), { 'secondary snapshot': 'fail' }, /nothing under globalsnapshots/],
  [
    'an old snapshot',
    ({ oci }) => (oci.buckets.clear(), oci.putSnapshot(SOURCE_BUCKET, Date.now() - 5 * 3_600_000)),
    { 'secondary snapshot': 'warn' },
    /5 h old/,
  ],
  [
    'a peer never seen',
    (world) => world.setProgress({ peerSeenAt: undefined }),
    { 'secondary triggers': 'fail' },
    /not been seen healthy/,
  ],
  [
    'an alarm that Terraform has not built',
    (world) => world.configure({ triggers: ['health-check-alarm'] }),
    { 'secondary alarms': 'fail' },
    /Apply infra/,
  ],
  ['no triggers', (world) => world.configure({ triggers: [] }), { 'secondary triggers': 'warn' }, /by hand only/],
  [
    'both answers enabled',
    ({ oci }) => oci.enable('dr-primary', 'dr-secondary'),
    { 'both serving': 'fail' },
    /192.0.2.10 and 192.0.2.20/,
  ],
  ['a serving site that fails', ({ peer }) => peer.set('down'), { 'both serving': 'fail' }, /answered 503/],
  [
    'a refused bucket',
    ({ oci }) => oci.inject(/dr-secondary-logscale-data/, 404),
    { 'secondary unspent': 'unknown', 'secondary bucket': 'unknown' },
    /gave 404/,
  ],
  [
    'refused Secrets',
    ({ api }) => api.inject(/secrets\/dr-/, 403),
    { 'both encryption-key': 'unknown', 'secondary secrets': 'unknown' },
    /gave 403/,
  ],
];

for (const [fault, cause, expected, detail] of FAULTS) {
  test(`it reports ${fault}, and nothing else`, async (world) => {
    arm(world);
    cause(world);
    const report = await status(world);
    assert.deepEqual(report.short, expected);
    assert.match(report.stdout, detail);
    assert.equal(report.code, Object.values(expected).includes('warn') ? 0 : 1);
  });
}

test('a dead peer is unknown and does not hang it, and the standby is still checked', async (world) => {
  arm(world);
  world.primary.inject(/./, 'hang');
  world.peer.set('silent');
  const report = await status(world);
  assert.deepEqual(report.short, {
    'both serving': 'unknown',
    'both encryption-key': 'unknown',
    'primary cluster': 'unknown',
  });
  assert.deepEqual([report.code, report.by['secondary unspent'].result], [1, 'ok']);
});

test('a started standby that holds the name is to be promoted, whatever its record says', async (world) => {
  world.setProgress({ spent: 'the peer came back before DNS moved' });
  world.scale(1);
  world.pod();
  world.oci.enable('dr-secondary');
  const report = await status(world);
  assert.equal(report.serving, 'secondary');
  assert.match(report.by['secondary unspent'].detail, /promote secondary/);
  assert.doesNotMatch(report.stdout, /fence/);
});

test(
  'it names the recovered pod that still has alerts off, until that pod restarts',
  async (world) => {
    world.oci.enable('dr-secondary');
    world.own.set('up');
    const managedFields = [{ time: ago(60_000), fieldsV1: { 'f:data': {} } }];
    world.api.put({ kind: 'ConfigMap', metadata: { name: 'dr-secondary-alerts', managedFields } });
    const startPod = (id: number, startedAt: string) => {
      const spec = { containers: [{ env: [{ name: 'S3_RECOVER_FROM_BUCKET' }] }] };
      const status = { containerStatuses: [{ name: 'humio', state: { running: { startedAt } } }] };
      putPod(world.api, 'dr-secondary', { id, more: { spec, status } });
    };
    startPod(0, ago(600_000));
    startPod(1, ago(30_000));
    const report = await status(world);
    assert.deepEqual(report.short, { 'both standby': 'warn', 'secondary alerts': 'warn' });
    assert.match(report.by['secondary alerts'].detail, /^dr-secondary-core-0 started before promotion/);
    startPod(0, ago(0));
    assert.deepEqual((await status(world)).short, { 'both standby': 'warn' });
  },
  STAGES.phase1,
);

test(
  'after a promotion that came before DNS moved, it says how to move the name',
  async (world) => {
    world.pod();
    const bypassed = async () => (await status(world, 'secondary')).by['secondary bypassed'];
    assert.match((await bypassed()).detail, /points at primary, which answers/);
    assert.equal((await bypassed()).result, 'warn');
    world.peer.set('down');
    assert.match((await bypassed()).detail, /If primary is lost, run logscale-dr failover secondary\./);
    assert.equal((await bypassed()).result, 'fail');
    world.oci.enable('dr-secondary');
    assert.equal(await bypassed(), undefined);
  },
  STAGES.phase1,
);

test.run();
