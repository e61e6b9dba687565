import { setImmediate } from 'node:timers/promises';

export const SECOND = 1000;
/** When every run begins. */
export const T0 = Date.UTC(2030, 0, 1);

/** Time moves only when every caller is waiting, so a run depends on its seed alone. */
export class VirtualClock {
  time = T0;
  /** Latest first. */
  private readonly events: { at: number; run: () => void }[] = [];

  now = () => this.time;
  sleep = (ms: number) => new Promise<void>((resolve) => this.at(this.time + ms, resolve));

  at(at: number, run: () => void) {
    let index = this.events.length;
    while (index > 0 && this.events[index - 1].at <= at) index--;
    this.events.splice(index, 0, { at, run });
  }

  /** Runs the next event, if there is one. */
  tick() {
    const event = this.events.pop();
    if (event) this.time = Math.max(this.time, event.at);
    event?.run();
    return event !== undefined;
  }
}

/** Runs many clocks side by side, so that they share the cost of each turn of the event loop. */
export async function runAll(runs: { clock: VirtualClock; over(): boolean }[]) {
  while (runs.length > 0) {
    await setImmediate();
    runs = runs.filter((run) => !run.over() && run.clock.tick());
  }
}

export function seeded(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
  return {
    chance: (probability: number) => next() < probability,
    seconds: (least: number, most: number) => Math.round((least + next() * (most - least)) * SECOND),
    pick: <const T>(choices: readonly T[]) => choices[Math.floor(next() * choices.length)],
  };
}

export type Random = ReturnType<typeof seeded>;
