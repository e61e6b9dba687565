import { driftBetween, readDist } from '../../project/dist.js';
import { exampleWarnings } from '../../project/examples.js';
import { infraDrift } from '../../project/infra.js';
import { renderProject } from '../../project/open.js';
import { parseCall } from '../command.js';
import { paint, printProblems } from '../terminal.js';

export const help = `Usage: logscale-dr check

Does what synth does, but writes nothing. Fails when dist/ has a changed, missing or extra file,
or when infra/ is not this package's version. Warns while example values are still in use.

Example:
  logscale-dr check`;

const MOST_LISTED = 40;

export async function run(args: string[]): Promise<number> {
  parseCall(args, {});
  const root = process.cwd();
  const { pair, files, warnings } = await renderProject(root);
  printProblems([...warnings, ...exampleWarnings(pair)]);

  const stale = [
    ...driftBetween(readDist(root), files).map(({ file, how }) => `${how.padEnd(7)}  ${file}`),
    ...infraDrift(root).map((file) => `differs  ${file}`),
  ];
  if (stale.length === 0) {
    console.log(`dist/ is up to date: ${files.size} files.`);
    return 0;
  }
  console.error(paint('red', 'These files are not what synth would write:', process.stderr));
  for (const line of stale.slice(0, MOST_LISTED)) console.error(`  ${line}`);
  if (stale.length > MOST_LISTED) console.error(`  and ${stale.length - MOST_LISTED} more`);
  console.error('Run logscale-dr synth, and commit the result.');
  return 1;
}
