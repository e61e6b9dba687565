import assert from 'node:assert/strict';
import fs, { lstatSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { test } from 'uvu';
import { STAGES } from '../support/render.js';
import { ids, Repo, siteOf } from './support.js';

const [PRIMARY, SECONDARY] = ['env/primary/values.yaml', 'env/secondary/values.yaml'];

test('the whole cycle and back restarts no LogScale pod, and waits at the gate for each precondition', async () => {
  const repo = await Repo.committed();
  const cycle = [
    ['promote secondary', 'fenced promoting', 'secondary: recovered'],
    ['promote secondary', 'fenced active', 'secondary: pools-ready'],
    ['rearm primary', 'standby active', 'primary: fenced'],
    ['fence secondary', 'standby fenced', 'secondary: handover'],
    ['promote primary', 'promoting fenced', 'primary: recovered'],
    ['promote primary', 'active fenced', 'primary: pools-ready'],
    ['rearm secondary', 'active standby', 'secondary: fenced'],
  ];
  for (const [call, stages, precondition] of cycle) {
    const plan = await repo.json(...call.split(' '));
    assert.equal(plan.code, 0, call);
    assert.equal(plan.sites.map(({ to }) => to).join(' '), stages);
    assert.deepEqual([plan.dangers, ids(plan.preconditions)], [[], [precondition]], call);
    assert.deepEqual(
      plan.sites.flatMap((site) => [...site.restarts, ...site.heldRestarts]),
      [],
    );
    assert.equal((await repo.run('plan', '--gate')).code, 1);
    await repo.ok('plan', '--gate', '--accept', plan.preconditions[0].id);
    repo.commit();
  }
  await repo.ok('check');
  const { primary, secondary } = { primary: repo.values('primary'), secondary: repo.values('secondary') };
  assert.deepEqual([primary.generation, primary.recoverFrom], [2, { site: 'secondary', generation: 1 }]);
  assert.deepEqual([secondary.generation, secondary.recoverFrom], [2, { site: 'primary', generation: 2 }]);
});

test('editing by hand gives the same files and the same plan as the command', async () => {
  const repo = await Repo.committed();
  const byCommand = await repo.json('promote', 'secondary');
  const files = repo.snapshot();
  repo.git('checkout', '--', '.');
  repo.git('clean', '--force', '-d');

  repo.replace(SECONDARY, 'dr: standby', 'dr: active');
  repo.replace(PRIMARY, 'dr: active', 'dr: fenced');
  await repo.ok('synth');
  assert.deepEqual(repo.snapshot(), files);
  assert.deepEqual(await repo.json('plan'), byCommand);
});

test('as a process, a step prints its edits and what to do next', async () => {
  const { code, stdout } = (await Repo.committed()).spawn('promote', 'secondary');
  assert.equal(code, 0);
  assert.match(stdout, /env\/primary\/values.yaml: dr: "active" → "fenced"/);
  assert.match(stdout, /logscale-dr status secondary --require recovered/);
  assert.match(
    stdout,
    /Apply `infra\/site` for `secondary`, which builds[^]*take phase 2: `logscale-dr promote secondary`/,
  );
});

test('phase 2 is refused until phase 1 is committed, and both in one pull request are a danger', async () => {
  const repo = await Repo.committed();
  await repo.ok('promote', 'secondary');
  const before = repo.snapshot();
  const early = await repo.run('promote', 'secondary', '--accept', 'skipped-phase');
  assert.equal(early.code, 1);
  assert.match(early.stderr, /values.yaml:6: Phase 1 is not committed/);
  assert.deepEqual(repo.snapshot(), before);

  repo.commit();
  await repo.ok('promote', 'secondary');
  const plan = await repo.json('plan', '--base', 'HEAD~1');
  assert.deepEqual([plan.code, ids(plan.dangers)], [1, ['secondary: skipped-phase']]);
});

test('rearm is refused until the fence is committed', async () => {
  const repo = await Repo.committed();
  await repo.ok('fence', 'secondary');
  assert.match((await repo.run('rearm', 'secondary')).stderr, /The fence is not committed/);
  assert.equal(repo.values('secondary').generation, 1);
});

test('git revert of a promotion is refused', async () => {
  const repo = await Repo.committed();
  await repo.ok('promote', 'secondary');
  repo.commit();
  repo.git('revert', '--no-commit', 'HEAD');
  const plan = await repo.json('plan');
  assert.deepEqual([plan.code, ids(plan.dangers)], [1, ['primary: unfence', 'secondary: promotion-reverted']]);
  assert.equal((await repo.run('plan', '--accept', 'unfence')).code, 1);
  await repo.ok('plan', '--accept', 'unfence,promotion-reverted');
});

test('--keep-peer leaves the peer active, which is a precondition', async () => {
  const repo = await Repo.committed();
  const plan = await repo.json('promote', 'secondary', '--keep-peer');
  assert.equal(repo.values('primary').dr, 'active');
  assert.deepEqual(siteOf(plan, 'primary').objects, []);
  assert.deepEqual(ids(plan.preconditions), ['secondary: one-writer', 'secondary: recovered']);
});

test('a dry run, a dangerous step and a step that does not render all write nothing', async () => {
  const repo = await Repo.committed();
  const untouched = async (code: number, output: RegExp, ...args: string[]) => {
    const before = repo.snapshot();
    const result = await repo.run(...args);
    assert.equal(result.code, code);
    assert.match(result.stdout + result.stderr, output);
    assert.deepEqual(repo.snapshot(), before);
  };
  await untouched(0, /Promotion, phase 1[^]*Nothing was written/, 'promote', 'secondary', '--dry-run');
  repo.replace('env/common.yaml', 'localDiskPercent: 80', 'localDiskPercent: 180');
  await untouched(1, /localDiskPercent is 180/, 'promote', 'secondary');
  repo.replace('env/common.yaml', 'localDiskPercent: 180', 'localDiskPercent: 70');
  await untouched(1, /only-pod-restart[^]*Nothing was written/, 'promote', 'secondary');

  await repo.ok('promote', 'secondary', '--accept', 'only-pod-restart');
  assert.equal(repo.values('secondary').dr, 'active');
});

test('when dist/ cannot be written, the values are put back', async () => {
  const repo = await Repo.committed();
  const before = repo.snapshot();
  const rename = fs.renameSync;
  fs.renameSync = () => assert.fail('no space left on device');
  syncBuiltinESMExports();
  const result = await repo.run('promote', 'secondary').finally(() => {
    fs.renameSync = rename;
    syncBuiltinESMExports();
  });
  assert.equal(result.code, 1);
  assert.match(result.stderr, /could not be saved: no space left/);
  assert.deepEqual(repo.snapshot(), before);
});

test('a step that does not apply says what state the site is in', async () => {
  const refusals = [
    [{}, 'promote primary', /values.yaml:6: primary is active with dedicated routing.*\n.*fence primary/],
    [{}, 'rearm secondary', /secondary is standby.*\n.*promote secondary, or logscale-dr fence secondary/],
    [STAGES.fenced, 'fence secondary', /secondary is fenced.*\n.*rearm secondary/],
    [STAGES.none, 'fence secondary', /secondary is outside the pair/],
    [{ primary: { dr: 'fenced' } }, 'rearm primary', /secondary is still a standby.*\n.*promote secondary/],
    [{}, 'fence dr-primary', /not a site under env.*\n.*Did you mean primary\?/],
  ] as const;
  for (const [changes, call, message] of refusals) {
    const { code, stderr } = await Repo.create(changes).run(...call.split(' '));
    assert.equal(code, 1, call);
    assert.match(stderr, message);
  }
});

test('a wrong call exits 2', async () => {
  const repo = Repo.create();
  for (const call of ['promote', 'fence primary --keep-peer', 'plan --format yaml', 'plan primary']) {
    assert.equal((await repo.run(...call.split(' '))).code, 2, call);
  }
  const typo = await repo.run('plan', '--accept', 'recoverd');
  assert.equal(typo.code, 2);
  assert.match(typo.stderr, /Did you mean recovered\?/);
});

test('a values file that is a link stays one', async () => {
  const repo = await Repo.committed();
  mkdirSync(repo.path('kept'));
  renameSync(repo.path(SECONDARY), repo.path('kept/values.yaml'));
  symlinkSync('../../kept/values.yaml', repo.path(SECONDARY));
  repo.commit();
  const plan = await repo.json('promote', 'secondary');
  assert.equal(plan.code, 0);
  assert.ok(!plan.warnings.some(({ message }) => message.startsWith('At HEAD')));
  assert.ok(lstatSync(repo.path(SECONDARY)).isSymbolicLink());
  assert.match(repo.read('kept/values.yaml'), /^dr: active/m);
});

test.run();
