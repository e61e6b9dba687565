import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { parse } from 'yaml';
import { makePlan, type Plan } from '../../checks/plan/plan.js';
import type { EnvFiles } from '../../model/env-files.js';
import { filesUnder } from '../../project/read.js';
import { render, type Rendering } from '../../project/render.js';
import { envWith, type Changes } from '../support/env.js';
import { emptyFolder, Project } from '../support/project.js';

// Neither the user's Git settings nor a repository above the temporary folder may reach a test.
for (const name of Object.keys(process.env)) if (name.startsWith('GIT_')) delete process.env[name];
Object.assign(process.env, {
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CEILING_DIRECTORIES: dirname(emptyFolder()),
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
});

export class Repo extends Project {
  /** The example, changed, in a repository with no commit. */
  static create(changes?: Changes, folder = '.') {
    const top = new Repo();
    top.git('init', '--quiet', '--initial-branch=main');
    const repo = new Repo(top.path(folder));
    repo.setEnv(changes);
    return repo;
  }

  static async committed(changes?: Changes, folder?: string) {
    const repo = Repo.create(changes, folder);
    await repo.ok('synth');
    repo.commit();
    return repo;
  }

  setEnv(changes?: Changes) {
    for (const [file, bytes] of envWith(changes)) this.write(file, bytes);
  }

  git(...args: string[]) {
    return execFileSync('git', args, { cwd: this.root, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  commit() {
    this.git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message=change');
  }

  replace(file: string, from: string, to: string) {
    assert.ok(this.read(file).includes(from), `${file} has no ${from}`);
    this.write(file, this.read(file).replace(from, to));
  }

  values(site: string) {
    return parse(this.read(`env/${site}/values.yaml`));
  }

  /** Every file of env/ and dist/. */
  snapshot() {
    const files = ['env', 'dist'].flatMap((folder) => [...filesUnder(this.root, folder)]);
    return Object.fromEntries(files.map((file) => [file, readFileSync(this.path(file), 'latin1')]));
  }

  async ok(...args: string[]) {
    const result = await this.run(...args);
    assert.equal(result.code, 0, `${args.join(' ')}\n${result.stdout}${result.stderr}`);
    return result;
  }

  /** The plan that a command prints, with its exit code. */
  async json(...args: string[]): Promise<Plan & { code: number }> {
    const { code, stdout, stderr } = await this.run(...args, '--format', 'json');
    assert.ok(stdout, stderr);
    return { ...JSON.parse(stdout), code };
  }
}

export function committedOf(env: EnvFiles, { files }: Rendering) {
  const dist = [...files].map(([file, text]) => [file, Buffer.from(text)] as const);
  return { ref: 'main', commit: 'c0ffee0', files: new Map([...env, ...dist]) };
}

const renderings = new Map<string, Rendering>();

function renderOnce(changes: Changes) {
  const key = JSON.stringify(changes, (_, value) => (value === undefined ? '(removed)' : value));
  if (!renderings.has(key)) renderings.set(key, render(envWith(changes)));
  return renderings.get(key)!;
}

/** The plan from one variation of the example to another, with no Git. */
export function planOf(before: Changes, after: Changes, accept?: string[]) {
  return makePlan(committedOf(envWith(before), renderOnce(before)), renderOnce(after), accept);
}

export const siteOf = (plan: Plan, name: string) => plan.sites.find((site) => site.name === name)!;

/** Like `secondary: recovered`, sorted. */
export const ids = (findings: readonly { site: string; id: string }[]) =>
  findings.map(({ site, id }) => `${site}: ${id}`).sort();

export const patch = (kind: string, name: string, ...ops: object[]) => ({ patches: [{ kind, name, ops }] });

/** Sets one variable of the digest pool, over the common one. */
export const patchedVariable = (cluster: string, name: string, value: string) =>
  patch('HumioCluster', cluster, { op: 'add', path: '/spec/environmentVariables', value: [{ name, value }] });
