import { REASONS, type Decision } from './engine/decision.js';
import { isWrite } from './engine/engine.js';
import type { Ports } from './engine/ports.js';

/** A decision that stands is repeated this often, and not at every probe. */
export const REPEAT_MS = 30_000;

export function logLine(fields: { level: string; reason: string; message: string } & Record<string, unknown>): void {
  console.log(JSON.stringify({ time: new Date().toISOString(), ...fields }));
}

/** Passes on every write and every change of mind. */
export function withoutRepeats(report: Ports['report'], repeatMs = REPEAT_MS): Ports['report'] {
  let last: { reason: Decision['reason']; at: number } | undefined;
  return (decision, settings) => {
    if (!isWrite(decision) && last?.reason === decision.reason && Date.now() - last.at < repeatMs) return;
    if (decision.reason !== 'vouched') last = { reason: decision.reason, at: Date.now() };
    report(decision, settings);
  };
}

export function jsonReporter(trigger: string): Ports['report'] {
  return withoutRepeats(({ action, reason, message }, settings) => {
    const { site, generation } = settings ?? {};
    logLine({ level: REASONS[reason], trigger, site, generation, action, reason, message });
  });
}
