import assert from 'node:assert/strict';
import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import { infraDrift, syncInfra } from '../../project/infra.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { refusal } from '../support/env.js';
import { Project } from '../support/project.js';

const MAIN = 'infra/site/main.tf';
const ours = new Project(PACKAGE_ROOT);

function synced() {
  const project = new Project();
  syncInfra(project.root);
  return project;
}

test('a new project gets both roots and the module, and then has no drift', () => {
  const project = new Project();
  const missing = infraDrift(project.root);
  syncInfra(project.root);
  for (const file of [MAIN, 'infra/global/main.tf', 'infra/global/region/main.tf']) assert.ok(missing.includes(file));
  for (const file of missing) assert.ok(project.read(file).endsWith(ours.read(file)));
  assert.deepEqual(infraDrift(project.root), []);
});

test('an upgrade restores changed and missing files, and removes those that we no longer ship', () => {
  const project = synced();
  const current = project.read(MAIN);
  project.write('infra/site/retired.tf', current);
  project.write(MAIN, `${current}# an older release\n`);
  rmSync(project.path('infra/global/dns.tf'));
  assert.deepEqual(infraDrift(project.root), ['infra/global/dns.tf', MAIN, 'infra/site/retired.tf']);
  syncInfra(project.root);
  assert.deepEqual([project.read(MAIN), existsSync(project.path('infra/site/retired.tf'))], [current, false]);
  assert.deepEqual(infraDrift(project.root), []);
});

test("the user's files are never touched, even those that began as a copy of ours", () => {
  const project = synced();
  const copy = project.read(MAIN);
  const copies = [
    'backend.tf',
    'override.tf',
    'main_override.tf',
    '.terraform/modules/main.tf',
    '.terraform.lock.hcl',
    'terraform.tfstate',
  ];
  const files = new Map([...copies.map((name) => [name, copy] as const), ['peering.tf', '# mine\n']]);
  for (const [name, text] of files) project.write(`infra/site/${name}`, text);
  project.write('infra/other/main.tf', '# my own root\n');
  project.write('infra/site.old/main.tf', copy);
  assert.deepEqual(infraDrift(project.root), []);
  syncInfra(project.root);
  for (const [name, text] of files) assert.equal(project.read(`infra/site/${name}`), text);
  assert.equal(project.read('infra/site.old/main.tf'), copy);
});

test("a user's file with one of our names stops the sync before anything is written", () => {
  const project = new Project();
  project.write(MAIN, '# mine\n');
  assert.match(
    refusal(() => syncInfra(project.root)),
    /infra\/site\/main.tf: This file is yours/,
  );
  assert.deepEqual([project.read(MAIN), existsSync(project.path('infra/global'))], ['# mine\n', false]);
});

test('Windows line ends are not drift, but an encoding that Terraform cannot read is', () => {
  const project = synced();
  const text = project.read(MAIN);
  project.write(MAIN, text.replaceAll('\n', '\r\n'));
  assert.deepEqual(infraDrift(project.root), []);
  project.write(MAIN, Buffer.from(`\ufeff${text}`, 'utf16le'));
  assert.deepEqual(infraDrift(project.root), [MAIN]);
  syncInfra(project.root);
  assert.equal(project.read(MAIN), text);
});

test("the package's own files are left alone, even through a link", () => {
  const before = ours.read(MAIN);
  const linked = new Project();
  symlinkSync(ours.path('infra'), linked.path('infra'));
  for (const root of [PACKAGE_ROOT, linked.root]) assert.deepEqual(infraDrift(root), []);
  assert.equal(ours.read(MAIN), before);
});

test.run();
