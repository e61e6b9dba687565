import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';

export interface Outcome {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

type Environment = Record<string, string>;

/** The long-running programs of one cluster. Each logs to `<folder>/<name>.log`. */
export class Processes {
  private readonly running = new Set<ChildProcess>();
  private crash?: Error;

  constructor(private readonly folder: string) {}

  /** The kernel kills the program when this process ends, however it ends. It inherits no credentials or proxy. */
  start(name: string, command: readonly string[], env: Environment = {}): void {
    const log = join(this.folder, `${name}.log`);
    const output = openSync(log, 'a');
    const child = spawn('setpriv', ['--pdeathsig', 'KILL', ...command], {
      cwd: this.folder,
      env: { PATH: process.env.PATH, HOME: this.folder, TMPDIR: this.folder, GOGC: '200', ...env },
      stdio: ['ignore', output, output],
    });
    closeSync(output);
    this.running.add(child);
    child.on('exit', (code, signal) => {
      if (!this.running.delete(child)) return;
      const lastLines = readFileSync(log, 'utf8').trimEnd().split('\n').slice(-10).join('\n');
      this.crash ??= new Error(`${name} ended by itself (${signal ?? code}). The end of ${log}:\n${lastLines}`);
    });
  }

  assertAlive(): void {
    if (this.crash) throw this.crash;
  }

  signal(signal: 'SIGSTOP' | 'SIGCONT'): void {
    for (const child of this.running) child.kill(signal);
  }

  async stop(): Promise<void> {
    const children = [...this.running];
    this.running.clear();
    await Promise.all(children.map((child) => child.kill('SIGKILL') && once(child, 'exit')));
  }
}

/** Runs a command to its end without blocking the stand-ins, which share this process. */
export async function run(
  [program, ...args]: readonly string[],
  { cwd, env, input }: { cwd: string; env?: Environment; input?: string },
): Promise<Outcome> {
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, HOME: cwd, ...env } });
  const text = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (chunk) => (text.stdout += chunk));
  child.stderr.setEncoding('utf8').on('data', (chunk) => (text.stderr += chunk));
  // A command may end without reading its input; its exit code says whether that was a failure.
  child.stdin.on('error', () => {}).end(input);
  const [code] = await once(child, 'close');
  return { code, ...text };
}

/** Like `run`, for a command that has to succeed. */
export async function mustRun(...[command, options]: Parameters<typeof run>): Promise<Outcome> {
  const outcome = await run(command, options);
  if (outcome.code !== 0) throw new Error(`${command.join(' ')} failed:\n${outcome.stderr}${outcome.stdout}`);
  return outcome;
}

let nextPort = 20_000;

/** Counts up below the kernel's range for outgoing connections, which could otherwise take the port first. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(nextPort++, '127.0.0.1');
  try {
    await once(server, 'listening');
  } catch {
    return freePort();
  }
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
