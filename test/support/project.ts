import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import { PACKAGE_ROOT } from '../../project/package.js';
import { main } from '../../scripts/main.js';
import { envWith, type Changes } from './env.js';

const scratch = mkdtempSync(join(tmpdir(), 'logscale-dr-test-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A folder that is removed when the test process ends. */
export const emptyFolder = () => mkdtempSync(join(scratch, 'project-'));

export class Project {
  constructor(readonly root = emptyFolder()) {}

  /** A project whose `env/` is the example's, changed. */
  static with(changes?: Changes) {
    const project = new Project();
    for (const [file, bytes] of envWith(changes)) project.write(file, bytes);
    return project;
  }

  path(file: string) {
    return join(this.root, file);
  }

  read(file: string) {
    return readFileSync(this.path(file), 'utf8');
  }

  write(file: string, content: string | Uint8Array) {
    mkdirSync(dirname(this.path(file)), { recursive: true });
    writeFileSync(this.path(file), content);
  }

  /** Runs a command line through the real dispatcher, in this process, which is a second quicker than `spawn`. */
  async run(...args: string[]) {
    const [cwd, log, error] = [process.cwd(), console.log, console.error];
    let [stdout, stderr] = ['', ''];
    console.log = (...parts) => void (stdout += `${format(...parts)}\n`);
    console.error = (...parts) => void (stderr += `${format(...parts)}\n`);
    process.chdir(this.root);
    try {
      const code = await main(args);
      return { code, stdout, stderr };
    } finally {
      process.chdir(cwd);
      Object.assign(console, { log, error });
    }
  }

  /** Runs the command as a process of its own. */
  spawn(...args: string[]) {
    const command = ['--import', import.meta.resolve('tsx'), join(PACKAGE_ROOT, 'scripts/cli.ts'), ...args];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: this.root, encoding: 'utf8' });
    return { code: status, stdout, stderr };
  }
}
