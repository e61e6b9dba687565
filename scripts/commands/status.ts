import { statusOf, type Report } from '../../failover/status/checks.js';
import { preconditionsOf } from '../../failover/status/preconditions.js';
import { passes, type Result } from '../../failover/status/verdict.js';
import { readPair } from '../../failover/status/view.js';
import { siteNamed } from '../../model/site-named.js';
import { PRECONDITIONS, type Precondition } from '../../model/states.js';
import { oneOf, parseCall, UsageError } from '../command.js';
import { LIVE_OPTIONS, LIVE_OPTIONS_HELP, withSession } from '../live.js';
import { paint, type Style } from '../terminal.js';

export const help = `Usage: logscale-dr status [SITE] [options]

Reads the live clusters and the steering policy: who serves, and would a failover work now.
It changes nothing. It exits 1 if a check fails, or if what it needs cannot be read.

  --require ID                 Test only this precondition of SITE; may be repeated
  --format FORMAT              text (the default) or json
${LIVE_OPTIONS_HELP}

Preconditions hold when SITE:
${Object.entries(PRECONDITIONS)
  .map(([id, meaning]) => `  ${id.padEnd(13)}${meaning}`)
  .join('\n')}

Examples:
  logscale-dr status
  logscale-dr status secondary --require recovered`;

const OPTIONS = {
  ...LIVE_OPTIONS,
  require: { type: 'string', multiple: true },
  format: { type: 'string', default: 'text' },
} as const;

const IDS = Object.keys(PRECONDITIONS).filter((id): id is Precondition => id in PRECONDITIONS);
const COLOURS: Readonly<Record<Result, Style>> = { ok: 'green', warn: 'yellow', unknown: 'yellow', fail: 'red' };

export function run(args: string[]): Promise<number> {
  const { values, positionals } = parseCall(args, OPTIONS, ['[SITE]']);
  const [name] = positionals;
  const format = oneOf('format', values.format, ['text', 'json']);
  const required = values.require?.map((id) => oneOf('require', id, IDS));
  if (required && name === undefined) throw new UsageError('--require needs a SITE.');

  return withSession(values, async (session) => {
    const site = name === undefined ? undefined : siteNamed(session.pair, name);
    const view = await readPair(session);
    const report = site && required ? preconditionsOf(view, site, required) : statusOf(view, site);
    console.log(format === 'json' ? JSON.stringify(report, null, 2) : table(report));
    return report.ready ? 0 : 1;
  });
}

function table({ checks, ready }: Report): string {
  const rows = checks.map((check) => ({ ...check, site: check.site ?? 'both' }));
  const width = (key: 'site' | 'id'): number => Math.max(5, ...rows.map((row) => row[key].length)) + 2;
  const line = (site: string, id: string, result: string, detail: string): string =>
    `${site.padEnd(width('site'))}${id.padEnd(width('id'))}${result}${detail}`;
  const short = rows.filter((row) => !passes(row)).map(({ site, id }) => (site === 'both' ? id : `${site} ${id}`));
  return [
    paint('bold', line('SITE', 'CHECK', 'RESULT   ', 'DETAIL')),
    ...rows.map(({ site, id, result, detail }) => line(site, id, paint(COLOURS[result], result.padEnd(9)), detail)),
    '',
    ready ? paint('green', 'Ready.') : paint('red', `Not ready: ${short.join(', ')}.`),
  ].join('\n');
}
