import { cpus } from 'node:os';
import { benchCommands } from './commands.js';
import { benchFailover } from './failover.js';
import type { Row } from './measure.js';

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
const rows: Row[] = [...benchCommands(), ...(await benchFailover())];

const width = (column: 'name' | 'figure'): number => Math.max(...rows.map((row) => row[column].length));
for (const { name, figure, target } of rows) {
  const verdict = target ? `${target.met ? 'met' : 'MISSED'}: ${target.text}` : '';
  console.log(`${name.padEnd(width('name'))}  ${figure.padEnd(width('figure'))}  ${verdict}`.trimEnd());
}
process.exitCode = rows.every(({ target }) => target?.met ?? true) ? 0 : 1;
