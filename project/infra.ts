// infra/ in a project is a copy of this package's, so that an upgrade shows as a diff to review.
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { error, warningsOrThrow } from '../model/problem.js';
import { PACKAGE_ROOT } from './package.js';
import { filesUnder } from './read.js';

const ROOTS = ['infra/site', 'infra/global'];

/** The first line of each copy. It is how a file is known to be ours once a release no longer has it. */
const MARK = '# Written by logscale-dr synth. To change it, add a file named *_override.tf beside it.';

/** Terraform's own folders and files are hidden, or do not end in .tf. */
function terraformFiles(root: string): string[] {
  const files = ROOTS.flatMap((folder) => [...filesUnder(root, folder, (name) => !name.startsWith('.'))]);
  return files.filter((file) => file.endsWith('.tf')).sort();
}

/** Git may change line ends. A file saved as UTF-16, which Terraform refuses, differs but keeps a readable mark. */
function textOf(root: string, file: string): string {
  return readFileSync(join(root, file), 'utf8').replaceAll('\0', '').replaceAll('\r\n', '\n');
}

interface Difference {
  readonly file: string;
  /** `taken` is a file of the user's that has the name of one of ours. */
  readonly kind: 'missing' | 'changed' | 'stale' | 'taken';
  readonly text?: string;
}

function differences(root: string): Difference[] {
  const [folder, source] = [join(root, 'infra'), join(PACKAGE_ROOT, 'infra')];
  if (existsSync(folder) && realpathSync(folder) === realpathSync(source)) return [];
  // In a checkout of this repository, a back end or an override is not part of the package.
  const shipped = terraformFiles(PACKAGE_ROOT).filter((file) => !isUsers(file));
  const present = new Map(terraformFiles(root).map((file) => [file, textOf(root, file)]));
  const ours = (file: string): boolean => !isUsers(file) && (present.get(file)?.includes(MARK) ?? false);
  return [
    ...shipped.flatMap((file): Difference[] => {
      const body = textOf(PACKAGE_ROOT, file);
      const text = `${MARK}\n\n${body}`;
      if (present.get(file) === text) return [];
      if (!present.has(file)) return [{ file, kind: 'missing', text }];
      return [{ file, kind: ours(file) || present.get(file) === body ? 'changed' : 'taken', text }];
    }),
    ...[...present.keys()]
      .filter((file) => ours(file) && !shipped.includes(file))
      .map((file): Difference => ({ file, kind: 'stale' })),
  ];
}

function isUsers(file: string): boolean {
  return /\/(backend|override|[^/]*_override)\.tf$/.test(file);
}

/** Writes our files and removes those that we no longer ship. A file of the user's is never touched. */
export function syncInfra(root: string): void {
  const found = differences(root);
  const fix = 'Rename it: Terraform reads every .tf file in the folder, whatever its name.';
  warningsOrThrow(
    found
      .filter(({ kind }) => kind === 'taken')
      .map(({ file }) => error({ file }, 'This file is yours, but logscale-dr writes one of the same name.', fix)),
  );
  for (const { file, text } of found) {
    const path = join(root, file);
    // Removing first keeps a link from leading the write somewhere else.
    rmSync(path, { force: true });
    if (text === undefined) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}

/** The paths that `syncInfra` would write or remove. */
export function infraDrift(root: string): string[] {
  return differences(root).map(({ file }) => file);
}
