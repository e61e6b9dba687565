import type { Fact, Facts, Readings } from './observation.js';
import type { Progress } from './progress.js';
import type { Policy } from './steering.js';

/** Every reason that the engine gives, and how loudly. */
export const REASONS = {
  looking: 'info',
  'not-standby': 'info',
  'trigger-off': 'info',
  'peer-seen': 'info',
  'peer-up': 'info',
  'alarm-clear': 'info',
  'peer-unclear': 'warn',
  'never-healthy': 'warn',
  'hold-off': 'warn',
  cooldown: 'warn',
  unreadable: 'error',
  'no-snapshot': 'error',
  'no-answer': 'error',
  'dns-by-hand': 'error',
  'ingress-down': 'error',
  'no-certificate': 'error',
  'peer-stopping': 'info',
  'peer-stopped': 'info',
  claimed: 'warn',
  released: 'warn',
  'by-hand': 'info',
  'under-way': 'error',
  starting: 'warn',
  vouched: 'info',
  'pods-starting': 'info',
  'pods-late': 'error',
  'no-pods': 'error',
  switching: 'warn',
  switched: 'warn',
  drilled: 'warn',
  spent: 'error',
  conflict: 'info',
  'request-failed': 'error',
} as const;
export type Reason = keyof typeof REASONS;

export type Step =
  /** Read these facts, and decide again. */
  | { readonly action: 'look'; readonly facts: readonly Fact[] }
  | { readonly action: 'record'; readonly progress: Progress }
  | { readonly action: 'start'; readonly epoch: number; readonly staleTlsUid: string | undefined }
  | { readonly action: 'switch'; readonly policy: Policy }
  /** Something is expected to change soon. */
  | { readonly action: 'wait' }
  /** There is nothing for this caller to do. */
  | { readonly action: 'stop' };

export type Decision = Step & { readonly reason: Reason; readonly message: string };

export const wait = (reason: Reason, message: string): Decision => ({ action: 'wait', reason, message });
export const stop = (reason: Reason, message: string): Decision => ({ action: 'stop', reason, message });
export const look = (...facts: Fact[]): Decision => ({ action: 'look', facts, reason: 'looking', message: '' });

export function record(reason: Reason, message: string, progress: Progress): Decision {
  return { action: 'record', progress, reason, message };
}

const FACT_NAMES: Readonly<Record<Fact, string>> = {
  policy: 'the steering policy',
  snapshotAt: 'the recovery bucket',
  bucketEmpty: "this site's bucket",
  ingressReady: 'the ingress controller',
  certificateReady: 'the certificate',
  tlsUid: 'the internal TLS Secret',
  metrics: "the peer's metrics",
};

function hasAll<Name extends Fact>(readings: Readings, names: readonly Name[]): readings is Pick<Facts, Name> {
  return names.every((name) => readings[name] !== undefined && !(readings[name] instanceof Error));
}

/** Decides from facts once they are all known. Until then it asks for them, and it never guesses one. */
export function given<const Name extends Fact>(
  readings: Readings,
  names: readonly Name[],
  then: (facts: Pick<Facts, Name>) => Decision,
): Decision {
  const unread = names.filter((name) => readings[name] === undefined);
  const faults = unreadable(readings, names);
  if (hasAll(readings, names)) return then(readings);
  return unread.length > 0 ? look(...unread) : wait('unreadable', faults.join(' '));
}

export function unreadable(readings: Readings, names: readonly Fact[]): string[] {
  return names.flatMap((name) => {
    const reading = readings[name];
    return reading instanceof Error ? `Cannot read ${FACT_NAMES[name]}: ${reading.message}.` : [];
  });
}
