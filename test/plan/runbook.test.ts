import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { parse, parseDocument } from 'yaml';
import { FINDING_IDS } from '../../checks/plan/findings.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { ids, Repo } from './support.js';

const page = (name: string) => readFileSync(join(PACKAGE_ROOT, 'docs', name), 'utf8').replaceAll('\r\n', '\n');
const sections = new Map(
  page('runbook.md')
    .split(/^## /m)
    .map((text) => [text.split('\n')[0], text]),
);
const followed = new Set<string>();

const swapNames = (text: string) =>
  text.replace(/primary|secondary/g, (name) => (name === 'primary' ? 'secondary' : 'primary'));
const wordsOf = (command: string) => command.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', ''));

async function follow(repo: Repo, titles: string[], rename = (text: string) => text) {
  for (const title of titles) {
    followed.add(title);
    for (const [, language, block] of rename(sections.get(title)!).matchAll(/```(\w+)\n(.*?)```/gs)) {
      if (language === 'yaml') setValues(repo, block);
      if (language === 'sh') await runBlock(repo, block);
    }
  }
}

/** The block's first line names the file. */
function setValues(repo: Repo, block: string) {
  const file = /# (\S+)/.exec(block)![1];
  const values = parseDocument(repo.read(file));
  for (const [key, value] of Object.entries(parse(block))) values.set(key, value);
  repo.write(file, String(values));
}

/** A block that ends at the gate is a pull request, which is then merged. */
async function runBlock(repo: Repo, block: string) {
  const tested = [];
  for (const [program, ...args] of block.trim().split(/\n|&&/).map(wordsOf)) {
    if (program === 'git') repo.git(...args);
    if (program !== 'logscale-dr') continue;
    if (args[0] === 'status' || args[0] === 'failover') {
      const help = (await repo.ok(args[0], '--help')).stdout;
      for (const flag of args.filter((arg) => arg.startsWith('--'))) assert.ok(help.includes(`  ${flag} `), flag);
      if (args[2] === '--require') tested.push(`${args[1]}: ${args[3]}`);
    } else if (args.includes('--gate')) {
      const plan = await repo.json(...args);
      assert.deepEqual([plan.code, plan.changed, ids(plan.preconditions)], [0, true, tested], block);
      repo.git('switch', '--force-create', 'main');
    } else await repo.ok(...args);
  }
}

const roles = (repo: Repo) =>
  ['primary', 'secondary'].map((site) => `${repo.values(site).dr} ${repo.values(site).generation}`);

test('a failover, a failback and a drill go as written, and each tests the preconditions that its plan has', async () => {
  const repo = await Repo.committed();
  await follow(repo, ['Failover', 'Promotion', 'A new standby']);
  assert.deepEqual(roles(repo), ['standby 2', 'active 1']);
  await follow(repo, ['Planned switchover', 'Promotion', 'A new standby'], swapNames);
  assert.deepEqual(roles(repo), ['active 2', 'standby 2']);
  await follow(repo, ['Drill', 'Resetting a spent standby']);
  assert.deepEqual(roles(repo), ['active 2', 'standby 3']);
  await repo.ok('check');

  const withCommands = [...sections].filter(([, text]) => /^ *logscale-dr /m.test(text)).map(([title]) => title);
  assert.deepEqual(followed, new Set(withCommands));
});

test('the manual has a row for every id', () => {
  for (const id of FINDING_IDS) assert.match(page('plan.md'), new RegExp(`^\\| \`${id}\` +\\|`, 'm'));
});

test.run();
