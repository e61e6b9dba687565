import { parseCall } from '../command.js';
import { runStep, STEP_OPTIONS, STEP_OPTIONS_HELP } from '../steps.js';

export const help = `Usage: logscale-dr promote SITE [--keep-peer] [--dry-run] [--accept ID]… [--format FORMAT]

Takes a recovered standby one step towards serving at full size: edits its values, renders dist/, and prints the plan.
Run it twice, and merge each on its own. Phase 1 adds the pods and fences the peer. Phase 2 routes traffic to the new
pods, and is refused until phase 1 is committed.

  --keep-peer      In phase 1, leave the peer as it is
${STEP_OPTIONS_HELP}

Example:
  logscale-dr promote secondary`;

export function run(args: string[]): Promise<number> {
  return runStep('promote', parseCall(args, { ...STEP_OPTIONS, 'keep-peer': { type: 'boolean' } }, ['SITE']));
}
