import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { EnvFiles } from '../model/env-files.js';
import { MAX_FILE_BYTES } from '../model/text.js';

const MAX_ENV_DEPTH = 4;

/** Everything under `env/` but hidden files. */
export function readEnv(root: string): EnvFiles {
  const visible = (name: string, depth: number): boolean => !name.startsWith('.') && depth < MAX_ENV_DEPTH;
  return new Map([...filesUnder(root, 'env', visible)].map((file) => [file, readCapped(join(root, file))]));
}

/** Paths from `root`, with forward slashes. A folder that does not exist has none. */
export function* filesUnder(
  root: string,
  folder: string,
  wanted: (name: string, depth: number) => boolean = () => true,
  depth = 0,
): Generator<string> {
  if (!statSync(join(root, folder), { throwIfNoEntry: false })?.isDirectory()) return;
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = `${folder}/${entry.name}`;
    if (!wanted(entry.name, depth)) continue;
    const target = entry.isSymbolicLink() ? statSync(join(root, path), { throwIfNoEntry: false }) : entry;
    if (target?.isDirectory()) yield* filesUnder(root, path, wanted, depth + 1);
    else if (target?.isFile()) yield path;
  }
}

/** Reads only enough of an oversized file for `decodeText` to refuse it. */
export function readCapped(path: string, maxBytes = MAX_FILE_BYTES): Uint8Array {
  if (statSync(path).size <= maxBytes) return readFileSync(path);
  const head = Buffer.alloc(maxBytes + 1);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, head);
    return head;
  } finally {
    closeSync(descriptor);
  }
}
