import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { textAt } from '../model/json.js';
import { InputError, reasonOf } from '../model/problem.js';
import { nearest } from '../model/spelling.js';
import { MANUAL, PACKAGE_ROOT } from '../project/package.js';
import { UsageError, type Command } from './command.js';
import { printProblems } from './terminal.js';

// Each command is loaded only when it is called, so that `synth` pays for no cloud client or HCL parser.
const COMMANDS = new Map<string, readonly [summary: string, load: () => Promise<Command>]>([
  ['init', ['Start a project with example values and a pull-request workflow', () => import('./commands/init.js')]],
  ['synth', ['Render and check every site, then replace dist/', () => import('./commands/synth.js')]],
  ['check', ['Fail if dist/ is not what synth would write', () => import('./commands/check.js')]],
  ['plan', ['Say what the working tree would do to the clusters', () => import('./commands/plan.js')]],
  [
    'promote',
    ['Take a recovered standby one step towards serving at full size', () => import('./commands/promote.js')],
  ],
  ['fence', ["Stop a site's LogScale pods, and keep its data", () => import('./commands/fence.js')]],
  ['rearm', ['Make a fenced site the standby, in a new generation', () => import('./commands/rearm.js')]],
  [
    'status',
    ['Read the live clusters: who serves, and would a failover work now', () => import('./commands/status.js')],
  ],
  ['failover', ['Make a site serve, by hand', () => import('./commands/failover.js')]],
  ['import-tfvars', ["Write env/ from the vendor's tfvars files", () => import('./commands/import-tfvars.js')]],
  [
    'disk-threshold',
    ['Recommend localDiskPercent from how far back users search', () => import('./commands/disk-threshold.js')],
  ],
]);

export const COMMAND_NAMES = [...COMMANDS.keys()];

const OVERVIEW = `Usage: logscale-dr COMMAND [options]

Keeps Falcon LogScale on Oracle OKE as a disaster-recovery pair. Commands work on the current folder.

${[...COMMANDS].map(([name, [summary]]) => `  ${name.padEnd(16)}${summary}`).join('\n')}

Every command has --help; --version prints the version.
Exit codes: 0 success, 1 bad input or a failed check, 2 a wrong call.
${MANUAL}

Example:
  logscale-dr init my-logscale && cd my-logscale && logscale-dr synth`;

const isHelp = (arg: string | undefined): boolean => arg === '--help' || arg === '-h';

/** Runs one command line and returns its exit code. */
export async function main([name, ...args]: string[]): Promise<number> {
  if (name === 'help' && args[0]) return main([args[0], '--help']);
  if (name === 'help' || isHelp(name)) return say(OVERVIEW);
  if (name === '--version' || name === '-v') {
    return say(textAt(JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')), 'version'));
  }
  const load = COMMANDS.get(name ?? '')?.[1];
  if (!load) {
    console.error(name ? `'${name}' is not a command. ${hintFor(name)}` : OVERVIEW);
    return 2;
  }
  try {
    const command = await load();
    return args.some(isHelp) ? say(command.help) : await command.run(args);
  } catch (thrown) {
    if (thrown instanceof UsageError) {
      console.error(`${thrown.message}\n  See logscale-dr ${name} --help.`);
      return 2;
    }
    if (thrown instanceof InputError) printProblems(thrown.problems);
    else
      console.error(
        process.env.LOGSCALE_DR_DEBUG ? thrown : `${reasonOf(thrown)}\n  LOGSCALE_DR_DEBUG=1 shows where this arose.`,
      );
    return 1;
  }
}

function hintFor(name: string): string {
  const meant = nearest(name, [...COMMAND_NAMES, '--version']);
  if (meant) return `Did you mean ${meant}?`;
  return name.startsWith('-') ? 'The command comes first, then its options.' : 'See logscale-dr --help.';
}

function say(text: string | undefined): number {
  console.log(text);
  return 0;
}
