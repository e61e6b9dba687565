// Everything that needs Terraform: formatting, and real plans and applies against a stand-in provider.
// `npm run test:infra -- WORD` runs the files whose name contains WORD.
import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../project/package.js';

const here = import.meta.dirname;
const words = process.argv.slice(2);
const files = readdirSync(here).filter(
  (file) => file.endsWith('.test.ts') && (words.length === 0 || words.some((word) => file.includes(word))),
);

function install() {
  const changed = (file: string) => statSync(join(here, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (changed('node_modules/.package-lock.json') >= changed('package-lock.json')) return true;
  const npm = spawnSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: here, shell: true, stdio: 'inherit' });
  return npm.status === 0;
}

async function runUvu() {
  const uvu = ['--import', 'tsx', 'node_modules/uvu/bin.js', here, `^(${files.join('|')})$`];
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  const child = spawn(process.execPath, uvu, { cwd: PACKAGE_ROOT, env, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.on('data', (chunk) => ((output += chunk), process.stdout.write(chunk)));
  const code = await new Promise((resolve) => child.on('close', resolve));
  const [total, passed] = ['Total', 'Passed'].map((label) => Number(output.match(`\n  ${label}: +(\\d+)`)?.[1] ?? 0));
  return { passed, failed: Math.max(total - passed, code === 0 && total > 0 ? 0 : 1) };
}

if (spawnSync('terraform', ['version'], { env: { ...process.env, CHECKPOINT_DISABLE: '1' } }).status === 0) {
  const { passed, failed } = install() ? await runUvu() : { passed: 0, failed: 1 };
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
} else {
  console.log(`Terraform is not on the PATH, so none of these ran: ${files.join(', ')}`);
  console.log(`0 passed, 0 failed, ${files.length} skipped`);
}
