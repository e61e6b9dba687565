// Runs each file in suites/ (or those whose name contains an argument) in a network namespace of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { installTools } from './tools/install.js';

/** These start first, so that the short ones fill in beside them. */
const LONGEST = ['disaster.ts', 'restarts.ts', 'controls.ts', 'mistakes.ts'];
/** Every wait has its own deadline. This one is for a suite that hangs outside them. */
const SUITE_MINUTES = 30;

const folder = join(import.meta.dirname, 'suites');
const words = process.argv.slice(2);
const all = [...new Set([...LONGEST, ...readdirSync(folder).filter((file) => file.endsWith('.ts'))])];
const queue = all.filter((file) => words.length === 0 || words.some((word) => file.includes(word)));
const alone = queue.length === 1;
const totals = { passed: 0, failed: 0 };

/** Only `lo` exists in there: Argo CD's metrics port cannot be bound to loopback, and nothing can reach out. */
async function runSuite(suite: string): Promise<void> {
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  const node = [process.execPath, '--import', import.meta.resolve('tsx'), join(folder, suite)];
  const command = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh', 'setpriv', '--pdeathsig', 'TERM', ...node];
  console.log(`Starting ${suite}`);
  const began = Date.now();
  const child = spawn('unshare', ['--net', ...asRoot, ...command], {
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: SUITE_MINUTES * 60_000,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      // uvu's dot for each test would push the timeline out of line.
      const text = chunk.replace(/^([•✘] )+/gm, '');
      output += text;
      if (alone) process.stdout.write(text);
    });
  }
  const [code] = await once(child, 'close');

  const count = (label: string) => Number(new RegExp(`^  ${label}: +(\\d+)$`, 'm').exec(output)?.[1] ?? 0);
  const [total, passed] = [count('Total'), count('Passed')];
  // A suite that crashes, or that runs no test at all, is a failure.
  const failed = Math.max(total - passed, code !== 0 || total === 0 ? 1 : 0);
  totals.passed += passed;
  totals.failed += failed;
  if (!alone) console.log(`\n== ${suite}\n${output.trimEnd()}\n`);
  console.log(`${failed ? 'FAIL' : 'ok  '} ${suite} (${passed}) in ${Math.round((Date.now() - began) / 1000)} s`);
}

async function worker(): Promise<void> {
  for (let suite = queue.shift(); suite; suite = queue.shift()) await runSuite(suite);
}

try {
  const unknown = words.find((word) => !all.some((file) => file.includes(word)));
  if (unknown) throw new Error(`No suite is named like "${unknown}". There are: ${all.sort().join(', ')}.`);
  installTools();
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  totals.failed++;
}
console.log(`\n${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;
