import { parseCall } from '../command.js';
import { runStep, STEP_OPTIONS, STEP_OPTIONS_HELP } from '../steps.js';

export const help = `Usage: logscale-dr rearm SITE [--dry-run] [--accept ID]… [--format FORMAT]

Makes a fenced site the standby: raises its generation, which gives it an empty bucket and fresh Kafka topics, points
recoverFrom at its peer, renders dist/, and prints the plan. Nothing is deleted. Refused until the fence is committed.

${STEP_OPTIONS_HELP}

Example:
  logscale-dr rearm primary`;

export function run(args: string[]): Promise<number> {
  return runStep('rearm', parseCall(args, STEP_OPTIONS, ['SITE']));
}
