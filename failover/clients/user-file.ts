import { error, InputError } from '../../model/problem.js';
import { textAt } from '../../model/json.js';
import { decodeText, MAX_FILE_BYTES } from '../../model/text.js';
import { readCapped } from '../../project/read.js';

/** A kubeconfig with hundreds of clusters runs to megabytes. */
const MAX_BYTES = 16 * MAX_FILE_BYTES;
const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder.',
  EACCES: 'You may not read this file.',
};

/** A file of credentials from outside the project. */
export function readUserFile(file: string, fix: string): string {
  let bytes: Uint8Array;
  try {
    bytes = readCapped(file, MAX_BYTES);
  } catch (thrown) {
    const code = textAt(thrown, 'code') ?? '';
    throw new InputError([error({ file }, CAUSES[code] ?? `The file cannot be read (${code}).`, fix)]);
  }
  return decodeText(file, bytes, MAX_BYTES);
}
