import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'uvu';
import { loadPair } from '../../model/pair.js';
import { readEnv } from '../../project/read.js';
import { Project } from '../support/project.js';
import { active, fixture, REPO, standby } from './vendor.js';

const FILES = ['a.tfvars', 'b.tfvars.json'];

function projectWith(first: object | string, second: object | string, project = new Project()) {
  for (const [index, file] of [first, second].entries()) {
    project.write(FILES[index], typeof file === 'string' ? file : JSON.stringify(file));
  }
  return project;
}

const sitesOf = (project: Project) => loadPair(readEnv(project.root)).pair.sites;

test('one command takes an empty folder to one that synth accepts', async () => {
  const project = projectWith(fixture('east.tfvars'), fixture('west.tfvars.json'));
  const { code, stdout } = await project.run('import-tfvars', ...FILES, '--repo-url', 'git@example.com:ops/logs.git');
  assert.equal(code, 0);
  assert.doesNotMatch(stdout, /To fill in|made-up/);
  assert.equal(sitesOf(project)[0].values.git.repoUrl, 'git@example.com:ops/logs.git');
  assert.equal((await project.run('synth')).code, 0);
  assert.ok(existsSync(project.path('dist/west/terraform.tfvars.json')));
});

test('nothing is written by a dry run, after an error, or over existing values', async () => {
  const fresh = projectWith(active(), standby());
  assert.match((await fresh.run('import-tfvars', ...FILES, '--dry-run')).stdout, /Would write env\/common\.yaml/);
  assert.equal((await projectWith(active(), 'dr = [', fresh).run('import-tfvars', ...FILES)).code, 1);
  assert.equal(existsSync(fresh.path('env')), false);

  const used = projectWith(active(), standby(), Project.with());
  const before = readEnv(used.root);
  const { code, stderr } = await used.run('import-tfvars', ...FILES);
  assert.equal(code, 1);
  assert.match(stderr, /env\/common\.yaml: This file exists\.\n.*--force/);
  assert.match((await used.run('import-tfvars', FILES[0], '--force')).stderr, /secondary.*not in the import/);
  assert.deepEqual(readEnv(used.root), before);
});

test('--force replaces what tfvars says, and keeps the rest with its comments', async () => {
  const first = active({ logscale_cluster_size: 'medium', cert_issuer_email: undefined, image_pull_secret: 'pull' });
  const project = projectWith(first, standby({ cert_issuer_email: undefined }));
  await project.run('import-tfvars', ...FILES, '--secrets', 'vault', '--repo-url', 'https://example.com/logs.git');
  const common = project.read('env/common.yaml').replace(/email: .*/, 'email: me@example.com');
  project.write(
    'env/common.yaml',
    `${common.replace(/version: 1\.\d+\.\d+/, 'version: 1.250.0')}\nargocd: # ours\n  namespace: 007\n`,
  );
  project.write('env/primary/values.yaml', `${project.read('env/primary/values.yaml')}\ngeneration: 1 # first\n`);
  project.write('env/infra.json', '{}');

  projectWith(
    { ...first, logscale_cluster_size: 'small', image_pull_secret: undefined },
    standby({ cert_issuer_email: undefined }),
    project,
  );
  const { stdout } = await project.run('import-tfvars', ...FILES, '--force');
  const { logscale, kafka, secrets, git, certificates, argocd } = sitesOf(project)[0].values;
  assert.deepEqual([logscale.size, kafka.controllers, secrets.imagePullSecret], ['small', 3, undefined]);
  assert.deepEqual(
    [git.repoUrl, certificates.email, logscale.version, argocd.namespace, secrets.source],
    ['https://example.com/logs.git', 'me@example.com', '1.250.0', '007', 'vault'],
  );
  assert.match(stdout, /Kept from env\/[^]*certificates\.email +"me@example\.com"/);
  assert.match(project.read('env/common.yaml'), /# ours/);
  assert.match(project.read('env/primary/values.yaml'), /generation: 1 # first/);
  assert.equal(project.read('env/infra.json'), '{}');
});

test('a second import changes nothing', async () => {
  for (const project of [
    projectWith(fixture('east.tfvars'), fixture('west.tfvars.json')),
    projectWith(active({ public_lb_cidrs: undefined }), standby({ public_lb_cidrs: undefined })),
  ]) {
    await project.run('import-tfvars', ...FILES);
    const texts = () => [...readEnv(project.root).values()].map(String);
    const before = texts();
    assert.equal((await project.run('import-tfvars', ...FILES, '--force')).code, 0);
    assert.deepEqual(texts(), before);
  }
});

test('over the example, the key is never generated, and a site keeps its folder', async () => {
  const first = active({ workspace_name: 'Öst', cluster_name: 'dr-primary' });
  const project = projectWith(first, standby(), Project.with());
  const { stdout } = await project.run('import-tfvars', ...FILES, '--force', '--repo-url', REPO);
  const [{ name, values }] = sitesOf(project);
  assert.deepEqual([name, values.secrets.source, values.secrets.encryptionKey], ['primary', 'existing', 'supplied']);
  assert.match(stdout, /seems to describe another cluster.*env\/secondary\/infra\.json/);
  assert.match(project.read('env/common.yaml'), /^# yaml-language-server/);
});

test('a workspace name becomes a folder name, and cannot lead out of env/', async () => {
  const project = projectWith(active({ workspace_name: 'Öst_1' }), standby({ workspace_name: '../../x' }));
  await project.run('import-tfvars', ...FILES, '--repo-url', REPO);
  assert.deepEqual(
    sitesOf(project).map(({ name }) => name),
    ['ost-1', 'x'],
  );
});

test('a wrong call exits 2, and a missing file 1', async () => {
  const project = new Project();
  const calls = [[], ['a', 'b', 'c'], ['a', '--secrets', 'none'], ['a', '--repo-url', 'https://me:pw@example.com/x']];
  for (const args of calls) assert.equal((await project.run('import-tfvars', ...args)).code, 2);
  const { code, stderr } = await project.run('import-tfvars', 'a', '.');
  assert.equal(code, 1);
  assert.match(stderr, /^a: There is no such file[^]*\n\.: This is a folder/);
});

test("what tfvars does not say is left blank for synth to refuse, and never filled with the example's", async () => {
  const sparse = { cert_issuer_email: undefined, public_lb_cidrs: undefined };
  for (const start of [new Project(), Project.with()]) {
    const project = projectWith(active(sparse), standby(sparse), start);
    const { stdout } = await project.run('import-tfvars', ...FILES, '--force');
    assert.match(stdout, /To fill in\n +git\.repoUrl/);
    const { code, stderr } = await project.run('synth');
    assert.equal(code, 1);
    assert.deepEqual(stderr.match(/\S+(?= has no value)/g), [
      'git.repoUrl',
      'certificates.email',
      'network.publicLbCidrs',
    ]);
  }
});

test('a comment below a blank value outlasts the import that fills it in', async () => {
  const project = projectWith(active(), standby());
  await project.run('import-tfvars', ...FILES);
  project.write('env/common.yaml', project.read('env/common.yaml').replace('\noci:', '\n# Ask Sam.\noci:'));
  await project.run('import-tfvars', ...FILES, '--force', '--repo-url', REPO);
  assert.match(project.read('env/common.yaml'), /logs\.git\n\n# Ask Sam\.\noci:/);
});

test.run();
