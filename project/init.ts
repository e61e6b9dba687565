import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isRecord, recordAt, textAt } from '../model/json.js';
import { parseJson } from '../model/json-text.js';
import { error, InputError } from '../model/problem.js';
import { decodeText } from '../model/text.js';
import { syncInfra } from './infra.js';
import { PACKAGE_ROOT } from './package.js';
import { filesUnder, refuseSubfolder } from './read.js';

const WORKFLOWS = ['.github/workflows/pull-request.yaml', '.github/workflows/terraform.yaml'];
const SCRIPTS = { 'logscale-dr': 'logscale-dr', synth: 'logscale-dr synth', check: 'logscale-dr check' };
const IGNORED = [
  'node_modules/',
  // Common templates ignore dist/ and env/, which here are the whole point of the repository.
  '!/dist/',
  '!/env/',
  '.dist-*/',
  '.terraform/',
  '*.tfstate',
  '*.tfstate.*',
  // The manual has you keep these secrets at hand, and then run git add --all.
  'deploy-key',
  '*.jwt',
  '*.tfvars',
  '*.tfvars.json',
  '!/dist/**/*.tfvars.json',
];

export interface NewProject {
  readonly written: readonly string[];
  /** Files of ours that the folder already had, and that were left as they are. */
  readonly kept: readonly string[];
  /** Whether package.json depends on this package in a way that the workflow can install. */
  readonly installed: boolean;
}

/** Starts a project in `root`. It adds to package.json and .gitignore, and overwrites nothing. */
export function initProject(root: string): NewProject {
  if (statSync(root, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new InputError([error(undefined, `${root} is a file.`, 'Name a folder.')]);
  }
  refuseSubfolder(root);
  if ([...filesUnder(root, 'env')].length > 0) {
    throw new InputError([
      error(undefined, `${join(root, 'env')} already has files.`, 'Name another folder, or run synth here.'),
    ]);
  }
  const existing = (file: string): string | undefined =>
    existsSync(join(root, file)) ? decodeText(file, readFileSync(join(root, file))) : undefined;
  const ours = (file: string): string => readFileSync(join(PACKAGE_ROOT, file), 'utf8');

  const manifest = parseJson(
    'package.json',
    existing('package.json') ?? '{ "private": true }',
    'Correct it, then run init again.',
  );
  if (!isRecord(manifest))
    throw new InputError([error({ file: 'package.json' }, 'This is not a JSON object.', 'Correct it.')]);
  const ignored = existing('.gitignore')?.trimEnd().split(/\r?\n/) ?? [];
  const kept = WORKFLOWS.filter((file) => existsSync(join(root, file)));
  const files = new Map([
    ...[...filesUnder(PACKAGE_ROOT, 'env')].map((file): [string, string] => [
      file,
      // The editor's schema then follows the installed package.
      ours(file).replace('/values.schema.json', '/node_modules/logscale-dr/values.schema.json'),
    ]),
    ...WORKFLOWS.filter((file) => !kept.includes(file)).map((file): [string, string] => [file, ours(file)]),
    [
      'package.json',
      `${JSON.stringify({ ...manifest, scripts: { ...SCRIPTS, ...recordAt(manifest, 'scripts') } }, null, 2)}\n`,
    ],
    ['.gitignore', `${[...ignored, ...IGNORED.filter((line) => !ignored.includes(line))].join('\n')}\n`],
  ]);

  mkdirSync(root, { recursive: true });
  syncInfra(root);
  for (const [file, text] of files) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  return { written: [...files.keys(), 'infra/'], kept, installed: isInstallable(manifest, root) };
}

/** A workflow has only the repository, so a file elsewhere on this machine will not do. */
function isInstallable(manifest: unknown, root: string): boolean {
  const source = textAt(manifest, 'devDependencies.logscale-dr') ?? textAt(manifest, 'dependencies.logscale-dr');
  if (!source?.startsWith('file:')) return source !== undefined;
  const path = relative(root, resolve(root, source.slice('file:'.length)));
  return !path.startsWith('..') && !isAbsolute(path);
}
