export const ROLES = ['active', 'standby', 'fenced', 'none'] as const;
export type Role = (typeof ROLES)[number];

/** What a value of `dr` means. Charts and checks read this table rather than compare role names. */
export interface State {
  /** `seed` is the single pod that recovers from the peer's bucket. */
  readonly logscale: 'full' | 'seed' | 'absent';
  readonly operatorReplicas: 0 | 1;
  /** Failover may start the operator, so Argo CD leaves its replica count alone. */
  readonly armed: boolean;
  readonly alerts: boolean;
  /** Answers to the pair's global name. */
  readonly paired: boolean;
}

export const STATES: Readonly<Record<Role, State>> = {
  active: { logscale: 'full', operatorReplicas: 1, armed: false, alerts: true, paired: true },
  standby: { logscale: 'seed', operatorReplicas: 0, armed: true, alerts: false, paired: true },
  fenced: { logscale: 'absent', operatorReplicas: 0, armed: false, alerts: false, paired: true },
  none: { logscale: 'full', operatorReplicas: 1, armed: false, alerts: true, paired: false },
};

/** Outside a pair there is no promotion to wait for, so the setting is ignored. */
export function usesDedicatedRouting(role: Role, setting: boolean | undefined): boolean {
  return !STATES[role].paired || (setting ?? !STATES[role].armed);
}

/** Steps that are safe only if the live clusters are ready for them: `plan` names them and `status` tests them. */
export const PRECONDITIONS = {
  recovered: 'has recovered and holds the global name',
  'pools-ready': 'has all its UI and ingest pods ready',
  fenced: 'has received its fence: no HumioCluster, no LogScale pod, and the operator at 0',
  handover: 'can stop: its peer serves the global name, or is an unspent standby that is ready to',
  'one-writer': 'is the only site that runs LogScale pods',
  unstarted: 'has not started: the operator is at 0 and there is no LogScale pod',
  'nodes-fit': 'has nodes of the new shape for all its pods',
} as const;
export type Precondition = keyof typeof PRECONDITIONS;
