// An export's rows, whichever way it was saved. What the cells mean is not decided here.
import { parse } from 'csv-parse/sync';
import { isRecord, listAt, valueAt } from '../model/json.js';
import { parseJson } from '../model/json-text.js';
import { attempt, error, InputError, quote, warningsOrThrow, type Problem } from '../model/problem.js';
import { decodeText, encodingOf, MAX_FILE_BYTES } from '../model/text.js';

export const MAX_EXPORT_BYTES = 8 * MAX_FILE_BYTES;

export type Column = 'start' | 'timeGroup' | 'daysBack' | 'count' | 'percent';
export const REACH_COLUMNS = ['start', 'timeGroup', 'daysBack'] as const;

export interface Row {
  readonly line: number | undefined;
  readonly cells: Readonly<Partial<Record<Column, string>>>;
}

const HEADINGS: readonly (readonly [Column, RegExp])[] = [
  ['start', /^start$/],
  ['timeGroup', /^timegroup$/],
  ['daysBack', /^daysback$/],
  ['count', /^(count|queries|searches)$/],
  ['percent', /^(percent(age)?|share)?%?$/],
];

/** The first bytes of .xlsx and .ods, and of .xls. */
const WORKBOOK_SIGNATURES = ['504b0304', 'd0cf11e0'];

const EXPORT_AGAIN = 'Export the result of a query that logscale-dr disk-threshold prints, as CSV, JSON or NDJSON.';

function columnOf(heading: string): Column | undefined {
  const name = heading.toLowerCase().replace(/[^\p{L}\p{N}%]/gu, '');
  return name ? HEADINGS.find(([, pattern]) => pattern.test(name))?.[0] : undefined;
}

function isHeader(headings: readonly string[]): boolean {
  const columns = headings.map(columnOf);
  return (
    REACH_COLUMNS.some((one) => columns.includes(one)) && (columns.includes('count') || columns.includes('percent'))
  );
}

export function readRows(file: string, bytes: Uint8Array): Row[] {
  if (WORKBOOK_SIGNATURES.includes(Buffer.from(bytes.subarray(0, 4)).toString('hex'))) {
    throw new InputError([error({ file }, 'This is a spreadsheet or an archive.', 'Save the sheet as CSV.')]);
  }
  const text = decode(file, bytes).replace(/\r\n?/g, '\n');
  return /^\s*(\{|\[\s*[{\]])/.test(text) ? jsonRows(file, text) : csvRows(file, text);
}

/** Every cell that matters is ASCII, so a legacy code page needs no exact name. */
function decode(file: string, bytes: Uint8Array): string {
  const legacy = encodingOf(bytes).name === 'utf-8' && !bytes.includes(0) && bytes.length <= MAX_EXPORT_BYTES;
  const unicode = (): string => decodeText(file, bytes, MAX_EXPORT_BYTES);
  return legacy ? (attempt([], unicode) ?? Buffer.from(bytes).toString('latin1')) : unicode();
}

function noColumns(file: string, found: string): InputError {
  const message = `No heading names start, timeGroup or daysBack together with _count or percent; ${found}.`;
  return new InputError([error({ file }, message, EXPORT_AGAIN)]);
}

function jsonRows(file: string, text: string): Row[] {
  const lines = text.split('\n').map((content, index) => ({ content, line: index + 1 }));
  const filled = lines.filter(({ content }) => content.trim() !== '');
  const records: { value: unknown; line?: number }[] = [];
  if (filled.length > 1 && /^\s*\{.*\}\s*$/.test(filled[0]?.content ?? '')) {
    for (const { content, line } of filled) records.push({ value: parseJson(file, content, EXPORT_AGAIN, line), line });
  } else {
    // The query-job API wraps the rows in `events`.
    const whole = parseJson(file, text, EXPORT_AGAIN);
    const rows: readonly unknown[] = Array.isArray(whole)
      ? whole
      : valueAt(whole, 'events')
        ? listAt(whole, 'events')
        : [whole];
    for (const value of rows) records.push({ value });
  }
  return records.map(({ value, line }) => {
    const entries = Object.entries(isRecord(value) ? value : {});
    const keys = entries.map(([key]) => key);
    if (!isHeader(keys)) throw noColumns(file, `a record${line ? ` on line ${line}` : ''} has ${quote(keys)}`);
    const texts = entries.map(([, cell]) =>
      typeof cell === 'string' ? cell : cell === null ? '' : JSON.stringify(cell),
    );
    return { line, cells: cellsOf(keys, texts) };
  });
}

function cellsOf(headings: readonly string[], texts: readonly string[]): Row['cells'] {
  const cells: Partial<Record<Column, string>> = {};
  for (const [index, heading] of headings.entries()) {
    const column = columnOf(heading);
    // Spreadsheets protect text as ="24h" or '24h.
    if (column) cells[column] = (texts[index] ?? '').trim().replace(/^="(.*)"$|^'/, '$1');
  }
  return cells;
}

function csvRows(file: string, text: string): Row[] {
  // A title may stand above the table, so the delimiter is the one that makes a heading row of some line.
  const lines = text.split('\n');
  for (const [above, line] of lines.entries()) {
    const delimiter = [',', ';', '\t', '|'].find((candidate) => isHeader(line.split(candidate)));
    if (delimiter) return tableRows(file, lines.slice(above).join('\n'), delimiter, above);
  }
  const first = lines.find((line) => line.trim() !== '');
  throw noColumns(file, first === undefined ? 'the file is empty' : `the first line is ${quote(first)}`);
}

function tableRows(file: string, text: string, delimiter: string, above: number): Row[] {
  const records: { texts: string[]; line: number }[] = [];
  try {
    parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      on_record: (texts, { lines }) => void records.push({ texts, line: above + lines }),
    });
  } catch {
    const at = { file, line: (records.at(-1)?.line ?? above) + 1 };
    throw new InputError([error(at, 'The quotes on this line do not pair up.', 'Correct them, or export again.')]);
  }
  const [header, ...body] = records;
  const headings = header?.texts ?? [];
  const problems: Problem[] = [];
  const columns = headings.flatMap((heading) => columnOf(heading) ?? []);
  const twice = columns.find((column, index) => columns.indexOf(column) !== index);
  if (twice) problems.push(error({ file, line: header?.line }, `Two columns mean ${twice}.`, 'Remove one.'));

  const rows = body.flatMap(({ texts, line }): Row[] => {
    if (texts.every((cell) => cell === '') || texts.join() === headings.join()) return [];
    if (isHeader(texts))
      problems.push(error({ file, line }, 'A second table starts here.', 'Give each as its own file.'));
    else if (texts.slice(headings.length).some((cell) => cell !== '')) {
      const message = `This row has ${texts.length} cells under ${headings.length} headings, so a ${quote(delimiter)} is inside a value.`;
      problems.push(error({ file, line }, message, 'Quote that value, or save the file with another separator.'));
    }
    return [{ line, cells: cellsOf(headings, texts) }];
  });
  warningsOrThrow(problems.slice(0, 20));
  return rows;
}
