import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { readDist } from '../project/dist.js';
import { PACKAGE_ROOT } from '../project/package.js';
import { timeInTurns, type Job, type Row } from './measure.js';

const CLI = join(PACKAGE_ROOT, 'lib/cli.js');
const ROUNDS = 11;

/** Times the built command, as a user has it installed, in projects made by `init`. */
export function benchCommands(): Row[] {
  const scratch = mkdtempSync(join(tmpdir(), 'logscale-dr-bench-'));
  try {
    const example = project(scratch, 'example');
    const [some, many] = [project(scratch, 'some', 200), project(scratch, 'many', 2000)];
    const timing = timeInTurns(
      {
        empty: { args: [join(PACKAGE_ROOT, 'node_modules/tsx/dist/cli.mjs'), 'bench/empty-app.ts'], cwd: PACKAGE_ROOT },
        synth: fullSynth(example),
        some: fullSynth(some),
        many: fullSynth(many),
        plan: { args: [CLI, 'plan'], cwd: promoted(project(scratch, 'promoted')) },
      },
      ROUNDS,
    );
    const ratio = (name: string, slow: number, fast: number, most: number, text = `at most ${most}`): Row => ({
      name,
      figure: `${(slow / fast).toFixed(2)} (${slow.toFixed(2)} s / ${fast.toFixed(2)} s)`,
      target: { text, met: slow / fast <= most },
    });
    const { seconds, peakMb } = timing('synth');
    const growth = outputBytes(many) / outputBytes(some);
    return [
      ratio('synth / an empty cdk8s-plus app under tsx', seconds, timing('empty').seconds, 1),
      {
        name: 'synth, peak memory',
        figure: `${peakMb.toFixed(0)} MB`,
        target: { text: 'under 250 MB', met: peakMb < 250 },
      },
      ratio(
        'synth, ten times the variables and CIDRs',
        timing('many').seconds,
        timing('some').seconds,
        growth,
        `at most ${growth.toFixed(2)}, as the output`,
      ),
      ratio('plan of a promotion / synth', timing('plan').seconds, seconds, 1.5),
    ];
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** With no dist/ to start from, so that every file is written. */
function fullSynth(cwd: string): Job {
  return { args: [CLI, 'synth'], cwd, prepare: () => rmSync(join(cwd, 'dist'), { recursive: true, force: true }) };
}

/** The example, with `variables` of the user's own and a tenth as many CIDRs. */
function project(scratch: string, name: string, variables = 0): string {
  execFileSync(process.execPath, [CLI, 'init', name], { cwd: scratch });
  const file = join(scratch, name, 'env/common.yaml');
  const values = parseDocument(readFileSync(file, 'utf8'));
  const env = Array.from({ length: variables }, (_, index) => [`SETTING_${index}`, `value ${index}`] as const);
  const cidrs = Array.from({ length: variables / 10 }, (_, index) => `198.18.${index}.0/24`);
  if (variables > 0) {
    values.setIn(['logscale', 'env'], Object.fromEntries(env));
    values.setIn(['network', 'publicLbCidrs'], cidrs);
  }
  writeFileSync(file, values.toString());
  return join(scratch, name);
}

function promoted(cwd: string): string {
  const git = (...args: string[]): unknown =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], {
      cwd,
      stdio: 'pipe',
    });
  execFileSync(process.execPath, [CLI, 'synth'], { cwd, stdio: 'pipe' });
  git('init');
  git('add', '.');
  git('commit', '--no-gpg-sign', '--message=Start');
  execFileSync(process.execPath, [CLI, 'promote', 'secondary'], { cwd, stdio: 'pipe' });
  return cwd;
}

function outputBytes(root: string): number {
  return [...readDist(root).values()].reduce((sum, text) => sum + text.length, 0);
}
