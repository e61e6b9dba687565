// The manual's commands, as written, in a project made by `init`.
import assert from 'node:assert/strict';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { failoverImage } from '../../model/failover.js';
import { initProject } from '../../project/init.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { Deployment } from './deployment.js';

const manual = readFileSync(join(PACKAGE_ROOT, 'docs/infrastructure.md'), 'utf8');
const blocks = [...manual.matchAll(/```sh\n([^]*?)```/g)].map((match) => match[1]);
const deployment = await Deployment.start();
const read = (file: string) => readFileSync(join(deployment.root, file), 'utf8');

function tool(name: string, script: string) {
  deployment.write(`bin/${name}`, `#!/bin/sh\n${script}\n`);
  chmodSync(join(deployment.root, 'bin', name), 0o755);
}

/** Runs the block that holds `words`, and returns its output with the arguments that each recorded tool was given. */
async function follow(words: string, site = '') {
  const block = blocks.find((candidate) => candidate.includes(words)) ?? assert.fail(`the manual has no ${words}`);
  deployment.write('calls', '');
  const PATH = `${join(deployment.root, 'bin')}:${process.env.PATH}`;
  const result = await deployment.run('sh', ['-ec', block], { PATH, site, TF_CLI_ARGS_apply: '-auto-approve' });
  for (const file of Object.keys(deployment.saved))
    if (file.includes(site || 'env/infra')) deployment.saved[file] = read(file);
  const calls = read('calls').split('\n').filter(Boolean);
  return { ...result, calls: calls.map((call) => call.split('\t').slice(0, -1)) };
}

const after = (call: string[], flag: string) => call[call.indexOf(flag) + 1];

test.before(() => {
  initProject(deployment.root);
  for (const file of Object.keys(deployment.saved)) rmSync(join(deployment.root, file));
  for (const [file, bytes] of deployment.env) deployment.write(file, Buffer.from(bytes).toString());
  for (const state of ['site/primary', 'site/secondary', 'global/global']) {
    deployment.write(`infra/${state}.tfbackend`, `path = "${state.split('/')[1]}.tfstate"\n`);
  }
  tool('logscale-dr', `exec node --import '${import.meta.resolve('tsx')}' '${PACKAGE_ROOT}/scripts/cli.ts' "$@"`);
  for (const name of ['oci', 'ssh', 'kubectl', 'docker']) {
    tool(name, `printf '%s\\t' ${name} "$@" >> calls; echo >> calls; echo from-${name}`);
  }
});
test.after(() => deployment.stop());

test('the four applies take a new project from nothing to one that check accepts', async () => {
  const command = (name: string) => deployment.run(join(deployment.root, 'bin/logscale-dr'), [name]);
  const succeeds = ({ ok, stdout, stderr }: any) => assert.ok(ok, stdout + stderr);
  succeeds(await command('synth'));
  for (const site of ['primary', 'secondary']) succeeds(await follow('infra/site apply', site));
  succeeds(await follow('infra/global apply'));
  deployment.goLive();
  succeeds(await follow('infra/global apply'));
  const check = await command('check');
  succeeds(check);
  assert.doesNotMatch(check.stderr, /infra.json/);
  assert.equal(deployment.tenancy.all('oci_monitoring_alarm').length, 1);
});

test('the licence goes into the home Vault without its newline, and a missing file creates nothing', async () => {
  const missing = await follow('secret_commands');
  assert.deepEqual([missing.ok, missing.calls], [false, []]);
  const licence = `a.'$HOME"%s.${'b'.repeat(200)}`;
  deployment.write('licence.jwt', `${licence}\n`);
  const [call] = (await follow('secret_commands')).calls;
  assert.equal(after(call, '--secret-content-content'), Buffer.from(licence).toString('base64'));
  assert.equal(after(call, '--vault-id'), deployment.outputs('primary').vault_id);
  assert.ok(call.includes('--secret-name=logscale-license'));
});

test("the context points at the tunnel, and the tunnel at the site's API", async () => {
  const { calls } = await follow('tunnel_command', 'secondary');
  const callWith = (word: string) => calls.find((call) => call.includes(word))!;
  assert.equal(after(callWith('create-kubeconfig'), '--cluster-id'), deployment.outputs('secondary').cluster_id);
  assert.equal(callWith('rename-context').at(-1), 'dr-secondary');
  assert.equal(after(callWith('set-cluster'), '--server'), 'https://127.0.0.1:6444');
  assert.equal(after(callWith('ssh'), '-L'), '127.0.0.1:6444:10.0.1.5:6443');
  assert.match(callWith('ssh').at(-1)!, /^from-oci@host\.bastion\.us-chicago-1\./);
  assert.equal(after(callWith('bastion'), '--ssh-public-key-file'), `${after(callWith('ssh'), '-i')}.pub`);
});

test('the image is pushed under the name that the watcher and the function run', async () => {
  const [call] = (await follow('docker buildx', 'secondary')).calls;
  assert.equal(after(call, '--tag'), failoverImage(deployment.site('secondary')));
});

test.run();
