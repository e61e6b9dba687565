import { error, InputError, reasonOf } from './problem.js';

/** Parses JSON that starts on `firstLine` of `file`. An error gives the line, and never quotes the text. */
export function parseJson(file: string, text: string, fix: string, firstLine = 1): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const offset = longestViableStart(text);
    const line = firstLine + text.slice(0, Math.min(offset, text.trimEnd().length)).split(/\r\n?|\n/).length - 1;
    throw new InputError([error({ file, line }, `This is not valid JSON: ${causeAt(text, offset)}.`, fix)]);
  }
}

/** The engine names no position for most faults, so it is found by halving. */
function longestViableStart(text: string): number {
  let [viable, broken] = [0, text.length + 1];
  while (broken - viable > 1) {
    const middle = Math.floor((viable + broken) / 2);
    if (couldContinue(text.slice(0, middle))) viable = middle;
    else broken = middle;
  }
  return viable;
}

function couldContinue(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (thrown) {
    const reason = reasonOf(thrown);
    const position = /at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(reason)?.[1];
    return reason === 'Unexpected end of JSON input' || Number(position) >= start.length;
  }
}

function causeAt(text: string, offset: number): string {
  const next = text.charAt(offset);
  if (next === '') return 'it ends too early';
  if (/[/#]/.test(next)) return 'JSON has no comments';
  if (/['‘’“”]/.test(next)) return 'JSON takes straight double quotes';
  if (/[\]}]/.test(next) && text.slice(0, offset).trimEnd().endsWith(',')) return 'a comma comes before the bracket';
  return 'a comma, quote or bracket is missing or out of place';
}
