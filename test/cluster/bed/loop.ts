import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from './api.js';

/** One pass of a stand-in over its objects. It writes only what differs, so passes can follow each other closely. */
export type Pass = () => Promise<void>;

/** Runs the stand-ins of one cluster, each at its own pace. Like a controller, one that fails tries again. */
export class Loops {
  /** Every distinct failure so far, for a test to assert on. */
  readonly problems = new Set<string>();
  private readonly running: Promise<void>[] = [];
  private stopped = false;

  start(name: string, pass: Pass): void {
    this.running.push(this.repeat(name, pass));
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all(this.running);
  }

  private async repeat(name: string, pass: Pass): Promise<void> {
    while (!this.stopped) {
      const failures = await pass().then(() => [], flatten);
      for (const error of failures) if (!isLostRace(error)) this.problems.add(`${name}: ${error.message}`);
      await sleep(failures.length > 0 ? 500 : 150);
    }
  }
}

/** Handles every item, so that one object that fails does not starve the rest. */
export async function each<T>(items: Iterable<T>, handle: (item: T) => Promise<unknown>): Promise<void> {
  const errors: unknown[] = [];
  for (const item of items) await handle(item).catch((error) => errors.push(error));
  if (errors.length > 0) throw new AggregateError(errors);
}

function flatten(error: Error): Error[] {
  return error instanceof AggregateError ? error.errors.flatMap(flatten) : [error];
}

/** Someone else changed or deleted the object first. */
export function isLostRace(error: unknown): boolean {
  return error instanceof ApiError && (error.status === 404 || error.status === 409);
}
