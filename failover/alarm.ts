// An alarm message is only a reason to look: it may be late, repeated or out of order, so the engine finds out for itself.
import { jsonOf, listAt, textAt, valueAt } from '../model/json.js';
import type { Alarm } from './engine/observation.js';

/** Notifications retries for two hours. An older message is not evidence that the alarm still fires. */
const FRESH_MS = 10 * 60_000;

export type Message =
  | { readonly kind: 'malformed' | 'foreign'; readonly why: string }
  | { readonly kind: 'ours'; readonly mode: Alarm; readonly firing: boolean };

/** `alarms` maps each of our alarms' OCIDs to its mode. */
export function readMessage(text: string, alarms: ReadonlyMap<string, Alarm>, now: number): Message {
  const message = jsonOf(text.replace(/^\ufeff/, ''));
  const entries = listAt(message, 'alarmMetaData').filter((entry) => textAt(entry, 'id'));
  if (entries.length === 0) return { kind: 'malformed', why: 'This is not an alarm message: it names no alarm.' };

  const ours = entries.flatMap((entry) => {
    const mode = alarms.get(textAt(entry, 'id') ?? '');
    return mode ? { mode, firing: textAt(entry, 'status') === 'FIRING' } : [];
  });
  const entry = ours.find(({ firing }) => firing) ?? ours[0];
  if (!entry) return { kind: 'foreign', why: `Alarm ${textAt(entries[0], 'id')?.slice(0, 200)} is not one of ours.` };

  const millis = valueAt(message, 'timestampEpochMillis');
  const sentAt = typeof millis === 'number' ? millis : Date.parse(textAt(message, 'timestamp') ?? '');
  // RESET says OK, but means that the metric has vanished, which is what a dead balancer looks like.
  const firing = entry.firing || textAt(message, 'type') === 'RESET';
  return { kind: 'ours', mode: entry.mode, firing: firing && now - sentAt < FRESH_MS };
}
