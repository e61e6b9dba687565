import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import { formatProblem } from '../../model/problem.js';
import { ids, Repo, siteOf } from './support.js';

const SECONDARY = 'env/secondary/values.yaml';
const CLUSTER = 'dist/primary/logscale/humiocluster-dr-primary.yaml';
const warningsOf = (plan: { warnings: readonly any[] }) => plan.warnings.map(formatProblem).join('\n');

test('a clean tree changes nothing, and a plan writes nothing', async () => {
  const repo = await Repo.committed();
  const plan = await repo.json('plan', '--gate');
  assert.deepEqual([plan.code, plan.changed, plan.warnings], [0, false, []]);
  assert.equal(plan.base.commit, repo.git('rev-parse', 'HEAD'));

  repo.replace('env/common.yaml', '203.0.113.0/24', '203.0.113.0/25');
  assert.match(warningsOf(await repo.json('plan')), /^dist: warning: .*\n.*logscale-dr synth/m);
  assert.equal(repo.git('status', '--porcelain'), 'M env/common.yaml');
});

test('what another release rendered shows up, though the values are the same', async () => {
  const repo = await Repo.committed();
  repo.replace(CLUSTER, 'name: LOCAL_STORAGE_MIN_AGE_DAYS', 'name: AN_OLD_SETTING');
  repo.commit();
  const { restarts } = siteOf(await repo.json('plan'), 'primary');
  assert.equal(restarts.length, 3);
  assert.deepEqual(restarts[0].fields, ['env.AN_OLD_SETTING', 'env.LOCAL_STORAGE_MIN_AGE_DAYS']);
});

test('a base committed with CRLF, or in other files, is no change', async () => {
  const repo = await Repo.committed();
  repo.write(CLUSTER.replace('humiocluster', 'cluster'), repo.read(CLUSTER).replaceAll('\n', '\r\n'));
  rmSync(repo.path(CLUSTER));
  repo.commit();
  assert.equal((await repo.json('plan')).changed, false);
});

test('a phase 1 that was committed without synth never reached the cluster', async () => {
  const repo = await Repo.committed();
  repo.replace(SECONDARY, 'dr: standby', 'dr: active');
  repo.commit();
  assert.match((await repo.run('promote', 'secondary')).stderr, /Phase 1 is not committed/);

  repo.replace(SECONDARY, 'dedicatedRouting: false', 'dedicatedRouting: true');
  const plan = await repo.json('plan');
  assert.deepEqual(ids(plan.dangers), ['secondary: skipped-phase']);
  assert.match(warningsOf(plan), /the manifests are standby, but the values say active/);
});

test('a base with no dist/ is still checked by its values', async () => {
  const repo = Repo.create();
  repo.commit();
  repo.setEnv({ primary: { storage: { bucket: 'elsewhere' } } });
  const plan = await repo.json('plan');
  assert.deepEqual(ids(plan.dangers), ['primary: bucket-change']);
  assert.match(warningsOf(plan), /dist\/primary: warning: At HEAD, this folder is missing/);
});

test('base values that are refused today, or cannot be read at all, do not stop a plan', async () => {
  const repo = await Repo.committed();
  const good = repo.read(SECONDARY);
  repo.write(SECONDARY, `${good.replace('site: primary', 'site: nowhere')}retiredKey: 1\n`);
  repo.commit();
  repo.write(SECONDARY, good);
  const refused = await repo.json('plan');
  assert.deepEqual([refused.code, refused.changed, refused.warnings], [0, false, []]);

  repo.write(SECONDARY, 'dr: [');
  repo.write('dist/primary/logscale/broken.yaml', 'a: [');
  repo.commit();
  repo.write(SECONDARY, good);
  const unreadable = await repo.json('plan');
  assert.deepEqual([unreadable.code, unreadable.changed], [0, false]);
  assert.match(warningsOf(unreadable), /broken.yaml.*cannot be parsed[^]*the values cannot be read/);
  repo.setEnv({ secondary: { dr: 'active', dedicatedRouting: true, storage: { bucket: 'elsewhere' } } });
  assert.deepEqual(ids((await repo.json('plan')).dangers), [
    'secondary: bucket-change',
    'secondary: only-pod-restart',
    'secondary: skipped-phase',
  ]);
});

test('a project in a subfolder is compared with its own folder', async () => {
  const repo = await Repo.committed({ common: { git: { path: 'ops/log scale' } } }, 'ops/log scale');
  repo.write('../../env/primary/values.yaml', 'another: project');
  repo.commit();
  assert.equal((await repo.json('plan')).changed, false);
  assert.deepEqual(ids((await repo.json('promote', 'secondary')).preconditions), ['secondary: recovered']);
});

test('before the first commit everything is new', async () => {
  const plan = await Repo.create().json('plan', '--gate');
  assert.equal(plan.code, 0);
  assert.deepEqual([plan.base.commit, siteOf(plan, 'primary').from], [null, null]);
  assert.deepEqual(new Set(plan.sites.flatMap((site) => site.objects.map(({ action }) => action))), new Set(['add']));
  assert.match(warningsOf(plan), /Nothing has been committed yet/);
});

test('a missing ref says so, and in a shallow clone says how to fetch it', async () => {
  const repo = await Repo.committed();
  repo.commit();
  for (const ref of ['mian', '--all', 'HEAD:env', '']) {
    const { code, stderr } = await repo.run('plan', `--base=${ref}`);
    assert.equal(code, 1, ref);
    assert.match(stderr, /is not a commit in this repository.\n {2}Check the spelling/);
  }
  const clone = new Repo();
  clone.git('clone', '--quiet', '--depth=1', pathToFileURL(repo.root).href, '.');
  await clone.ok('plan');
  assert.match((await clone.run('plan', '--base', 'HEAD~1')).stderr, /This clone is shallow.*--unshallow/);
});

test('with no Git, plan says so, and a step is checked against the files on disk', async () => {
  const project = new Repo();
  project.setEnv();
  await project.ok('synth');
  assert.match((await project.run('plan')).stderr, /not in a Git repository/);
  assert.deepEqual(ids((await project.json('promote', 'secondary')).preconditions), ['secondary: recovered']);
  assert.match((await project.run('promote', 'secondary')).stderr, /Phase 1 is not committed/);

  const path = process.env.PATH;
  process.env.PATH = project.root;
  const { code, stderr } = await project.run('plan').finally(() => (process.env.PATH = path));
  assert.equal(code, 1);
  assert.match(stderr, /Git is not installed/);
});

test.run();
