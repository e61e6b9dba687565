// Runs each test file under uvu in a process of its own, a few at a time, and ends with one line of totals.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { PACKAGE_ROOT } from '../project/package.js';
import { filesUnder } from '../project/read.js';

const words = process.argv.slice(2);
const queue = [...filesUnder(PACKAGE_ROOT, 'test', (name) => name !== 'node_modules')]
  .filter((file) => file.endsWith('.test.ts') && !/^test\/(cluster|terraform)\//.test(file))
  .filter((file) => words.length === 0 || words.some((word) => file.includes(word)))
  .sort();
const totals = { passed: 0, failed: 0, skipped: 0 };

async function runFile(file: string) {
  const child = spawn(process.execPath, ['--import', 'tsx', file], {
    cwd: PACKAGE_ROOT,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, CDK8S_CHECK_UPGRADE: 'false' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const code = await new Promise((resolve) => child.on('close', resolve));

  const count = (label: string) => Number(new RegExp(`^  ${label}: +(\\d+)$`, 'm').exec(output)?.[1] ?? 0);
  const [total, passed, skipped] = [count('Total'), count('Passed'), count('Skipped')];
  // A file that crashes, or that runs no test at all, is a failure.
  const failed = Math.max(total - passed, code !== 0 || total + skipped === 0 ? 1 : 0);
  totals.passed += passed;
  totals.failed += failed;
  totals.skipped += skipped;
  console.log(failed ? `FAIL ${file}\n${output}` : `ok   ${file} (${passed}${skipped ? `, ${skipped} skipped` : ''})`);
}

async function worker() {
  for (let file = queue.shift(); file; file = queue.shift()) await runFile(file);
}

await Promise.all(Array.from({ length: availableParallelism() }, worker));
console.log(`\n${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
