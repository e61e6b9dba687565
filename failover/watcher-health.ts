// What the watcher tells the kubelet and Prometheus.
import { REASONS, type Reason } from './engine/decision.js';
import type { Engine } from './engine/engine.js';

/** Several times the longest step that the deadlines allow. */
const STALLED_MS = 300_000;

export interface Health {
  steppedAt: number;
  /** Why a failover could not read what it needs. */
  faults: readonly string[];
  last: Reason | undefined;
  readonly decisions: Map<Reason, number>;
}

type Memory = ReturnType<Engine['memory']>;

export function respond(url: string, health: Health, memory: Memory, now: number): { status: number; body: string } {
  const verdict = (faults: readonly string[]): { status: number; body: string } =>
    faults.length === 0 ? { status: 200, body: 'ok\n' } : { status: 503, body: `${faults.join('\n')}\n` };
  switch (url.split('?')[0]) {
    // A restart begins the hold-off again, so only a stalled loop asks for one. An outage never does.
    case '/healthz':
      return verdict(now - health.steppedAt < STALLED_MS ? [] : ['The engine has stalled.']);
    case '/readyz':
      return verdict(health.faults);
    case '/metrics':
      return { status: 200, body: metrics(health, memory, now) };
    default:
      return { status: 404, body: 'Try /healthz, /readyz or /metrics.\n' };
  }
}

function metrics({ faults, last, decisions, steppedAt }: Health, { peer }: Memory, now: number): string {
  const family = (name: string, help: string, samples: [labels: string, value: number | boolean][]): string[] => {
    const type = name.endsWith('_total') ? 'counter' : 'gauge';
    const lines = samples.map(([labels, value]) => `${name}${labels} ${Number(value)}`);
    return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines];
  };
  const label = (reason: string): string => `{reason="${reason}"}`;
  const downSeconds = (now - (peer?.downSince ?? now)) / 1000;
  return [
    ...family('logscale_dr_peer_up', "Whether the peer's LogScale answered the last probe.", [
      ['', peer?.state === 'up'],
    ]),
    ...family('logscale_dr_peer_down_seconds', 'How long the peer has failed every probe.', [['', downSeconds]]),
    ...family('logscale_dr_watcher_ready', 'Whether all that a failover needs can be read.', [
      ['', faults.length === 0],
    ]),
    ...family('logscale_dr_last_decision_timestamp_seconds', 'When the engine last decided.', [['', steppedAt / 1000]]),
    ...family(
      'logscale_dr_state',
      'The reason for the last decision is 1, and every other is 0.',
      Object.keys(REASONS).map((reason) => [label(reason), reason === last]),
    ),
    ...family(
      'logscale_dr_decisions_total',
      'Decisions, by reason.',
      [...decisions].map(([reason, count]) => [label(reason), count]),
    ),
    ...family('process_resident_memory_bytes', 'Resident memory.', [['', process.memoryUsage.rss()]]),
    '',
  ].join('\n');
}
