import { makePlan } from '../../checks/plan/plan.js';
import { warning } from '../../model/problem.js';
import { driftBetween, readDist } from '../../project/dist.js';
import { readCommitted } from '../../project/git.js';
import { renderProject } from '../../project/open.js';
import { parseCall } from '../command.js';
import { acceptedIds, formatter, PLAN_OPTIONS } from '../steps.js';

export const help = `Usage: logscale-dr plan [--base REF] [--format FORMAT] [--accept ID]… [--gate]

Says what the working tree would do to the clusters: each site's step, which pods restart and why, what is deleted, and
which Terraform root to apply. It reads only Git and the files here, and writes nothing.

  --base REF       The commit that the clusters have (default: HEAD)
  --format FORMAT  text (the default), markdown or json
  --accept ID      Let a danger through, or state that a precondition holds; may be repeated
  --gate           Fail on an open precondition too, as the pull-request workflow does

Exits 1 on a danger that is not accepted.

Examples:
  logscale-dr plan
  logscale-dr plan --base origin/main --gate --accept recovered`;

const STALE = warning(
  { file: 'dist' },
  'This is not what the values render, and Argo CD reads only this.',
  'Run: logscale-dr synth',
);

export async function run(args: string[]): Promise<number> {
  const { values } = parseCall(args, {
    ...PLAN_OPTIONS,
    base: { type: 'string', default: 'HEAD' },
    gate: { type: 'boolean', default: false },
  });
  const [format, accept] = [formatter(values.format), acceptedIds(values.accept)];
  const root = process.cwd();
  const rendering = await renderProject(root);
  const stale = driftBetween(readDist(root), rendering.files).length > 0;
  const warnings = [...rendering.warnings, ...(stale ? [STALE] : [])];
  const plan = makePlan(readCommitted(root, values.base), { ...rendering, warnings }, accept);
  console.log(format(plan));
  return plan.verdict === 'blocked' || (values.gate && plan.verdict === 'waiting') ? 1 : 0;
}
