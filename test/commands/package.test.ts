// The package as it ships: the bundled command and API, laid out as npm installs them.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { parse } from 'yaml';
import { readDist } from '../../project/dist.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { bundlePackage } from '../../tools/bundle.js';
import { emptyFolder, Project } from '../support/project.js';

const installed = emptyFolder();
const ours = (file: string) => readFileSync(join(PACKAGE_ROOT, file), 'utf8');
const EXAMPLE = ours('examples/own-chart/logscale-dr.config.ts');

test.before(async () => {
  const shipped = JSON.parse(ours('package.json')).files.filter(
    (entry: string) => entry !== 'lib' && !entry.startsWith('!'),
  );
  for (const entry of [...shipped, 'package.json'])
    cpSync(join(PACKAGE_ROOT, entry), join(installed, entry), { recursive: true });
  symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(installed, 'node_modules'), 'junction');
  await bundlePackage(join(installed, 'lib'));
});

function newProject() {
  const project = new Project();
  mkdirSync(project.path('node_modules'));
  symlinkSync(installed, project.path('node_modules/logscale-dr'), 'junction');
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [join(installed, 'lib/cli.js'), ...args], { cwd: project.root, encoding: 'utf8' });
  assert.equal(run('init').stderr, '');
  return { project, run };
}

test('the bundled command writes the same bytes as the source', () => {
  const { project, run } = newProject();
  assert.equal(run('synth').status, 0);
  assert.deepEqual(readDist(project.root), readDist(PACKAGE_ROOT));
});

test("a chart of the user's own gets a folder, an Application and a place in the project", () => {
  const { project, run } = newProject();
  project.write('logscale-dr.config.ts', EXAMPLE);
  assert.equal(run('synth').stderr, '');
  const read = (file: string) => parse(project.read(`dist/primary/${file}.yaml`));
  assert.equal(read('operator-metrics/servicemonitor-humio-operator').metadata.labels.site, 'primary');
  assert.equal(read('argocd/application-operator-metrics').spec.source.path, 'dist/primary/operator-metrics');
  assert.deepEqual(read('argocd/appproject-logscale-dr').spec.namespaceResourceWhitelist.at(-1), {
    group: 'monitoring.coreos.com',
    kind: 'ServiceMonitor',
  });
  assert.ok(![...readDist(project.root).keys()].some((file) => /secondary.*operator-metrics/.test(file)));
});

test("a chart of the user's own is checked like ours", () => {
  const { project, run } = newProject();
  const faults: [from: string, to: string, error: RegExp][] = [
    ["[{ port: 'metrics' }]", "[{ prot: 'metrics' }]", /endpoints\[0\].prot is not a known field/],
    ['spec: { selector: labels', "spec: { selector: { app: 'none' }", /matches no pod/],
    [', kinds: [serviceMonitor]', '', /ServiceMonitor is not a known kind/],
    ["'operator-metrics'", "'kafka'", /That name is taken/],
    ['export default', 'export const config =', /default export is not a configuration/],
  ];
  for (const [from, to, error] of faults) {
    project.write('logscale-dr.config.ts', EXAMPLE.replace(from, to));
    const { status, stderr } = run('synth');
    assert.equal(status, 1);
    assert.match(stderr, error);
  }
});

test('the cdk8s CLI writes the same bytes, and a failed run leaves dist/ alone', () => {
  const project = Project.with();
  project.write('cdk8s.yaml', ours('cdk8s.yaml'));
  for (const folder of ['scripts', 'node_modules'])
    symlinkSync(join(PACKAGE_ROOT, folder), project.path(folder), 'junction');
  const cdk8s = join(PACKAGE_ROOT, 'node_modules/cdk8s-cli/bin/cdk8s');
  const synth = () =>
    execFileSync(process.execPath, [cdk8s, 'synth', '--no-check-upgrade'], { cwd: project.root, stdio: 'pipe' });
  synth();
  assert.deepEqual(readDist(project.root), readDist(PACKAGE_ROOT));
  project.write('env/common.yaml', 'misspelt: true');
  assert.throws(synth, /is not a key/);
  assert.deepEqual(readDist(project.root), readDist(PACKAGE_ROOT));
});

test.run();
