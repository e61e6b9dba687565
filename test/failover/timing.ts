// For the benchmark: the real watcher on the real clock, against the stand-ins. Prints its figures as JSON.
import { setTimeout as sleep } from 'node:timers/promises';
import { until, type Peer } from './stand-ins/index.js';
import { startWorld } from './world.js';

const SOAK_PROBES = 3000;
let peakBytes = 0;

async function noteMemory({ url }: { url: string }) {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  peakBytes = Math.max(peakBytes, Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)![1]));
}

/** Seconds from the outage to the switch, less the hold-off and the pod's start, at the default probe interval. */
async function overhead(mode: Parameters<Peer['set']>[0], holdOffSeconds: number, podSeconds: number) {
  const world = await startWorld({}, { holdOffSeconds });
  const watcher = await world.watcher();
  world.api.inject(/^PATCH .*humio-operator/, () => void sleep(podSeconds * 1000).then(() => world.pod()), 1);
  await watcher.logged('peer-up');
  // The worst moment for an outage is just after a good probe.
  const probes = world.peer.calls.length;
  await until('the next probe', () => world.peer.calls.length > probes);
  world.peer.set(mode);
  const began = Date.now();
  await until('DNS moves', () => world.oci.enabled()[0] === 'dr-secondary', 120_000);
  const seconds = (world.oci.asked(/^PUT/)[0].at - began) / 1000 - holdOffSeconds - podSeconds;
  await noteMemory(watcher);
  await world.stop();
  return seconds;
}

async function soak() {
  const world = await startWorld({}, { probeIntervalSeconds: 0.001 });
  const watcher = await world.watcher();
  while (world.peer.calls.length < SOAK_PROBES) await Promise.all([noteMemory(watcher), sleep(250)]);
  await world.stop();
}

// Only how these fall against the probes matters, not their length. Those that just miss a probe are the worst.
const PHASES = [
  [6.2, 3.2],
  [8.2, 4.2],
  [7, 5],
];
const worst = async (mode: 'down' | 'silent') =>
  Math.max(...(await Promise.all(PHASES.map(([holdOff, pod]) => overhead(mode, holdOff, pod)))));
const [failing, silent] = await Promise.all([worst('down'), worst('silent')]);
await soak();
console.log(JSON.stringify({ failing, silent, peakMb: peakBytes / 2 ** 20, probes: SOAK_PROBES }));
