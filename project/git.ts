import { spawnSync } from 'node:child_process';
import type { Committed } from '../checks/plan/side.js';
import { error, InputError, quote } from '../model/problem.js';
import { readDist } from './dist.js';
import { readEnv } from './read.js';

const SYMLINK = '120000';
const MAX_OUTPUT_BYTES = 1024 ** 3;

/** The project is not under Git, or Git is not installed. */
class NoGitError extends InputError {}

/** `env/` and `dist/` as they are at `ref`, in three Git processes. Before the first commit, HEAD has no files. */
export function readCommitted(root: string, ref: string): Committed {
  const commit = resolve(root, ref);
  if (!commit) return { ref, commit, files: new Map() };

  // Run in a subfolder, ls-tree lists that folder and gives paths from it.
  const entries = output(root, ['ls-tree', '-r', '-z', commit, '--', 'env', 'dist'])
    .toString()
    .split('\0')
    .flatMap((entry) => {
      const [, mode, id, path] = /^(\d+) blob (\w+)\t(.+)$/.exec(entry) ?? [];
      const hidden = path?.includes('/.');
      return path && !hidden ? [{ path, object: mode === SYMLINK ? `${commit}:./${path}` : id }] : [];
    });
  const requests = entries.map(({ object }) => `${object}\n`).join('');
  const blobs = splitBatch(output(root, ['cat-file', '--batch', '--follow-symlinks'], requests));
  const files = new Map<string, Uint8Array>();
  for (const [index, { path }] of entries.entries()) {
    const blob = blobs[index];
    if (blob) files.set(path, blob);
  }
  return { ref, commit, files };
}

/** HEAD. Where there is no commit, the files on disk stand in, so that a step still works and is still checked. */
export function readLastCommit(root: string): Committed {
  try {
    const head = readCommitted(root, 'HEAD');
    if (head.files.size > 0) return head;
  } catch (thrown) {
    if (!(thrown instanceof NoGitError)) throw thrown;
  }
  const dist = [...readDist(root)].map(([file, text]) => [file, Buffer.from(text)] as const);
  return { ref: 'the files on disk', commit: undefined, files: new Map([...readEnv(root), ...dist]) };
}

function resolve(root: string, ref: string): string | undefined {
  const verify = ['--verify', '--quiet', '--end-of-options', `${ref}^{commit}`];
  const { status, stdout, stderr } = git(root, ['rev-parse', '--is-shallow-repository', ...verify]);
  const [shallow, commit] = stdout.toString().split('\n');
  if (status === 0) return commit;
  if (stderr.includes('not a git repository')) {
    const fix = 'A plan compares with a commit. Run git init, and commit env/ and dist/.';
    throw new NoGitError([error(undefined, 'This folder is not in a Git repository.', fix)]);
  }
  if (!shallow) throw failure(stderr);
  if (ref === 'HEAD') return undefined;
  const fix =
    shallow === 'true'
      ? 'This clone is shallow. Fetch that commit, or all history with: git fetch --unshallow'
      : 'Check the spelling, or fetch it. A branch that you have not checked out is origin/NAME.';
  throw new InputError([error(undefined, `The base ${quote(ref)} is not a commit in this repository.`, fix)]);
}

/** One entry for each request. A link that leads to no file in the repository has no content. */
function splitBatch(batch: Buffer): (Uint8Array | undefined)[] {
  const blobs: (Uint8Array | undefined)[] = [];
  for (let at = 0; at < batch.length;) {
    const start = batch.indexOf('\n', at) + 1;
    const header = batch.toString('utf8', at, start - 1);
    if (header.endsWith(' missing')) throw failure(`${header}, as in a partial clone`);
    const end = start + Number(header.split(' ').at(-1));
    blobs.push(header.includes(' blob ') ? batch.subarray(start, end) : undefined);
    at = end + 1;
  }
  return blobs;
}

function output(root: string, args: string[], input?: string): Buffer {
  const { status, stdout, stderr } = git(root, args, input);
  if (status !== 0) throw failure(stderr);
  return stdout;
}

function git(root: string, args: string[], input?: string): { status: number | null; stdout: Buffer; stderr: string } {
  const env = { ...process.env, LC_ALL: 'C', GIT_NO_LAZY_FETCH: '1' };
  const result = spawnSync('git', args, { cwd: root, env, input, maxBuffer: MAX_OUTPUT_BYTES });
  if (!result.error) return { ...result, stderr: result.stderr.toString() };
  if (!result.error.message.includes('ENOENT')) throw failure(result.error.message);
  throw new NoGitError([error(undefined, 'Git is not installed, or not on PATH.', 'A plan compares with a commit.')]);
}

function failure(cause: string): InputError {
  const message = `Git could not read the base: ${cause.trim().split('\n')[0]}.`;
  return new InputError([error(undefined, message, 'Check that git status and git show work in this folder.')]);
}
