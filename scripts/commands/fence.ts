import { parseCall } from '../command.js';
import { runStep, STEP_OPTIONS, STEP_OPTIONS_HELP } from '../steps.js';

export const help = `Usage: logscale-dr fence SITE [--dry-run] [--accept ID]… [--format FORMAT]

Sets dr: fenced on an active or standby site, renders dist/, and prints the plan. Once that is merged, the site's
LogScale pods and operator stop. Its Kafka, buckets, ingress and address stay.

${STEP_OPTIONS_HELP}

Example:
  logscale-dr fence primary`;

export function run(args: string[]): Promise<number> {
  return runStep('fence', parseCall(args, STEP_OPTIONS, ['SITE']));
}
