import type { FailoverSettings } from '../../model/failover-settings.js';
import { instant } from './progress.js';

/** Written with the answers in one request, so that it proves whether that request landed. */
export const SWITCH_TAG = 'logscale-dr-switch';

/** As OCI gives it. Fields that we do not know are sent back untouched. */
export interface Answer {
  readonly rdata: string;
  readonly isDisabled: boolean;
}

export interface Policy {
  readonly etag: string;
  readonly answers: readonly Answer[];
  readonly tags: Readonly<Record<string, unknown>>;
}

export function enabledAddresses({ answers }: Policy): string[] {
  return [...new Set(answers.filter((answer) => !answer.isDisabled).map((answer) => answer.rdata))].sort();
}

export function servesOnly(policy: Policy, address: string): boolean {
  return enabledAddresses(policy).join() === address;
}

export function hasAnswer({ answers }: Policy, address: string): boolean {
  return answers.some((answer) => answer.rdata === address);
}

/** Changes when somebody switches the policy, and not when they edit its TTL or its other tags. */
export function fingerprint(policy: Policy): string {
  const mark = policy.tags[SWITCH_TAG];
  return [...enabledAddresses(policy), ...(typeof mark === 'string' ? [mark] : [])].join(' ');
}

/** The policy with this site's answer as the only one enabled. The caller has checked that there is one. */
export function switchedTo(policy: Policy, { address, clusterName }: FailoverSettings, at: number): Policy {
  return {
    etag: policy.etag,
    answers: policy.answers.map((answer) => ({ ...answer, isDisabled: answer.rdata !== address })),
    tags: { ...policy.tags, [SWITCH_TAG]: `${clusterName} ${instant(at)}` },
  };
}
