import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { EnvFiles } from '../model/env-files.js';
import { error, InputError } from '../model/problem.js';
import { MAX_FILE_BYTES } from '../model/text.js';

const MAX_ENV_DEPTH = 4;
const PROJECT_FOLDERS = ['env', 'dist', 'infra'];

/** Everything under `env/` but hidden files. */
export function readEnv(root: string): EnvFiles {
  refuseSubfolder(root);
  const visible = (name: string, depth: number): boolean => !name.startsWith('.') && depth < MAX_ENV_DEPTH;
  return new Map([...filesUnder(root, 'env', visible)].map((file) => [file, readCapped(join(root, file))]));
}

/** People stay in env/ or infra/ after working there, and a command would then miss the project or start one inside it. */
export function refuseSubfolder(root: string): void {
  const hasValues = (folder: string): boolean =>
    ['common.yaml', 'common.yml'].some((name) => existsSync(join(folder, 'env', name)));
  if (hasValues(root)) return;
  for (let folder = resolve(root); folder !== dirname(folder); folder = dirname(folder)) {
    const project = dirname(folder);
    if (PROJECT_FOLDERS.includes(basename(folder)) && hasValues(project)) {
      const message = `${relative(project, root)} is a part of the project in ${project}.`;
      throw new InputError([error(undefined, message, "Run this in the project's own folder.")]);
    }
  }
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
