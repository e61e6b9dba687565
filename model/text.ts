import { error, InputError } from './problem.js';

export const MAX_FILE_BYTES = 1024 * 1024;

export interface Encoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be';
  readonly bom: boolean;
}

/** By byte-order mark; without one, the zero half of the first ASCII character gives UTF-16 away. */
export function encodingOf(bytes: Uint8Array): Encoding {
  const [first, second, third] = bytes;
  if (first === 0xff && second === 0xfe) return { name: 'utf-16le', bom: true };
  if (first === 0xfe && second === 0xff) return { name: 'utf-16be', bom: true };
  if (first && second === 0) return { name: 'utf-16le', bom: false };
  if (first === 0 && second) return { name: 'utf-16be', bom: false };
  return { name: 'utf-8', bom: first === 0xef && second === 0xbb && third === 0xbf };
}

/** The one place where a user's file becomes text. Line ends are left as they are. */
export function decodeText(file: string, bytes: Uint8Array, maxBytes = MAX_FILE_BYTES): string {
  if (bytes.length > maxBytes) {
    const limit = `${maxBytes / MAX_FILE_BYTES} MB`;
    throw new InputError([error({ file }, `The file is over ${limit}.`, 'Check that it is the file you meant.')]);
  }
  const { name } = encodingOf(bytes);
  const text = new TextDecoder(name).decode(bytes);
  const broken = text.search(isWellFormed(name, bytes) ? /\0/ : /[\0\ufffd]/);
  if (broken < 0) return text.replace(/^\ufeff+/, '');
  const line = text.slice(0, broken).split('\n').length;
  throw new InputError([error({ file, line }, 'This line is not UTF-8 or UTF-16 text.', 'Save the file as UTF-8.')]);
}

/** The reverse of `decodeText`, so that an edited file is saved as it was found. */
export function encodeText(text: string, { name, bom }: Encoding): Uint8Array {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, name === 'utf-8' ? 'utf8' : 'utf16le');
  return name === 'utf-16be' ? bytes.swap16() : bytes;
}

function isWellFormed(encoding: string, bytes: Uint8Array): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
