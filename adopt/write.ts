import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Writes every file beside its place before it moves any, so that a full disk leaves the old values whole. */
export function writeValues(root: string, files: ReadonlyMap<string, string>): void {
  const moves = [...files].map(([file, text]) => {
    const to = join(root, file);
    return { from: join(dirname(to), `.${basename(to)}.new`), to, text };
  });
  const staged: string[] = [];
  try {
    for (const { from, text } of moves) {
      mkdirSync(dirname(from), { recursive: true });
      staged.push(from);
      writeFileSync(from, text);
    }
    for (const { from, to } of moves) renameSync(from, to);
  } finally {
    for (const path of staged) rmSync(path, { force: true });
  }
}
