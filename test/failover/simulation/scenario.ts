// What happens to the pair in one run, drawn from its seed.
import { SECOND, T0, type Random } from './clock.js';

export type Span = readonly [from: number, to: number];
export const within = (spans: readonly Span[], at: number) => spans.some(([from, to]) => at >= from && at < to);
export const touches = (spans: readonly Span[], from: number, to: number) =>
  spans.some(([a, b]) => a <= to && b > from);
export const covers = (spans: readonly Span[], from: number, to: number) => spans.some(([a, b]) => a <= from && b > to);

export const ARMED_AT = T0 - 600 * SECOND;

export function drawScenario({ chance, seconds, pick }: Random) {
  const holdOffSeconds = pick([30, 30, 30, 60, 180]);
  const holdOff = holdOffSeconds * SECOND;
  const podStartMs = seconds(10, 70);
  const everHealthy = !chance(0.03);

  // The peer flaps up to twice, often coming back just as the standby starts, and then stays one way.
  let time = T0 + seconds(15, 30);
  const firstOutage = time;
  const up: Span[] = [[ARMED_AT, time]];
  const blackouts: Span[] = [];
  for (let flaps = pick([0, 0, 0, 1, 1, 2]); flaps > 0; flaps--) {
    const back = time + (chance(0.5) ? seconds(1, holdOffSeconds) : holdOff + seconds(0, 60));
    time = back + (chance(0.25) ? seconds(160, 200) : seconds(1, 40));
    up.push([back, time]);
    if (chance(0.3)) blackouts.push([back, time]);
  }
  const lasting = !chance(0.1);
  if (!lasting) up[up.length - 1] = [up.at(-1)![0], Infinity];

  const calmAt = time + holdOff + podStartMs + seconds(10, 40);
  const moment = () => T0 + seconds(0, (calmAt - T0) / SECOND);
  const maybe = (probability: number) => (chance(probability) ? moment() : undefined);
  const spell = (probability: number, most: number, from = moment()): Span[] =>
    chance(probability) ? [[from, Math.min(calmAt, from + seconds(5, most))]] : [];
  const alarm = pick(['lb-alarm', 'health-check-alarm'] as const);
  return {
    holdOffSeconds,
    probeIntervalSeconds: pick([3, 10, 15, 15, 20, 20]),
    podStartMs,
    up: everHealthy ? up : [],
    lasting,
    /** No fault is injected from here on. */
    calmAt,
    down: pick(['failing', 'silent'] as const),
    /** Only its ingress is dead, so it goes on writing snapshots. */
    zombie: chance(0.15),
    hasSnapshots: !chance(0.03),
    bucketUsed: chance(0.02),
    cooldownUntil: chance(0.06) ? firstOutage + holdOff + seconds(10, 60) : undefined,

    alarm,
    triggers: pick([['watcher'], ['watcher'], [alarm], [alarm, 'watcher']]) as string[],
    watchers: pick([1, 1, 1, 2]),
    metricsVanish: chance(0.4),
    alarmDelayMs: seconds(20, 90),

    faultRate: pick([0, 0.02, 0.1, 0.25]),
    killRate: pick([0, 0.005, 0.03]),
    /** Writes are where a kill does harm, so they draw more than their share. */
    writeKillRate: pick([0, 0.1, 0.4]),
    /** Every caller dies, so that the peer comes and goes unseen. */
    blackouts,
    longestRestart: pick([5, 30, 240]),
    cutOff: spell(0.15, 240, chance(0.5) ? T0 + seconds(5, 20) : moment()),
    ingressDown: spell(0.08, 90),
    certificateMissing: spell(0.08, 120),
    podCrash: spell(0.1, 60),

    triggersRemovedAt: maybe(0.05),
    drillAt: maybe(0.06),
    personAt: maybe(0.1),
    scaledByHandAt: maybe(0.02),
    pointedByHandAt: maybe(0.04),
    /** Whenever the name moves to the standby, somebody soon moves it back. */
    movesBack: chance(0.2),
    staleSync: chance(0.1),
  };
}

export type Scenario = ReturnType<typeof drawScenario>;
