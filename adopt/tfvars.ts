import { parse } from '@cdktn/hcl2json';
import { isRecord } from '../model/json.js';
import { parseJson } from '../model/json-text.js';
import { error, InputError, quote, reasonOf, warningsOrThrow } from '../model/problem.js';
import { decodeText } from '../model/text.js';

export interface Assignment {
  readonly value: unknown;
  readonly line: number;
  /** It holds a reference, a call or a sum, of which `value` has only the text. */
  readonly computed: boolean;
}

/** One tfvars file, in either syntax. */
export interface Tfvars {
  readonly file: string;
  readonly assignments: ReadonlyMap<string, Assignment>;
}

export async function readTfvars(file: string, bytes: Uint8Array): Promise<Tfvars> {
  const text = `${decodeText(file, bytes).replace(/\r\n?/g, '\n')}\n`;
  const json = /\.json$/i.test(file) || /^\s*[{[]/.test(text);
  const parsed = json ? parseJson(file, text, 'Correct it, or give the .tfvars form.') : await parseHcl(file, text);
  if (!isRecord(parsed)) {
    throw new InputError([error({ file }, 'This is not a map of variables.', 'Write { "name": value, … }.')]);
  }

  const lines = assignmentLines(text, json);
  // In Terraform's JSON syntax, "//" is a comment.
  const entries = Object.entries(parsed).filter(([name]) => name !== '//');
  warningsOrThrow(
    entries.flatMap(([name]) => {
      const [first, second] = lines.get(name) ?? [];
      if (second) return error({ file, line: second }, `${quote(name)} is set twice.`, `Remove this or line ${first}.`);
      const fix = `A tfvars file has only "name = value" lines. Add the "=", or check that this is not a .tf file.`;
      const line = text.split('\n').findIndex((row) => row.trimStart().startsWith(name)) + 1;
      return first ? [] : error({ file, line }, `${quote(name)} is a block.`, fix);
    }),
  );
  const assignments = entries.map(([name, value]): [string, Assignment] => {
    const line = lines.get(name)?.[0] ?? 1;
    return [
      name,
      json ? { value, line, computed: false } : { value: literal(value), line, computed: isComputed(value) },
    ];
  });
  return { file, assignments: new Map(assignments.sort(([, a], [, b]) => a.line - b.line)) };
}

async function parseHcl(file: string, text: string): Promise<unknown> {
  try {
    // The parser refuses blanks after a heredoc's marker, and its message does not say so.
    return await parse('tfvars', text.replace(/(<<-?[\w-]+)[ \t]+$/gm, '$1'));
  } catch (thrown) {
    // Diagnostics come as "[tfvars:LINE,RANGE: Summary; Detail. …]". Those after the first are mostly its echoes.
    const [, line, summary = reasonOf(thrown), detail = 'Check the quotes and brackets.'] =
      /tfvars:(\d+),[\d,-]+: ([^;]+); (.*?)(?= tfvars:\d+,[\d,-]+: |\]$)/s.exec(reasonOf(thrown)) ?? [];
    const at = { file, line: line ? Math.min(Number(line), text.trimEnd().split('\n').length) : undefined };
    const fix = detail.replace(/at tfvars:(\d+),[\d,-]*\d/, 'on line $1');
    throw new InputError([error(at, `This is not valid HCL: ${summary.toLowerCase()}.`, fix)]);
  }
}

/** The parser keeps `${…}` around what it cannot evaluate, and keeps the escape `$${` as written. */
function isComputed(value: unknown): boolean {
  if (typeof value === 'string') return /(?<!\$)\$\{|(?<!%)%\{/.test(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(isComputed);
}

function literal(value: unknown): unknown {
  if (typeof value === 'string') return value.replace(/([$%])\1\{/g, '$1{');
  if (Array.isArray(value)) return value.map(literal);
  return isRecord(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, literal(item)])) : value;
}

const TOKEN = new RegExp(
  [
    /#.*|\/\/.*|\/\*[^]*?\*\//,
    /<<-?(?<marker>[\w-]+)\n[^]*?^[ \t]*\k<marker>[ \t]*$/,
    /(?<word>"[^"\\]*(?:\\.[^"\\]*)*"|[\p{L}\p{N}_-]+)(?<assigned>(?:\s|\/\*[^]*?\*\/)*[=:])?/u,
    /(?<open>[{[(])|(?<close>[}\])])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gmu',
);

/** Where each top-level name is assigned, in text that has already parsed. Neither parser reports positions. */
function assignmentLines(text: string, json: boolean): Map<string, number[]> {
  const lines = new Map<string, number[]>();
  let [depth, line, counted] = [json ? -1 : 0, 1, 0];
  for (const { groups = {}, index } of text.matchAll(TOKEN)) {
    if (groups.open) depth += 1;
    if (groups.close) depth -= 1;
    if (depth !== 0 || !groups.assigned || !groups.word) continue;
    line += text.slice(counted, index).split('\n').length - 1;
    counted = index;
    const name = json ? String(JSON.parse(groups.word)) : groups.word;
    lines.set(name, [...(lines.get(name) ?? []).slice(0, 1), line]);
  }
  return lines;
}
