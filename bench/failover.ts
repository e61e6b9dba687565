import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { OWN_PROOF_MS } from '../failover/engine/begin.js';
import { valueAt } from '../model/json.js';
import { loadPair } from '../model/pair.js';
import { PACKAGE_ROOT } from '../project/package.js';
import { readEnv } from '../project/read.js';
import type { Row } from './measure.js';

const MAX_OVERHEAD_SECONDS = 15;
const MAX_MEMORY_MB = 128;

/** OCI's published delays before an alarm can fire, and our guess at a function's cold start. */
const ALARM_SECONDS = { metricInterval: 60, evaluationSlack: 180, coldStart: 30 };

export async function benchFailover(): Promise<Row[]> {
  const args = ['--import', 'tsx', 'test/failover/timing.ts'];
  const timing: unknown = JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: PACKAGE_ROOT })).stdout);
  const figure = (key: string): number => Number(valueAt(timing, key));
  const overhead = (peer: string, seconds: number): Row => ({
    name: `watcher: overhead beyond hold-off and pod start, peer ${peer}`,
    figure: `${seconds.toFixed(1)} s`,
    target: { text: `at most ${MAX_OVERHEAD_SECONDS} s`, met: seconds <= MAX_OVERHEAD_SECONDS },
  });
  return [
    overhead('answers 503', figure('failing')),
    overhead('silent', figure('silent')),
    { name: 'alarm path: the same overhead (modelled)', figure: `${modelledAlarmOverhead()} s` },
    {
      name: `watcher: peak memory, over ${figure('probes')} probes and a failover`,
      figure: `${figure('peakMb').toFixed(0)} MB`,
      target: { text: `under ${MAX_MEMORY_MB} MB`, met: figure('peakMb') < MAX_MEMORY_MB },
    },
  ];
}

/** With the example's values. The hold-off runs while the alarm is on its way, so only the longer of the two counts. */
function modelledAlarmOverhead(): number {
  const { failover } = loadPair(readEnv(PACKAGE_ROOT)).pair.home.values;
  const { metricInterval, evaluationSlack, coldStart } = ALARM_SECONDS;
  const called = metricInterval + evaluationSlack + 60 * failover.alarm.pendingMinutes + coldStart;
  return Math.max(0, called + OWN_PROOF_MS / 1000 - failover.holdOffSeconds) + failover.probeIntervalSeconds;
}
