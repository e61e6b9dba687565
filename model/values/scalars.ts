import type { Field } from './fields.js';

const TRUE = /^(true|yes|on|y)$/i;
const FALSE = /^(false|no|off|n)$/i;
const DECIMAL = /^[+-]?\d+(\.\d+)?$/;

/** Gives a scalar the type that its key has. What does not fit stays text, for validation to refuse. */
export function typedScalar(text: string, quoted: boolean, field: Field): unknown {
  if (field.type === undefined) return quoted ? text : untypedScalar(text);
  const word = text.trim();
  if (field.type === 'boolean') return TRUE.test(word) || (FALSE.test(word) ? false : text);
  if (field.type === 'integer' || field.type === 'number') return DECIMAL.test(word) ? Number(word) : text;
  if (field.enum) return field.enum.find((option) => option === optionSpelling(word, option)) ?? text;
  return field.expected && field.type === 'string' ? word : text;
}

function optionSpelling(word: string, option: string | number): string | number {
  const written = word === '' ? 'none' : word.toLowerCase();
  return written === String(option).toLowerCase() ? option : word;
}

/** In a patch no schema says what is meant, so only what reads back the same is a number: `1.10` and `007` are text. */
function untypedScalar(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true';
  if (text === 'null' || text === '') return null;
  return DECIMAL.test(text) && String(Number(text)) === text ? Number(text) : text;
}
