import { spawnSync } from 'node:child_process';

/** One line of the benchmark's table. */
export interface Row {
  readonly name: string;
  readonly figure: string;
  /** What it is held to, and whether it is within that. Absent for a figure that is only reported. */
  readonly target?: { readonly text: string; readonly met: boolean };
}

export interface Job {
  /** Arguments for Node. */
  readonly args: readonly string[];
  readonly cwd: string;
  /** Runs before each timing, outside it. */
  readonly prepare?: () => void;
}

export interface Timing {
  readonly seconds: number;
  readonly peakMb: number;
}

const REPORT_PEAK = `data:text/javascript,process.on('exit',()=>process.stderr.write('peak='+process.resourceUsage().maxRSS))`;

/** The median time of each job. They take turns, so that a busy machine slows them all alike. */
export function timeInTurns<Name extends string>(jobs: Record<Name, Job>, rounds: number): (name: Name) => Timing {
  const runs = new Map(Object.entries<Job>(jobs).map(([name, job]) => [name, { job, timings: new Array<Timing>() }]));
  for (let round = 0; round <= rounds; round++) {
    for (const { job, timings } of runs.values()) {
      const timing = timeOnce(job);
      // The first round only warms the caches.
      if (round > 0) timings.push(timing);
    }
  }
  return (name) => {
    const timings = runs.get(name)?.timings ?? [];
    const seconds = timings.map((timing) => timing.seconds).sort((a, b) => a - b)[Math.floor(rounds / 2)] ?? NaN;
    return { seconds, peakMb: Math.max(...timings.map((timing) => timing.peakMb)) };
  };
}

function timeOnce({ args, cwd, prepare }: Job): Timing {
  prepare?.();
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_PEAK, ...args], { cwd, encoding: 'utf8' });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { seconds, peakMb: Number(/peak=(\d+)$/.exec(stderr)?.[1]) / 1024 };
}
