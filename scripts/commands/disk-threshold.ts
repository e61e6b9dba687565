import { resolvePair } from '../../model/pair.js';
import { warningsOrThrow } from '../../model/problem.js';
import { readNamedFiles } from '../../project/named-files.js';
import { readEnv } from '../../project/read.js';
import { decimal, gibibytes } from '../../sizing/numbers.js';
import { QUERIES } from '../../sizing/queries.js';
import { distribution, sizing } from '../../sizing/report.js';
import { readSearches, withinRetention } from '../../sizing/searches.js';
import { MAX_EXPORT_BYTES } from '../../sizing/table.js';
import { parseCall, UsageError } from '../command.js';
import { printSections } from '../sections.js';
import { printProblems } from '../terminal.js';

export const help = `Usage: logscale-dr disk-threshold [FILE…] [--daily VOLUME] [--target PERCENT] [--retention DAYS]

With no file, prints the LogScale queries that measure how far back users search. Given their export (CSV, JSON or
NDJSON) it draws that, and with --daily it recommends logscale.localDiskPercent for the sites in env/.

  --daily VOLUME    What one day adds, compressed and in one copy: 400GB, 1.5TiB
  --target PERCENT  The share of searches to serve from local disk (default 90)
  --retention DAYS  How long data is kept, since no search can read further back

Example:
  logscale-dr disk-threshold relative.csv fixed.csv --daily 60GB`;

const OPTIONS = {
  daily: { type: 'string' },
  target: { type: 'string', default: '90' },
  retention: { type: 'string' },
} as const;

export function run(args: string[]): number {
  const { values, positionals } = parseCall(args, OPTIONS, ['[FILE…]']);
  const dailyGi = values.daily === undefined ? undefined : gibibytes(values.daily);
  if (values.daily !== undefined && dailyGi === undefined) {
    throw new UsageError(
      `--daily must have a unit and no thousands mark, like 1500GB or 1.5TiB, not '${values.daily}'.`,
    );
  }
  const target = decimal(values.target.replace(/%$/, ''));
  if (!(target > 1 && target <= 100)) {
    throw new UsageError(`--target must be a percentage above 1 and up to 100, like 90, not '${values.target}'.`);
  }
  if (values.retention !== undefined && !/^[1-9]\d{0,4}d?$/.test(values.retention)) {
    throw new UsageError(`--retention must be a whole number of days, not '${values.retention}'.`);
  }
  if (positionals.length === 0) {
    if (values.daily !== undefined)
      throw new UsageError('--daily needs an export. With no options, this prints the queries.');
    printQueries();
    return 0;
  }

  const exported = readSearches(readNamedFiles(positionals, MAX_EXPORT_BYTES));
  const searches = values.retention ? withinRetention(exported, parseInt(values.retention, 10)) : exported;
  if (dailyGi === undefined) {
    const next = { title: 'Next', lines: ['Add --daily VOLUME for a recommendation, as in --daily 60GB.'] };
    printSections([distribution(exported), next]);
  } else {
    const { pair, problems } = resolvePair(readEnv('.'));
    warningsOrThrow(problems);
    printSections([distribution(exported), ...sizing(pair.sites, searches, dailyGi, target / 100)]);
  }
  printProblems(searches.warnings);
  return 0;
}

function printQueries(): void {
  console.log("Run both in LogScale's humio repository, over the last 30 days or more, and export each result.\n");
  printSections([
    ...QUERIES.map(({ title, file, text }) => ({ title: `${title} (${file})`, lines: text })),
    {
      title: 'Then, with what one day adds to the bucket',
      lines: [`logscale-dr disk-threshold ${QUERIES.map(({ file }) => file).join(' ')} --daily 60GB`],
    },
  ]);
}
