import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parse } from '@cdktn/hcl2json';
import { PACKAGE_ROOT } from '../../project/package.js';
import { filesUnder } from '../../project/read.js';

/** One folder of HCL, without its modules. */
export async function readModule(folder: string) {
  const files = [...filesUnder(PACKAGE_ROOT, folder, (name) => !name.startsWith('.'))].filter(
    (file) => posix.dirname(file) === folder && file.endsWith('.tf'),
  );
  const text = files.map((file) => readFileSync(join(PACKAGE_ROOT, file), 'utf8')).join('\n');
  const blocks = await parse(folder, text);
  const { variable, ...rest } = blocks;
  return {
    blocks,
    /** Everything but the variables' declarations, and with no comments. */
    body: JSON.stringify(rest),
    types: Object.keys({ ...blocks.resource, ...blocks.data }),
  };
}

/** A type constraint, like `map(object({ name = string }))`, as `{ map: { object: { name: 'string' } } }`. */
export function parseType(expression: string): any {
  const tokens = expression.match(/\w+|\}/g)!;
  const next = (): unknown => {
    const word = tokens.shift()!;
    if (word === 'list' || word === 'map') return { [word]: next() };
    if (word !== 'object') return word;
    const object: Record<string, unknown> = {};
    for (let key = tokens.shift()!; key !== '}'; key = tokens.shift()!) object[key] = next();
    return { object };
  };
  return next();
}
