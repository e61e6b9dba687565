import { textAt } from '../model/json.js';
import { error, reasonOf, warningsOrThrow, type Problem } from '../model/problem.js';
import { readCapped } from './read.js';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder, not a file.',
  EACCES: 'You may not read this file.',
};

/** The files that the user named on the command line. */
export function readNamedFiles(names: readonly string[], maxBytes?: number): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  const problems: Problem[] = [];
  for (const file of names) {
    if (files.has(file)) problems.push(error({ file }, 'This file is given twice.', 'Give each once.'));
    try {
      files.set(file, readCapped(file, maxBytes));
    } catch (thrown) {
      const cause = CAUSES[textAt(thrown, 'code') ?? ''] ?? `It cannot be read: ${reasonOf(thrown)}.`;
      problems.push(error({ file }, cause, 'Check the path, which starts from the current folder.'));
    }
  }
  warningsOrThrow(problems);
  return files;
}
