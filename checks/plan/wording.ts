// A plan's sentences hold a user's text only through `code`, so each output format can tell the two apart.

const MAX_CODE_LENGTH = 120;
const MAX_LISTED = 6;

/** One line, with control and direction-changing characters spelt out. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, spellOut);
}

export function code(value: unknown): string {
  const text = printable(typeof value === 'string' && value !== '' ? value : (JSON.stringify(value) ?? 'not set'));
  return `\`${shorten(text.replaceAll('`', spellOut), MAX_CODE_LENGTH)}\``;
}

export function codeList(values: readonly string[]): string {
  const more = values.length - MAX_LISTED;
  return values.slice(0, MAX_LISTED).map(code).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function spellOut(character: string): string {
  return `\\u${character.codePointAt(0)?.toString(16).padStart(4, '0')}`;
}
