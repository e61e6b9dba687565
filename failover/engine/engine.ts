// Observe, decide, act: one short step at a time, so that a caller may die between any two requests.
import type { FailoverSettings } from '../../model/failover-settings.js';
import { reasonOf } from '../../model/problem.js';
import { decide } from './decide.js';
import { stop, wait, type Decision } from './decision.js';
import { withSample, type Evidence, type Sample } from './evidence.js';
import type { Caller, Fact, Observation, Readings } from './observation.js';
import { Conflict, type Ports } from './ports.js';

const FIRST_INTERVAL_MS = 3000;
/** Steps that follow each other at once share a probe. */
const SAMPLE_LIFE_MS = 1000;
/** An older observation is not acted on: the process may have been frozen. */
export const MAX_AGE_MS = 20_000;
/** A failover takes fewer writes in a row than this, so more mean that one is not taking effect. */
const MAX_BURST = 4;

export interface Engine {
  /** Decides once and acts on it. It never throws. */
  step(): Promise<Decision>;
  /** Steps until `done` says so, and returns the last decision. `pauseMs` is the wait before the next step. */
  run(done: (decision: Decision, pauseMs: number) => boolean): Promise<Decision>;
  /** What it last saw. */
  memory(): { settings: FailoverSettings | undefined; peer: Evidence | undefined };
}

/** `rules` is replaced only to prove that the simulation notices a faulty engine. */
export function createEngine(ports: Ports, caller: Caller, rules = decide): Engine {
  const { clock } = ports;
  let settings: FailoverSettings | undefined;
  let peer: Evidence | undefined;
  const intervalMs = (): number => (settings ? settings.probeIntervalSeconds * 1000 : FIRST_INTERVAL_MS);

  async function readSettings(): Promise<FailoverSettings | undefined> {
    const fresh = await ports.settings();
    if (fresh?.generation !== settings?.generation || fresh?.peerAddress !== settings?.peerAddress) peer = undefined;
    return (settings = fresh);
  }

  async function watchPeer(current: FailoverSettings): Promise<Evidence> {
    const began = clock.now();
    if (peer && began - peer.at < Math.min(SAMPLE_LIFE_MS, intervalMs() / 2)) return peer;
    const sample = await samplePeer(ports, current, peer?.downSince !== undefined);
    return (peer = withSample(peer, sample, { began, ended: clock.now(), intervalMs: intervalMs() }));
  }

  async function observe(readings: Readings): Promise<Observation | undefined> {
    // The peer is asked first and by the last settings, so that it stays watched while our own API server is away.
    if (settings) await watchPeer(settings);
    const current = await readSettings();
    if (!current) return undefined;
    const evidence = peer ?? (await watchPeer(current));
    const [{ version, armedAt, progress }, operator, pods] = await Promise.all([
      ports.progress(current),
      ports.operator(current),
      ports.pods(current),
    ]);
    const now = clock.now();
    return { now, caller, settings: current, version, armedAt, progress, operator, pods, peer: evidence, readings };
  }

  async function decideAndAct(): Promise<Decision> {
    let readings: Readings = {};
    for (;;) {
      // Slow facts are read before the pods and the peer, which must be fresh when DNS moves.
      const seen = await observe(readings);
      if (!seen) return stop('not-standby', 'This cluster has no failover settings, so it is not a standby.');
      const decision = rules(seen);
      if (decision.action === 'look') {
        readings = { ...readings, ...(await readFacts(ports, seen.settings, decision.facts)) };
      } else if (isWrite(decision) && clock.now() - seen.peer.at > MAX_AGE_MS) {
        return wait('unreadable', 'The cluster answered too slowly to act on.');
      } else {
        if (isWrite(decision)) ports.report(decision, settings);
        await act(ports, seen, decision);
        return decision;
      }
    }
  }

  async function step(): Promise<Decision> {
    const decision = await decideAndAct().catch(failure);
    if (!isWrite(decision)) ports.report(decision, settings);
    return decision;
  }

  async function run(done: (decision: Decision, pauseMs: number) => boolean): Promise<Decision> {
    for (let burst = 0; ;) {
      const began = clock.now();
      const decision = await step();
      burst = isWrite(decision) && burst < MAX_BURST ? burst + 1 : 0;
      const pauseMs = burst > 0 ? 0 : Math.max(0, began + intervalMs() - clock.now());
      if (done(decision, pauseMs)) return decision;
      if (pauseMs > 0) await clock.sleep(pauseMs);
    }
  }

  return { step, run, memory: () => ({ settings, peer }) };
}

export function isWrite({ action }: Decision): boolean {
  return action === 'record' || action === 'start' || action === 'switch';
}

export function failure(thrown: unknown): Decision {
  return thrown instanceof Conflict
    ? wait('conflict', `Another writer came first: ${thrown.message}.`)
    : wait('request-failed', `${reasonOf(thrown).replace(/\.$/, '')}.`);
}

/** Silence is the peer's fault only if something else beyond this site answers. */
async function samplePeer(ports: Ports, settings: FailoverSettings, wasDown: boolean): Promise<Sample> {
  // A cut can heal while a probe waits, so one that could end the hold-off is witnessed at its start as well.
  const atStart = wasDown ? ports.witness(settings) : Promise.resolve(true);
  const sample = await ports.probe(settings);
  if (sample.state !== 'silent' || ((await atStart) && (await ports.witness(settings)))) return sample;
  return { state: 'unclear', detail: 'Neither the peer nor another OCI region answers, so this site may be cut off.' };
}

export async function readFacts(ports: Ports, settings: FailoverSettings, names: readonly Fact[]): Promise<Readings> {
  const read = async (name: Fact): Promise<[Fact, unknown]> => [
    name,
    await orError<unknown>(ports.facts[name](settings)),
  ];
  return Object.fromEntries(await Promise.all(names.map(read)));
}

export function orError<T>(pending: Promise<T>): Promise<T | Error> {
  return pending.catch((thrown: unknown) => (thrown instanceof Error ? thrown : new Error(String(thrown))));
}

async function act(ports: Ports, { settings, version, operator }: Observation, step: Decision): Promise<void> {
  if (step.action === 'record') await ports.saveProgress(settings, version, step.progress);
  if (step.action === 'switch') await ports.savePolicy(settings, step.policy);
  if (step.action === 'start') {
    if (step.staleTlsUid) await ports.deleteTlsSecret(settings, step.staleTlsUid);
    await ports.startOperator(settings, operator.version, step.epoch);
  }
}
