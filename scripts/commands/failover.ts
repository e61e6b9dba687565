import { createInterface } from 'node:readline';
import { prepareMove, succeeded } from '../../failover/by-hand.js';
import { REASONS, type Decision } from '../../failover/engine/decision.js';
import { withoutRepeats } from '../../failover/log.js';
import { siteNamed } from '../../model/site-named.js';
import { parseCall, UsageError } from '../command.js';
import { LIVE_OPTIONS, LIVE_OPTIONS_HELP, withSession } from '../live.js';
import { paint } from '../terminal.js';

export const help = `Usage: logscale-dr failover SITE [options]

Makes SITE serve, with the same engine as the automation and no hold-off. A standby is started,
and takes the global name once its pod is ready. For an active site, only the name moves.
It is safe to interrupt: run it again, and it carries on.

  --yes                        Do not ask first
  --dry-run                    Say what it would do, and change nothing
  --no-dns                     A drill: start the standby and leave DNS alone. This spends it
  --allow-spent                Go on with a spent standby, whose snapshot may be out of date
  --no-wait                    Do not wait for a fenced peer's pods, as when its nodes are dead
  --timeout SECONDS            How long to wait in all. Default: 1200
${LIVE_OPTIONS_HELP}

Examples:
  logscale-dr failover secondary
  logscale-dr failover secondary --no-dns --yes`;

const OPTIONS = {
  ...LIVE_OPTIONS,
  yes: { type: 'boolean', short: 'y', default: false },
  'dry-run': { type: 'boolean', default: false },
  'no-dns': { type: 'boolean', default: false },
  'allow-spent': { type: 'boolean', default: false },
  'no-wait': { type: 'boolean', default: false },
  timeout: { type: 'string', default: '1200' },
} as const;

export function run(args: string[]): Promise<number> {
  const { values, positionals } = parseCall(args, OPTIONS, ['SITE']);
  if (!/^[1-9]\d*$/.test(values.timeout)) {
    throw new UsageError(`--timeout must be a number of seconds, not '${values.timeout}'.`);
  }

  return withSession(values, async (session) => {
    const site = siteNamed(session.pair, positionals[0] ?? '');
    const move = await prepareMove(session, site, {
      drill: values['no-dns'],
      allowSpent: values['allow-spent'],
      waitForPeer: !values['no-wait'],
      timeoutMs: Number(values.timeout) * 1000,
      report: withoutRepeats(show),
    });
    if (move.first.action === 'stop' || move.first.reason === 'spent') return conclude(move.first, site.name);

    console.log(['This will:', ...move.steps.map((step, index) => `  ${index + 1}. ${step}`)].join('\n'));
    for (const warning of move.warnings) console.error(paint('yellow', `warning: ${warning}`, process.stderr));
    if (values['dry-run']) {
      const blocked = REASONS[move.first.reason] === 'error';
      console.log(`${blocked ? 'It could not go on now.' : 'Next:'} ${move.first.message}\nNothing was changed.`);
      return blocked ? 1 : 0;
    }
    if (!values.yes && (await ask(`Type ${site.name} to go on: `)) !== site.name) {
      console.error('Not confirmed, so nothing was changed. In a script, give --yes.');
      return 1;
    }
    return conclude(await move.run(), site.name);
  });
}

/** The last decision is left to `conclude`. */
function show({ action, reason, message }: Decision): void {
  if (reason === 'vouched' || reason === 'switched' || (action === 'stop' && reason !== 'peer-stopped')) return;
  const time = paint('dim', new Date().toISOString().slice(11, 19));
  console.log(`${time}  ${REASONS[reason] === 'error' ? paint('red', message) : message}`);
}

function conclude(last: Decision, site: string): number {
  if (succeeded(last)) {
    const next = last.reason === 'drilled' ? ` When you are done, fence ${site} and rearm it.` : '';
    console.log(paint('green', last.message) + next);
    return 0;
  }
  const fix =
    last.reason === 'spent'
      ? 'If its snapshot is the best that there is, give --allow-spent.'
      : 'Run this command again once that has changed, and it carries on from here.';
  console.error(`${paint('red', last.message, process.stderr)}\n  ${fix}`);
  return 1;
}

/** Empty at the end of the input. */
async function ask(question: string): Promise<string> {
  process.stderr.write(question);
  const lines = createInterface({ input: process.stdin });
  const answer = await new Promise<string>((resolve) => lines.once('line', resolve).once('close', () => resolve('')));
  lines.close();
  process.stdin.destroy();
  return answer.trim();
}
