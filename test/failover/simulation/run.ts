// One run: the real engine, called by watchers, function calls and people, against the model.
import { decide } from '../../../failover/engine/decide.js';
import type { Decision } from '../../../failover/engine/decision.js';
import { createEngine, type Engine } from '../../../failover/engine/engine.js';
import { MAX_UNWATCHED_MS } from '../../../failover/engine/finish.js';
import type { Caller, Observation } from '../../../failover/engine/observation.js';
import type { Ports } from '../../../failover/engine/ports.js';
import { runCall } from '../../../failover/function.js';
import { failoverSettings } from '../../../model/failover.js';
import type { BuiltSite } from '../../../model/site.js';
import { pairWith } from '../../support/env.js';
import { runAll, SECOND, seeded, T0, VirtualClock } from './clock.js';
import { COOLDOWN_SECONDS, Model, OWN } from './model.js';
import { portsFor } from './ports.js';
import { drawScenario, touches, within, type Scenario } from './scenario.js';

const pair = pairWith();
export const EXAMPLE = failoverSettings(pair.sites[1] as BuiltSite, pair);
/** From the last fault, time enough for a restart, late metrics, the hold-off and the pod. */
const SETTLE_MS = 900 * SECOND;

/** A fault planted in the engine: in what it decides, or in the requests that it makes. */
export interface Sabotage {
  rules?: (seen: Observation) => Decision;
  ports?: (ports: Ports, model: Model) => Ports;
}

/** A model in which nothing happens but what is given. */
export function quietModel(given: Partial<Scenario>, seed = 0) {
  const random = seeded(seed);
  const quiet = {
    calmAt: T0,
    hasSnapshots: true,
    bucketUsed: false,
    zombie: false,
    staleSync: false,
    movesBack: false,
  };
  const spells = { blackouts: [], cutOff: [], ingressDown: [], certificateMissing: [], podCrash: [] };
  const unset = { cooldownUntil: undefined, triggersRemovedAt: undefined };
  return new Model({ ...drawScenario(random), ...quiet, ...spells, ...unset, ...given }, new VirtualClock(), random);
}

export function startRun(seed: number, sabotage: Sabotage = {}) {
  const [clock, random] = [new VirtualClock(), seeded(seed)];
  const scenario = drawScenario(random);
  const model = new Model(scenario, clock, random);
  const { holdOffSeconds, probeIntervalSeconds, triggers, calmAt } = scenario;
  const settings = { ...EXAMPLE, holdOffSeconds, probeIntervalSeconds, triggers, cooldownSeconds: COOLDOWN_SECONDS };
  let kills = 0;

  function spawn(caller: Caller, work: (engine: Engine) => unknown, restart?: () => void) {
    const ports = portsFor(model, { caller, dead: false, sawUpAt: -Infinity }, settings, () => (kills++, restart?.()));
    work(createEngine(sabotage.ports?.(ports, model) ?? ports, caller, sabotage.rules ?? decide));
  }
  const later = (start: () => void) => () => clock.at(clock.time + random.seconds(1, scenario.longestRestart), start);
  const watcher = () => spawn({ trigger: 'watcher' }, (engine) => engine.run(() => false), later(watcher));
  const person = (drill: boolean) => () =>
    spawn({ trigger: 'hand', drill, despitePeer: drill, allowSpent: false }, (engine) =>
      engine.run(({ action }) => action === 'stop'),
    );

  // The alarm repeats each minute while it fires, says once that it has stopped, and now and then sends a stale copy.
  const alarm = (fired: boolean) => () => {
    const firing = !within(scenario.up, clock.time - scenario.alarmDelayMs);
    const call = () =>
      spawn({ trigger: scenario.alarm, firing }, (engine) => runCall(engine, clock, clock.time + 300 * SECOND));
    if (firing || fired) call();
    if (clock.time < calmAt && random.chance(0.1)) clock.at(clock.time + random.seconds(0, 1), call);
    clock.at(clock.time + 60 * SECOND, alarm(firing));
  };

  const at = (time: number | undefined, event: () => void) => time !== undefined && clock.at(time, event);
  for (let count = triggers.includes('watcher') ? scenario.watchers : 0; count > 0; count--)
    at(T0 + random.seconds(0, 3), watcher);
  if (triggers.includes(scenario.alarm)) at(T0 + random.seconds(0, 60), alarm(false));
  at(scenario.drillAt, person(true));
  at(scenario.personAt, person(false));
  at(scenario.pointedByHandAt, () => model.movedAt === Infinity && model.pointByHand(OWN));
  at(scenario.scaledByHandAt, () => {
    if (model.claimedAt < Infinity) return;
    model.startedByHand = true;
    model.changeOperator({ replicas: 1 });
  });

  /** Why this run need not end failed over, if there is a reason that the manual gives. */
  function excuse() {
    const { progress } = model.stored;
    if (!scenario.lasting) return 'the peer recovered';
    if (scenario.up.length === 0 || !scenario.hasSnapshots || scenario.bucketUsed) return 'not armed';
    if (progress.peerSeenAt === undefined && !triggers.includes(scenario.alarm)) return 'not armed';
    if (scenario.triggersRemovedAt !== undefined) return 'triggers removed';
    if (model.drilled || model.startedByHand) return 'spent by a person';
    if (model.movedBackAt < Infinity) return 'moved back by hand';
    if (!progress.spent) return undefined;
    // A claim that was let go can still be acted on by a write that was on its way, and then the standby has started.
    if (touches(scenario.up, Math.min(model.claimedAt, model.startedAt) - 20 * SECOND, model.spentAt))
      return 'spent by the peer';
    return scenario.zombie && model.longestUnwatched > MAX_UNWATCHED_MS ? 'spent while unwatched' : undefined;
  }
  const failedOver = () => model.serving === OWN && model.stored.progress.switchedAt !== undefined;
  // A run that is excused still goes on for a while, to give the engine the chance to do what it must not.
  const patienceMs = () =>
    failedOver() ? 0 : excuse() ? 60 * SECOND + scenario.longestRestart * SECOND * +(kills > 0) : SETTLE_MS;

  return {
    clock,
    model,
    over: () => clock.time > calmAt && clock.time > calmAt + patienceMs(),
    result() {
      const ending = failedOver() ? 'failed over' : (excuse() ?? 'stuck');
      const broken = [...model.broken, ...(ending === 'stuck' ? ['a lasting outage ends failed over'] : [])];
      return { seed, ending, broken, kills };
    },
  };
}

export async function* simulate(seeds: number, sabotage?: Sabotage, batch = 50) {
  for (let first = 0; first < seeds; first += batch) {
    const runs = Array.from({ length: Math.min(batch, seeds - first) }, (_, index) =>
      startRun(first + index, sabotage),
    );
    await runAll(runs);
    yield* runs.map((run) => run.result());
  }
}
