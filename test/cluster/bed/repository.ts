import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseDocument, stringify } from 'yaml';
import { PACKAGE_ROOT } from '../../../project/package.js';
import { bundlePackage } from '../../../tools/bundle.js';
import { mustRun, run, type Outcome } from './processes.js';

let command: Promise<string> | undefined;

/** Bundles the command as the package ships it, which also starts several times faster than its source. */
async function buildCommand(folder: string): Promise<string> {
  const lib = join(folder, 'lib');
  await bundlePackage(lib);
  writeFileSync(join(lib, 'package.json'), '{ "type": "module" }');
  symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(folder, 'node_modules'));
  mkdirSync(join(lib, 'node_modules'));
  symlinkSync(PACKAGE_ROOT, join(lib, 'node_modules/logscale-dr'));
  return join(lib, 'cli.js');
}

/** A Git repository on branch `main`. Argo CD reads its commits, and not its working tree. */
export class Repository {
  readonly url: string;

  protected constructor(readonly folder: string) {
    this.url = pathToFileURL(folder).href;
  }

  static async create(folder: string): Promise<Repository> {
    mkdirSync(folder);
    const repository = new Repository(folder);
    await repository.git('init', '--initial-branch=main');
    return repository;
  }

  /** Copies in the example's values, pointed at this repository. */
  useExample(): void {
    cpSync(join(PACKAGE_ROOT, 'env'), join(this.folder, 'env'), { recursive: true });
    this.edit('env/common.yaml', { 'git.repoUrl': this.url, 'git.revision': 'main' });
  }

  write(path: string, object: object): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), stringify(object, { aliasDuplicateObjects: false }));
  }

  /** Sets dotted keys in a YAML file. `undefined` removes one. */
  edit(path: string, changes: Record<string, unknown>): void {
    const document = parseDocument(readFileSync(join(this.folder, path), 'utf8'));
    for (const [key, value] of Object.entries(changes)) {
      if (value === undefined) document.deleteIn(key.split('.'));
      else document.setIn(key.split('.'), value);
    }
    writeFileSync(join(this.folder, path), document.toString());
  }

  /** Runs `logscale-dr` here. Its environment holds only PATH and a scratch HOME. */
  async cli(args: readonly string[]): Promise<Outcome> {
    const HOME = dirname(this.folder);
    command ??= buildCommand(join(HOME, 'command'));
    return run([process.execPath, await command, ...args], { cwd: this.folder, env: { HOME } });
  }

  /** Commits the working tree, and returns the commit's hash. */
  async commit(message: string): Promise<string> {
    await this.git('add', '--all');
    await this.git(
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.com',
      'commit',
      '--allow-empty',
      '-m',
      message,
    );
    return this.git('rev-parse', 'HEAD');
  }

  async git(...args: string[]): Promise<string> {
    return (await mustRun(['git', ...args], { cwd: this.folder })).stdout.trim();
  }
}
