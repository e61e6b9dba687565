import assert from 'node:assert/strict';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { Repo } from '../plan/support.js';
import { Project } from '../support/project.js';

test("in one of a project's own folders, a command names the project and starts no other", async () => {
  const project = Project.with();
  project.write('a.tfvars', 'cluster_name = "one"');
  const calls = [['synth'], ['plan'], ['fence', 'primary'], ['init'], ['import-tfvars', project.path('a.tfvars')]];
  for (const folder of ['env', 'env/primary', 'infra/site']) {
    mkdirSync(project.path(folder), { recursive: true });
    for (const args of calls) {
      const { code, stderr } = await new Project(project.path(folder)).run(...args);
      assert.equal(code, 1);
      assert.match(stderr, /is a part of the project in .*project-\w+\.\n/, `${args[0]} in ${folder}`);
    }
    assert.equal(existsSync(project.path(`${folder}/env`)), false);
  }
  assert.equal((await project.run('init', 'staging')).code, 0);
});

test('git add --all takes the tfvars that synth writes, and no secret that the manual names', async () => {
  const repo = new Repo();
  repo.git('init', '--quiet');
  repo.write('.gitignore', 'dist/\n*.tfvars.json\n');
  await repo.ok('init');
  await repo.ok('synth');
  for (const file of ['a.tfvars', 'old/b.tfvars.json', 'licence.jwt', 'deploy-key']) repo.write(file, 'secret');
  repo.git('add', '--all');
  assert.deepEqual(repo.git('ls-files').match(/.*(tfvars|jwt|deploy-key).*/g), [
    'dist/global.tfvars.json',
    'dist/primary/terraform.tfvars.json',
    'dist/secondary/terraform.tfvars.json',
  ]);
});

test('init says when the workflow could not install the package', async () => {
  const sources = [
    [undefined, true],
    ['file:../logscale-dr-0.1.0.tgz', true],
    ['file:logscale-dr-0.1.0.tgz', false],
    ['git+https://git.example.com/logscale-dr.git', false],
  ] as const;
  for (const [source, told] of sources) {
    const project = new Project();
    project.write('package.json', JSON.stringify({ devDependencies: { 'logscale-dr': source } }));
    assert.equal((await project.run('init')).stdout.includes('npm install'), told, source);
  }
});

test("init says to drop the example's outputs, and both it and the help say where the manual is", async () => {
  const { stdout } = await new Project().run('init');
  assert.match(stdout, /rm env\/infra\.json env\/\*\/infra\.json/);
  for (const text of [stdout, (await new Project().run('--help')).stdout]) {
    assert.ok(existsSync(join(/The manual .* is in (.*)/.exec(text)![1], 'setup.md')));
  }
});

test('a wrong call is answered with the right one', async () => {
  const calls: [string, RegExp][] = [
    ['plan --bsae main', /'--bsae'\. Did you mean --base\?/],
    ['plan --gate -base=main', /'-base'\. Did you mean --base\?/],
    ['promote secondary --dryrun', /Did you mean --dry-run\?/],
    ['import-tfvars -var-file=a.tfvars', /Unknown option '-var-file'\.\n/],
    ['plan --base', /argument missing/],
    ['plan --accept accept:recovered', /Did you mean recovered\?/],
    ['--dry-run promote secondary', /The command comes first/],
    ['version', /Did you mean --version\?/],
  ];
  for (const [call, answer] of calls) {
    const { code, stderr } = await new Project().run(...call.split(' '));
    assert.equal(code, 2, call);
    assert.match(stderr, answer);
  }
});

test('a fault in the configuration is named, and none drops a chart in silence', async () => {
  const withComponent = (fields: string) => `export default { components: [{ name: 'mine', ${fields} }] };`;
  const sound = "namespace: 'logging', render() {}";
  const faults: [string, RegExp][] = [
    [withComponent('render() {}'), /components\[0\]\.namespace is missing/],
    [withComponent("namespace: 'logging', async render() {}"), /components\[0\]\.render is async/],
    [withComponent(`${sound}, when: false`), /components\[0\]\.when must be a function/],
    [withComponent(`${sound}, wen: () => false`), /components\[0\]\.wen is not a field\.\n +Did you mean when\?/],
    [withComponent(`${sound}, wave: 'late', keep: 'no'`), /keep must be a boolean[^]*wave must be a number/],
    ["export default { kinds: [{ apiVersion: 'a/v1', kind: 'A', schema: {} }] };", /kinds\[0\]\.namespaced is missing/],
    ['export default { component: [] };', /Did you mean components\?/],
    ['export default { components: {} };', /components must be a list/],
    ['export default { components: [undefined] };', /components\[0\] is not an object/],
  ];
  for (const [text, fault] of faults) {
    const project = Project.with();
    project.write('logscale-dr.config.ts', text);
    const { code, stderr } = await project.run('synth');
    assert.equal(code, 1, text);
    assert.match(stderr, fault);
  }
  const project = Project.with();
  project.write('logscale-dr.config.js', withComponent(sound));
  assert.match((await project.run('synth')).stderr, /^logscale-dr\.config\.js: This file would not be read/);
});

test.run();
