// What is observed → the next step. Nothing here reads a clock or the network.
import { begin } from './begin.js';
import { given, stop, type Decision } from './decision.js';
import { finish } from './finish.js';
import type { Observation } from './observation.js';
import { instant, SPENT } from './progress.js';
import { servesOnly } from './steering.js';
import { spentMessage, switchedMessage } from './wording.js';

export function decide(seen: Observation): Decision {
  const { caller, settings, progress } = seen;
  const { switchedAt, claim } = progress;
  const next = (): Decision => (claim ? finish(seen, claim) : begin(seen));

  if (caller.trigger !== 'hand') {
    if (!settings.triggers.includes(caller.trigger)) {
      return stop('trigger-off', `${caller.trigger} is not in failover.triggers.`);
    }
    // The automation moves DNS once in a generation, whatever becomes of it afterwards.
    return switchedAt === undefined ? next() : stop('switched', switchedMessage(settings, instant(switchedAt)));
  }
  if (switchedAt === undefined) return next();
  return given(seen.readings, ['policy'], ({ policy }) => {
    if (servesOnly(policy, settings.address)) return stop('switched', switchedMessage(settings, instant(switchedAt)));
    return caller.allowSpent ? next() : stop('spent', spentMessage(settings, SPENT.overruled));
  });
}
