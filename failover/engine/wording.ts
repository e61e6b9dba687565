// Sentences that the engine and `status` share.
import type { FailoverSettings } from '../../model/failover-settings.js';

export function spentMessage({ site }: FailoverSettings, cause: string): string {
  return `${site} is SPENT and will not take over: ${cause}. Run logscale-dr fence ${site}, then logscale-dr rearm ${site}.`;
}

export function switchedMessage({ site, fqdn }: FailoverSettings, when: string): string {
  return `${fqdn} moved to ${site} at ${when}. Run logscale-dr promote ${site}, even after a false alarm.`;
}

export function noSnapshotMessage({ recoveryBucket, snapshotPrefix }: FailoverSettings): string {
  return `Bucket ${recoveryBucket.name} has nothing under ${snapshotPrefix}, so there is no snapshot to recover from.`;
}

export function noAnswerMessage({ site, address }: FailoverSettings): string {
  return `The steering policy has no answer for ${address}, the address of ${site}. Apply infra/global.`;
}

export const NEVER_HEALTHY = 'The peer has not been seen healthy in this generation, so no trigger will act.';
export const INGRESS_DOWN = 'The ingress controller has no ready pod.';

export const podCount = (count: number): string => `${count} LogScale pod${count === 1 ? '' : 's'}`;

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 600) return `${seconds} s`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}
