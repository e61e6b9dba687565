// Runs each file in suites/ (or those whose name contains an argument) in a network namespace of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installTools } from './tools/install.js';

const folder = join(import.meta.dirname, 'suites');
const words = process.argv.slice(2);
const suites = readdirSync(folder).filter(
  (file) => file.endsWith('.ts') && (words.length === 0 || words.some((word) => file.includes(word))),
);

/** Only `lo` exists in there: Argo CD's metrics port cannot be bound to loopback, and nothing can reach out. */
async function passes(suite: string): Promise<boolean> {
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  const node = [process.execPath, '--import', import.meta.resolve('tsx'), join(folder, suite)];
  const command = ['setpriv', '--pdeathsig', 'TERM', ...node];
  console.log(`\n${suite}`);
  const child = spawn('unshare', ['--net', ...asRoot, 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...command], {
    stdio: 'inherit',
  });
  const [code] = await once(child, 'exit');
  return code === 0;
}

try {
  if (suites.length === 0) throw new Error(`No suite in ${folder} is named like ${words.join(' or ')}.`);
  installTools();
  let failed = 0;
  for (const suite of suites) if (!(await passes(suite))) failed++;
  console.log(`\nsuites: ${suites.length - failed} passed, ${failed} failed`);
  process.exitCode = failed === 0 ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
