// A suite whose steps build on each other, told as a timeline.
import { suite } from 'uvu';

const began = Date.now();

export const seconds = (ms: number) => `${(ms / 1000).toFixed(1)} s`;

function line(text: string): void {
  console.log(`${new Date(Date.now() - began).toISOString().slice(14, 19)}  ${text}`);
}

/** Something that has just happened. */
export function note(text: string): void {
  line(`  ${text}`);
}

/** After a failure the remaining steps fail at once, where they would each wait out a deadline. */
export function story(stop: () => Promise<unknown>) {
  const steps = suite();
  let broken = false;
  const step = (promise: string, body: () => Promise<void>) =>
    steps(promise, async () => {
      if (broken) throw Object.assign(new Error('Not reached.'), { stack: '' });
      line(promise);
      await body().catch((error) => {
        broken = true;
        throw error;
      });
    });
  steps.after(async () => void (await stop()));
  return Object.assign(step, { run: () => steps.run() });
}
