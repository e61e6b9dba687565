import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseDocument, stringify } from 'yaml';
import { mustRun, run, type Outcome } from './processes.js';

const root = join(import.meta.dirname, '../../..');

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
    cpSync(join(root, 'env'), join(this.folder, 'env'), { recursive: true });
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

  /** Runs `logscale-dr` here, from source. Its environment holds only PATH, a scratch HOME and `env`. */
  cli(args: readonly string[], env: Record<string, string> = {}): Promise<Outcome> {
    const command = [process.execPath, '--import', import.meta.resolve('tsx'), join(root, 'scripts/cli.ts')];
    return run([...command, ...args], { cwd: this.folder, env: { HOME: dirname(this.folder), ...env } });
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
