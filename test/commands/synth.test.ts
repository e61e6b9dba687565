import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { test } from 'uvu';
import { readDist, writeDist } from '../../project/dist.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { COMMAND_NAMES } from '../../scripts/main.js';
import { Project } from '../support/project.js';

const CLUSTER = 'dist/primary/logscale/humiocluster-dr-primary.yaml';

async function synthesised() {
  const project = Project.with();
  assert.equal((await project.run('synth')).code, 0);
  return project;
}

test('init then synth gives the committed dist/, which check accepts while naming the example values', async () => {
  const parent = new Project();
  assert.equal((await parent.run('init', 'a folder')).code, 0);
  const project = new Project(parent.path('a folder'));
  assert.match((await project.run('synth')).stdout, /Vault secret logscale-license/);
  assert.deepEqual(readDist(project.root), readDist(PACKAGE_ROOT));
  const { code, stderr } = await project.run('check');
  assert.equal(code, 0);
  assert.match(stderr, /env\/common.yaml: warning: Example values are still in use: git.repoUrl, .*dns.zone/);
  assert.match(stderr, /env\/primary\/infra.json: warning: These are the example outputs/);
  for (const file of ['.github/workflows/pull-request.yaml', 'infra/site', 'infra/global'])
    assert.ok(existsSync(project.path(file)), file);
});

test("init adds to the user's package.json and .gitignore, and refuses to touch an env/", async () => {
  const project = new Project();
  project.write('package.json', '{ "name": "mine", "scripts": { "check": "mine" } }');
  project.write('.gitignore', 'mine\n');
  await project.run('init');
  const { name, scripts } = JSON.parse(project.read('package.json'));
  assert.deepEqual([name, scripts.check, scripts.synth], ['mine', 'mine', 'logscale-dr synth']);
  assert.match(project.read('.gitignore'), /^mine\nnode_modules\/\n!\/dist\//);

  project.write('env/common.yaml', 'mine');
  assert.equal((await project.run('init')).code, 1);
  assert.equal(project.read('env/common.yaml'), 'mine');
});

test('check fails on a changed, missing or extra file and writes nothing; synth then leaves no stale file', async () => {
  const project = await synthesised();
  const clean = readDist(project.root);
  project.write(CLUSTER, 'edited');
  project.write('dist/old/.stale', '');
  rmSync(project.path('dist/global.tfvars.json'));

  const { code, stderr } = await project.run('check');
  assert.equal(code, 1);
  for (const line of [`changed  ${CLUSTER}`, 'extra    dist/old/.stale', 'missing  dist/global.tfvars.json'])
    assert.ok(stderr.includes(line), line);
  assert.equal(project.read(CLUSTER), 'edited');

  await project.run('synth');
  assert.deepEqual(readDist(project.root), clean);
  assert.deepEqual(readdirSync(project.root).sort(), ['dist', 'env', 'infra']);
});

test('check accepts a checkout with CRLF line ends', async () => {
  const project = await synthesised();
  project.write(CLUSTER, project.read(CLUSTER).replaceAll('\n', '\r\n'));
  assert.equal((await project.run('check')).code, 0);
});

test('bad input exits 1 with no stack trace, and leaves dist/ as it was', async () => {
  const project = await synthesised();
  const before = readDist(project.root);
  project.write('env/primary/values.yaml', `${project.read('env/primary/values.yaml')}regoin: x\n`);
  const { code, stdout, stderr } = project.spawn('synth');
  assert.deepEqual(
    [code, stdout, stderr],
    [1, '', 'env/primary/values.yaml:8: "regoin" is not a key.\n  Did you mean region?\n'],
  );
  assert.deepEqual(readDist(project.root), before);
});

test('a write that fails half way leaves dist/ as it was', async () => {
  const project = await synthesised();
  const before = readDist(project.root);
  assert.throws(
    () =>
      writeDist(
        project.root,
        new Map([
          ['dist/a', ''],
          [`dist/${'b'.repeat(300)}`, ''],
        ]),
      ),
    /ENAMETOOLONG/,
  );
  assert.deepEqual(readDist(project.root), before);
  assert.deepEqual(readdirSync(project.root).sort(), ['dist', 'env', 'infra']);
});

test('the next run repairs a swap that was killed between its two renames', async () => {
  const project = await synthesised();
  const noSuchProcess = 2 ** 30;
  mkdirSync(project.path(`.dist-${noSuchProcess}`));
  renameSync(project.path('dist'), project.path(`.dist-${noSuchProcess}/previous`));
  assert.match((await project.run('synth')).stdout, /Nothing changed/);
  assert.deepEqual(readdirSync(project.root).sort(), ['dist', 'env', 'infra']);
});

test('a site with no outputs yet gets its tfvars, and is told the next step', async () => {
  for (const outputs of [null, '{}\n']) {
    const project = Project.with({ files: { 'env/secondary/infra.json': outputs, 'env/infra.json': null } });
    const { code, stderr } = await project.run('synth');
    assert.equal(code, 0);
    assert.match(stderr, /Next: apply infra\/site with dist\/secondary\/terraform.tfvars.json.*already runs.*by hand/);
    assert.deepEqual(readdirSync(project.path('dist/secondary')), ['terraform.tfvars.json']);
    assert.ok(existsSync(project.path(CLUSTER)));
  }
});

test('outside a project it says how to start one', async () => {
  const { code, stderr } = await new Project().run('synth');
  assert.equal(code, 1);
  assert.match(stderr, /logscale-dr init/);
});

test('a wrong call exits 2', async () => {
  for (const args of [[], ['sinth'], ['synth', '--force'], ['synth', 'extra'], ['promote']]) {
    assert.equal((await new Project().run(...args)).code, 2, args.join(' '));
  }
  assert.match((await new Project().run('sinth')).stderr, /Did you mean synth\?/);
});

test('every command has help with an example, and there is a version', async () => {
  for (const name of COMMAND_NAMES) {
    const { code, stdout } = await new Project().run(name, '--help');
    assert.equal(code, 0);
    assert.match(stdout, new RegExp(`^Usage: logscale-dr ${name}[^]*Examples?:[^]*logscale-dr ${name}`), name);
  }
  assert.match((await new Project().run('--version')).stdout, /^\d+\.\d+\.\d+\n$/);
});

test.run();
