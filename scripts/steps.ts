// What plan, promote, fence and rearm share.
import { FINDING_IDS } from '../checks/plan/findings.js';
import { planMarkdown } from '../checks/plan/markdown.js';
import type { Plan } from '../checks/plan/plan.js';
import { planText } from '../checks/plan/text.js';
import { quote } from '../model/problem.js';
import { nearest } from '../model/spelling.js';
import type { StepCommand } from '../model/steps.js';
import { loadConfig } from '../project/config.js';
import type { Edit } from '../project/edit-values.js';
import { readLastCommit } from '../project/git.js';
import { readEnv } from '../project/read.js';
import { prepareStep, saveStep } from '../project/step.js';
import { oneOf, UsageError } from './command.js';
import { paint } from './terminal.js';

export const PLAN_OPTIONS = {
  format: { type: 'string', default: 'text' },
  accept: { type: 'string', multiple: true },
} as const;

export const STEP_OPTIONS = { ...PLAN_OPTIONS, 'dry-run': { type: 'boolean', default: false } } as const;

export const STEP_OPTIONS_HELP = `  --dry-run        Print the edits and the plan, and write nothing
  --accept ID      Let a danger through; without it, a step that has one writes nothing
  --format FORMAT  text (the default), markdown or json`;

const FORMATS = {
  text: (plan: Plan): string => planText(plan, paint),
  markdown: planMarkdown,
  json: (plan: Plan): string => JSON.stringify(plan, null, 2),
};

export function formatter(format: string): (plan: Plan) => string {
  return FORMATS[oneOf('format', format, ['text', 'markdown', 'json'])];
}

/** The option may be repeated, or hold a list with commas. */
export function acceptedIds(given: readonly string[] = []): string[] {
  const ids = given.flatMap((list) => list.split(/[\s,]+/)).filter((id) => id !== '');
  const unknown = ids.find((id) => !FINDING_IDS.includes(id));
  if (unknown === undefined) return ids;
  const meant = nearest(unknown.replace(/^accept:/, ''), FINDING_IDS);
  const hint = meant ? `Did you mean ${meant}?` : `The ids are ${FINDING_IDS.join(', ')}.`;
  throw new UsageError(`--accept ${quote(unknown)} is not a danger or a precondition. ${hint}`);
}

interface StepCall {
  readonly positionals: readonly string[];
  readonly values: { format: string; accept?: string[]; 'dry-run': boolean; 'keep-peer'?: boolean };
}

export async function runStep(command: StepCommand, { positionals: [site = ''], values }: StepCall): Promise<number> {
  const format = formatter(values.format);
  const request = { command, site, keepPeer: values['keep-peer'], accept: acceptedIds(values.accept) };
  const root = process.cwd();
  const step = prepareStep(request, readEnv(root), readLastCommit(root), await loadConfig(root));
  const blocked = step.plan.verdict === 'blocked';
  const save = !blocked && !values['dry-run'];
  if (save) saveStep(root, step);

  console.log(format(step.plan));
  // In the other formats, standard output holds the plan alone.
  const say = values.format === 'text' ? console.log : console.error;
  say(`\n${save ? 'Edited, and rendered dist/' : 'Nothing was written. The step would edit'}:`);
  for (const edit of step.edits) say(`  ${describeEdit(edit)}`);
  if (save) say('Now commit this on a branch, and open a pull request.');
  return blocked ? 1 : 0;
}

function describeEdit({ file, key, from, to }: Edit): string {
  const change = to === undefined ? 'removed' : `${from === undefined ? '' : `${quote(from)} → `}${quote(to)}`;
  return `${file}: ${key}: ${change}`;
}
