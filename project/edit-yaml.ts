// Printing a parsed document would respace all of it, so the parser says where a node is and only that range changes.
import { isMap, isNode, isScalar, parseDocument, stringify, type Pair, type YAMLMap } from 'yaml';

export type Scalar = string | number | boolean;

/** Sets one key, and makes any maps above it. A new top-level key follows the last of `after` that the file has. */
export function setKey(text: string, path: readonly string[], value: Scalar, after: readonly string[] = []): string {
  const { map, pair, rest } = descend(text, path);
  if (!map) return text;
  // A file written as JSON stays JSON.
  const json = map.flow && map.items.every(({ key }) => isScalar(key) && key.type === 'QUOTE_DOUBLE');
  const spell = (scalar: Scalar): string =>
    json && map.items.length > 0 ? JSON.stringify(scalar) : plain(scalar, rest.length > 1 || Boolean(map.flow));
  const [key = '', ...below] = rest;
  const written = below.reduceRight((inner, name) => `{ ${spell(name)}: ${inner} }`, spell(value));
  if (!pair) return insert(text, map, `${spell(key)}: ${written}`, rest === path ? after : []);

  const [start, end] = rangeOf(text, pair.value);
  if (start === end) {
    const colon = text.indexOf(':', rangeOf(text, pair.key)[1]) + 1;
    return splice(text, colon, colon, ` ${written}`);
  }
  const mark = below.length === 0 && typeof value === 'string' ? /^["']/.exec(text.slice(start))?.[0] : undefined;
  const quoted = mark && !/["'\\]/.test(String(value)) ? `${mark}${value}${mark}` : written;
  return splice(text, start, end, quoted);
}

/** Removes one key if it is there. A comment on its line stays. */
export function removeKey(text: string, path: readonly string[]): string {
  const { map, pair, rest } = descend(text, path);
  if (!map || !pair || rest.length > 1) return text;
  const [start] = rangeOf(text, pair.key);
  const end = endOf(text, pair);
  const comma = map.flow ? /^\s*,/.exec(text.slice(end))?.[0] : undefined;
  const without = cut(text, start, end + (comma?.length ?? 0));
  const previous = map.items[map.items.indexOf(pair) - 1];
  if (!map.flow || comma || !previous) return without;
  const previousEnd = endOf(text, previous);
  if (/^ *, *$/.test(text.slice(previousEnd, start))) return splice(text, previousEnd, end, '');
  return without.slice(0, previousEnd) + without.slice(previousEnd).replace(/^(\s*),/, '$1');
}

/** The deepest map on the path, the pair in it that the path goes through, and the keys from that one on. */
function descend(text: string, path: readonly string[]): { map?: YAMLMap; pair?: Pair; rest: readonly string[] } {
  // The parser does not take a lone CR for a line end. LF has the same length, so ranges still hold.
  let node: unknown = parseDocument(text.replace(/\r(?!\n)/g, '\n'), { schema: 'failsafe' }).contents;
  for (let rest = path; isMap(node); rest = rest.slice(1)) {
    const pair: Pair | undefined = node.items.find((item) => keyOf(item) === rest[0]);
    if (rest.length === 1 || !isMap(pair?.value)) return { map: node, pair, rest };
    node = pair.value;
  }
  return { rest: path };
}

function insert(text: string, map: YAMLMap, entry: string, after: readonly string[]): string {
  const previous = map.items.findLast((item) => after.includes(keyOf(item))) ?? map.items.at(-1);
  if (!previous) {
    const inside = rangeOf(text, map)[0] + 1;
    return splice(text, inside, inside, ` ${entry}${text[inside] === '}' ? ' ' : ''}`);
  }
  const end = endOf(text, previous);
  const [keyStart] = rangeOf(text, previous.key);
  const before = text.slice(lineStart(text, keyStart), keyStart);
  if (map.flow && before.trim() !== '') return splice(text, end, end, `, ${entry}`);

  const line = `${/\r\n?|\n/.exec(text)?.[0] ?? '\n'}${/^ */.exec(before)?.[0]}${entry}`;
  const stop = lineEnd(text, end);
  if (!map.flow) return splice(text, stop, stop, line);
  const tail = text.slice(end, stop);
  if (!/^\s*,?\s*(#.*)?$/.test(tail)) return splice(text, end, end, `,${line}`);
  if (/^\s*,/.test(tail)) return splice(text, stop, stop, `${line},`);
  return splice(text, end, stop, `,${tail}${line}`);
}

/** Cuts a range, with its line if nothing else is on it. */
function cut(text: string, start: number, end: number): string {
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  const [before, after] = [text.slice(from, start), text.slice(end, to)];
  if (`${before}${after}`.trim() !== '') return splice(text, start, to, after.trimStart());
  const lineBreak = /(\r\n?|\n)$/.exec(text.slice(0, from))?.[0];
  return lineBreak ? splice(text, from - lineBreak.length, to, '') : text.slice(to).replace(/^(\r\n?|\n)/, '');
}

/** Quoted where any YAML reader would otherwise take it for something else. */
function plain(scalar: Scalar, inFlow: boolean): string {
  const text = stringify(scalar, { version: '1.1', lineWidth: 0 }).trimEnd();
  return inFlow && /[,[\]{}]/.test(text) ? JSON.stringify(scalar) : text;
}

/** Without the line end that a block value's range includes. */
function rangeOf(text: string, node: unknown): [start: number, end: number] {
  const [start = 0, end = 0] = isNode(node) ? (node.range ?? []) : [];
  return [start, start + text.slice(start, end).trimEnd().length];
}

function endOf(text: string, pair: Pair): number {
  const [start, end] = rangeOf(text, pair.value);
  return start < end ? end : text.indexOf(':', rangeOf(text, pair.key)[1]) + 1;
}

function keyOf({ key }: Pair): string {
  return isScalar(key) ? String(key.value) : '';
}

function lineStart(text: string, at: number): number {
  const before = text.slice(0, at);
  return Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
}

function lineEnd(text: string, at: number): number {
  return at + text.slice(at).search(/[\r\n]|$/);
}

function splice(text: string, start: number, end: number, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}
