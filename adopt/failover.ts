import { error, quote } from '../model/problem.js';
import type { Draft } from './draft.js';
import { isPromoted, isStandby } from './roles.js';
import { isMapped, MAPPED, type MappedName } from './variables.js';

const FAILOVER_VARIABLES = Object.keys(MAPPED)
  .filter(isMapped)
  .filter((name) => MAPPED[name][0].startsWith('failover.'));

const AS_THEY_ARE = [
  'dr_failover_function_pre_failover_failure_seconds',
  'dr_failover_function_pod_ready_timeout',
  'dr_failover_function_skip_secondary_health_check',
  'dr_failover_function_log_retention_days',
  'dr_failover_function_memory_mb',
  'dr_failover_function_primary_health_check_interval_seconds',
  'dr_primary_health_check_id',
] as const;

/** The vendor's function is replaced, not adopted, so an alarm setting that is left out takes our default. */
export function mapFailover(draft: Draft, peer: Draft | undefined): void {
  const { cluster } = draft;
  if (!isStandby(cluster) && !isPromoted(cluster)) return draft.skip(FAILOVER_VARIABLES, 'only a standby acts on it');
  mapTriggers(draft, peer);
  for (const name of AS_THEY_ARE) draft.copy(name);
  if (cluster.value('dr_failover_function_pod_ready_count') !== 1) {
    draft.keepOurs(
      'dr_failover_function_pod_ready_count',
      'A standby starts one pod, and DNS must wait for just that.',
    );
  }

  const copyMinutes = (name: MappedName, unusable: (minutes: number) => string | false = () => false): void => {
    if (!cluster.gives(name)) return;
    const minutes = minutesIn(cluster.text(name));
    const reason = minutes !== undefined && unusable(minutes);
    if (reason) return draft.keepOurs(name, reason);
    if (minutes !== undefined) return draft.copy(name, cluster, minutes);
    const fix = `It must be a duration, like ${quote(MAPPED[name][1])}.`;
    draft.problems.push(error(cluster.at(name), `${name} is ${quote(cluster.text(name))}.`, fix));
  };
  copyMinutes('dr_failover_function_alarm_pending_duration');
  copyMinutes('dr_failover_function_alarm_repeat_notification_duration');
  if (Number(draft.get('failover.alarm.repeatMinutes')) > 1) {
    draft.note(
      'dr_failover_function_alarm_repeat_notification_duration',
      `failover.alarm.repeatMinutes is ${quote(draft.get('failover.alarm.repeatMinutes'))}, which slows a failover.`,
      'The function works in short steps, and each repeat of the alarm resumes it. Remove the key to get 1.',
    );
  }
  const waited = Number(draft.get('failover.holdOffSeconds')) / 60 + Number(draft.get('failover.alarm.pendingMinutes'));
  copyMinutes(
    'dr_failover_function_absent_detection_period',
    (minutes) =>
      minutes <= waited + Number(draft.get('failover.readyTimeoutSeconds')) / 60 &&
      'It is how long silence counts as an outage, so the alarm would clear before the failover had finished.',
  );
}

function mapTriggers(draft: Draft, peer: Draft | undefined): void {
  const { cluster } = draft;
  const set = (triggers: string[], comment: string): void => draft.set('failover.triggers', triggers, { comment });
  if (!cluster.flag('dr_failover_function_enabled')) return set([], 'by hand only');
  const alarm = cluster.flag('dr_failover_function_use_lb_health_metrics') ? 'lb-alarm' : 'health-check-alarm';
  if (alarm === 'lb-alarm' && peer && peer.get('region') !== draft.get('region')) {
    draft.note(
      'dr_failover_function_use_lb_health_metrics',
      'The load balancer alarm cannot see another region, so failover.triggers becomes [watcher].',
      'See docs/failover.md for what the watcher needs.',
    );
    return set(['watcher'], "an alarm cannot see the peer's region");
  }
  set([alarm], 'add watcher, which also sees LogScale fail behind a healthy balancer');
}

const MINUTES_IN: Partial<Record<string, number>> = { d: 1440, h: 60, m: 1, s: 1 / 60 };

/** Alarms take ISO 8601 (PT1H30M) in one place and MQL's form (90m) in another. Rounds up. */
function minutesIn(duration: string): number | undefined {
  const compact = duration.toLowerCase().replace(/^p(\d+d)?t?/, '$1');
  if (!/^(\d+[dhms])+$/.test(compact)) return undefined;
  const parts = [...compact.matchAll(/(\d+)(\w)/g)];
  return Math.ceil(parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (MINUTES_IN[unit] ?? 0), 0));
}
