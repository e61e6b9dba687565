// One process's view of the model, over a network that loses, delays and refuses, and that may kill it at any request.
import type { Ports } from '../../../failover/engine/ports.js';
import type { FailoverSettings } from '../../../model/failover-settings.js';
import type { Model, Process } from './model.js';
import { within } from './scenario.js';

const FAULTS = ['429', '500', '503', 'connection reset'].map((message) => new Error(message));
const LOST = new Error('no answer within 4 s');
const DEADLINE_MS = 4000;
const never = () => new Promise<never>(() => undefined);

export function portsFor(model: Model, process: Process, settings: FailoverSettings, onKill: () => void): Ports {
  const { scenario, clock, random } = model;
  const disarmed = { ...settings, triggers: [] };
  const unlucky = (rate: number) => clock.time < scenario.calmAt && random.chance(rate);

  function killed(rate: number) {
    if (!process.dead && (unlucky(rate) || within(scenario.blackouts, clock.time))) {
      process.dead = true;
      onKill();
    }
    return process.dead;
  }

  async function read<T>(answer: () => T): Promise<T> {
    if (killed(scenario.killRate)) return never();
    if (unlucky(scenario.faultRate / 4)) throw random.pick(FAULTS);
    const value = answer();
    if (unlucky(scenario.faultRate)) await clock.sleep(random.seconds(0, 2));
    return value;
  }

  /** A write is always a while on its way, so that others can get in between the read and the write. */
  async function write(effect: () => void): Promise<void> {
    if (killed(scenario.writeKillRate / 2)) return never();
    await clock.sleep(random.seconds(0, 2));
    if (unlucky(scenario.faultRate)) throw random.pick(FAULTS);
    effect();
    if (killed(scenario.writeKillRate)) return never();
    if (!unlucky(scenario.faultRate)) return;
    await clock.sleep(DEADLINE_MS / 2);
    throw LOST;
  }

  /** Somebody else's harmless edit, just before ours, gives 409 or 412. */
  const raced = (edit: () => void) => void (unlucky(scenario.faultRate) && edit());
  const cutOff = () => within(scenario.cutOff, clock.time);

  return {
    clock,
    settings: () => read(() => (clock.time < (scenario.triggersRemovedAt ?? Infinity) ? settings : disarmed)),
    progress: () => read(() => model.stored),
    operator: () => read(() => model.operator),
    pods: () => read(() => model.pods()),
    probe: async () => {
      if (killed(scenario.killRate)) return never();
      const state = cutOff() ? 'silent' : within(scenario.up, clock.time) ? 'up' : scenario.down;
      if (state === 'up') process.sawUpAt = clock.time;
      if (state === 'silent') await clock.sleep(DEADLINE_MS);
      return { state, detail: state };
    },
    witness: async () => !cutOff(),
    facts: {
      policy: () => read(() => model.policy),
      snapshotAt: () => read(() => model.snapshotAt()),
      bucketEmpty: () => read(() => !scenario.bucketUsed && clock.time < model.readyAt),
      ingressReady: () => read(() => !within(scenario.ingressDown, clock.time)),
      certificateReady: () => read(() => !within(scenario.certificateMissing, clock.time)),
      tlsUid: () => read(() => model.tlsUid),
      metrics: () => read(() => model.metrics()),
    },
    saveProgress: (_, version, progress) => write(() => model.saveProgress(process, version, progress)),
    deleteTlsSecret: (_, uid) => write(() => model.deleteTlsSecret(uid)),
    startOperator: (_, version, epoch) =>
      write(() => (raced(() => model.changeOperator({})), model.startOperator(process, version, epoch))),
    savePolicy: (_, policy) => write(() => (raced(() => model.changePolicy({})), model.savePolicy(process, policy))),
    report: () => undefined,
  };
}
