import { setTimeout as sleep } from 'node:timers/promises';

type Falsy = false | 0 | '' | null | undefined;

/** Waits for the probe's first truthy answer and returns it. `what` reads like "the pod is ready". */
export type Until = <T>(what: string, probe: () => T | Promise<T>, seconds?: number) => Promise<Exclude<T, Falsy>>;

/** `guard` throws when waiting has become pointless; `explain` adds to the message of a time-out. */
export function waiter(guard: () => void, explain: () => Promise<string[]>): Until {
  return async (what, probe, seconds = 180) => {
    const deadline = Date.now() + seconds * 1000;
    do {
      guard();
      const answer = await probe();
      if (answer) return answer as any;
      await sleep(250);
    } while (Date.now() < deadline);
    const clues = await explain().catch((error) => [`No more is known: ${error.message}`]);
    throw new Error([`Waited ${seconds} s in vain until ${what}.`, ...clues].join('\n  '));
  };
}
