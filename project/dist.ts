import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesUnder } from './read.js';

/** Text by path from the project. */
export type Files = ReadonlyMap<string, string>;

export interface Drift {
  readonly file: string;
  readonly how: 'changed' | 'missing' | 'extra';
}

const STAGING = /^\.dist-(\d+)$/;
const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Line ends are normalised, because Git may have changed them at checkout. */
export function readDist(root: string): Files {
  const files = [...filesUnder(root, 'dist', (name) => name !== '.DS_Store')];
  return new Map(files.map((file) => [file, readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n')]));
}

export function driftBetween(found: Files, wanted: Files): Drift[] {
  return [...new Set([...found.keys(), ...wanted.keys()])]
    .filter((file) => found.get(file) !== wanted.get(file))
    .sort()
    .map((file) => ({ file, how: !found.has(file) ? 'missing' : wanted.has(file) ? 'changed' : 'extra' }));
}

/** Builds the new `dist/` beside the old one and swaps them, so that no failure leaves half of each. Returns what differed. */
export function writeDist(root: string, files: Files): Drift[] {
  const dist = join(root, 'dist');
  clearAbandonedStaging(root);
  const drift = driftBetween(readDist(root), files);
  if (drift.length === 0) return drift;

  const staging = join(root, `.dist-${process.pid}`);
  const previous = join(staging, 'previous');
  // With a listener, a signal waits for this synchronous code instead of ending the process between the two renames.
  const finishFirst = (): void => undefined;
  for (const signal of INTERRUPTS) process.on(signal, finishFirst);
  try {
    for (const folder of new Set([...files.keys()].map(dirname))) mkdirSync(join(staging, folder), { recursive: true });
    for (const [file, text] of files) writeFileSync(join(staging, file), text);
    if (existsSync(dist)) renameSync(dist, previous);
    renameSync(join(staging, 'dist'), dist);
  } finally {
    discard(staging, dist);
    for (const signal of INTERRUPTS) process.off(signal, finishFirst);
  }
  return drift;
}

/** Puts the old `dist/` back if the swap got only half way. */
function discard(staging: string, dist: string): void {
  const previous = join(staging, 'previous');
  if (!existsSync(dist) && existsSync(previous)) renameSync(previous, dist);
  rmSync(staging, { recursive: true, force: true });
}

function clearAbandonedStaging(root: string): void {
  for (const name of readdirSync(root)) {
    const owner = Number(STAGING.exec(name)?.[1]);
    if (owner && (owner === process.pid || !isRunning(owner))) discard(join(root, name), join(root, 'dist'));
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
