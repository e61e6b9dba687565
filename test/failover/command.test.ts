// `logscale-dr failover`.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../project/package.js';
import { STAGES } from '../support/render.js';
import { until } from './stand-ins/index.js';
import { putPod, worldSuite, type World } from './world.js';

const test = worldSuite('failover');

function killPrimary({ peer, primary }: World) {
  peer.set('down');
  primary.remove('Pod');
}

test('it starts a standby and moves the name, with no trigger, hold-off or cooldown, and a second run does nothing', async (world) => {
  killPrimary(world);
  world.configure({ triggers: [], holdOffSeconds: 3600 });
  const annotations = { 'logscale.dr/last-failover-epoch': String(Math.floor(Date.now() / 1000) - 5) };
  world.api.put({ kind: 'Deployment', metadata: { name: 'humio-operator', annotations } });
  world.podOnStart();
  const { code, stdout, stderr } = await world.run('failover', 'secondary', '--yes');
  assert.deepEqual([code, stderr, world.replicas(), world.oci.enabled()], [0, '', 1, ['dr-secondary']]);
  assert.match(
    stdout,
    /scaling humio-operator to 1[^]*Pointing logscale-dr.example.com at 192.0.2.20[^]*promote secondary/,
  );

  const writes = world.writes().length;
  assert.equal((await world.run('failover', 'secondary', '--yes')).code, 0);
  assert.equal(world.writes().length, writes);
});

test('--dry-run says what would happen, warns of a living peer, and writes nothing', async (world) => {
  const { code, stdout, stderr } = await world.run('failover', 'secondary', '--dry-run');
  assert.equal(code, 0);
  assert.match(stdout, /1\. start secondary from the newest snapshot in dr-primary-logscale-data[^]*3\. point /);
  assert.match(stderr, /warning: primary still has LogScale pods/);
  world.oci.buckets.clear();
  assert.equal((await world.run('failover', 'secondary', '--dry-run')).code, 1);
  assert.deepEqual(world.writes(), []);
});

test("without --yes it goes on only when the site's name is typed", async (world) => {
  world.podOnStart();
  const answer = async (input: string) => {
    const command = [
      '--import',
      import.meta.resolve('tsx'),
      join(PACKAGE_ROOT, 'scripts/cli.ts'),
      'failover',
      'secondary',
    ];
    const child = spawn(process.execPath, [...command, ...world.flags], {
      cwd: world.project.root,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // A terminal stays open after the answer.
    if (input) child.stdin.write(input);
    else child.stdin.end();
    return (await once(child, 'exit'))[0];
  };
  assert.equal(await answer(''), 1);
  assert.deepEqual(world.writes(), []);
  assert.equal(await answer('secondary\n'), 0);
  assert.deepEqual(world.oci.enabled(), ['dr-secondary']);
});

test('a drill leaves DNS alone and spends the standby, for the watcher and for a person', async (world) => {
  const watcher = await world.watcher();
  await watcher.logged('peer-up');
  world.podOnStart();
  const drill = await world.run('failover', 'secondary', '--no-dns', '--yes');
  assert.deepEqual([drill.code, world.replicas(), world.progress().spent], [0, 1, 'a drill started it']);
  assert.match(drill.stdout, /DNS was left alone.*fence secondary and rearm it/);

  killPrimary(world);
  const probes = world.peer.calls.length;
  await until('the hold-off is over', () => world.peer.calls.length > probes + 12);
  const refused = await world.run('failover', 'secondary', '--yes');
  assert.equal(refused.code, 1);
  assert.match(refused.stderr, /SPENT.*a drill started it[^]*--allow-spent/);
  assert.deepEqual(world.oci.asked(/^PUT/), []);

  assert.equal((await world.run('failover', 'secondary', '--yes', '--allow-spent')).code, 0);
  assert.deepEqual(world.oci.enabled(), ['dr-secondary']);
});

test(
  "when the peer is fenced, it starts only after the peer's last pod has gone",
  async (world) => {
    world.peer.set('down');
    world.podOnStart();
    putPod(world.primary, 'dr-primary', { more: { metadata: { deletionTimestamp: new Date().toISOString() } } });
    const running = world.run('failover', 'secondary', '--yes');
    await until('it has counted the pods again', () =>
      world.primary.asked(/pods/).some((call, index) => index > 0 && call.status),
    );
    assert.deepEqual(world.writes(), []);
    world.primary.remove('Pod');
    const { code, stdout } = await running;
    assert.deepEqual([code, world.oci.enabled()], [0, ['dr-secondary']]);
    assert.match(stdout, /primary still has 1 LogScale pod[^]*primary has stopped/);
  },
  { primary: { dr: 'fenced' } },
);

test('a fence that only the cluster knows of is waited for too, unless --no-wait says that its nodes are dead', async (world) => {
  world.peer.set('gone');
  world.podOnStart();
  world.primary.remove('HumioCluster');
  assert.match((await world.run('failover', 'secondary', '--dry-run')).stdout, /1\. wait for primary, which is fenced/);
  assert.equal((await world.run('failover', 'secondary', '--yes', '--no-wait')).code, 0);
  assert.deepEqual(world.oci.enabled(), ['dr-secondary']);
});

test('a peer that cannot be reached is a warning, and a timeout leaves a failover that the next run finishes', async (world) => {
  world.peer.set('gone');
  world.primary.inject(/./, 403);
  const first = await world.run('failover', 'secondary', '--yes', '--timeout=1');
  assert.equal(first.code, 1);
  assert.match(first.stderr, /Cannot tell whether primary[^]*0 of 1 LogScale pods ready[^]*Run this command again/);
  world.pod();
  assert.equal((await world.run('failover', 'secondary', '--yes')).code, 0);
  assert.deepEqual(world.oci.enabled(), ['dr-secondary']);
});

test('aimed at an active site it moves the name back, but only to a ready pod', async (world) => {
  world.oci.enable('dr-secondary');
  world.pod();
  assert.match((await world.run('failover', 'primary', '--no-dns')).stderr, /not a standby/);
  const moved = await world.run('failover', 'primary', '--yes');
  assert.deepEqual([moved.code, world.oci.enabled(), world.writes().length], [0, ['dr-primary'], 1]);
  assert.match(moved.stderr, /Events that only it holds will not be on primary/);

  world.oci.enable('dr-secondary');
  world.primary.remove('Pod');
  const refused = await world.run('failover', 'primary', '--yes');
  assert.deepEqual([refused.code, world.oci.enabled()], [1, ['dr-secondary']]);
  assert.match(refused.stderr, /primary has 0 of the 1 ready/);
});

test(
  'a fenced site is refused, with the way on',
  async (world) => {
    const { code, stderr } = await world.run('failover', 'secondary', '--yes');
    assert.deepEqual([code, world.writes()], [1, []]);
    assert.match(stderr, /secondary is fenced[^]*rearm secondary/);
  },
  STAGES.fenced,
);

test('a wrong call or a wrong cluster changes nothing', async (world) => {
  const cases: [string[], number, RegExp][] = [
    [['failover'], 2, /SITE is missing/],
    [['failover', 'secondry'], 1, /Did you mean secondary/],
    [['failover', 'secondary', '--timeout=soon'], 2, /number of seconds/],
    [['failover', 'secondary', '--context=standby'], 2, /SITE=NAME, where SITE is primary or secondary/],
    [['failover', 'secondary', '--context=secondary=none'], 1, /no context "none"/],
    [['failover', 'secondary', '--context=secondary=dr-primary', '--yes'], 1, /so it is not secondary/],
    [['failover', 'secondary', '--oci-endpoint=dns'], 2, /http or https URL/],
    [['status', '--require=fenced'], 2, /needs a SITE/],
    [['status', 'primary', '--require=fence'], 2, /must be one of recovered/],
    [['status', '--kubeconfig=missing'], 1, /^missing: There is no such file/],
    [['status', '--profile=PROD'], 1, /no profile "PROD"[^]*DEFAULT/],
  ];
  for (const [[command, ...args], code, message] of cases) {
    const outcome = await world.run(command, ...args);
    assert.match(outcome.stderr, message);
    assert.equal(outcome.code, code, args.join(' '));
  }
  assert.deepEqual(world.writes(), []);
});

test.run();
