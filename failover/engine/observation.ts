// Everything that a decision may depend on.
import type { FailoverSettings } from '../../model/failover-settings.js';
import type { Evidence, Point } from './evidence.js';
import type { Progress } from './progress.js';
import type { Policy } from './steering.js';

export type Alarm = 'lb-alarm' | 'health-check-alarm';

export interface Person {
  readonly trigger: 'hand';
  readonly drill: boolean;
  readonly despitePeer: boolean;
  readonly allowSpent: boolean;
}

export type Caller =
  | { readonly trigger: 'watcher' }
  /** `firing` is true when a recent message said so. */
  | { readonly trigger: Alarm; readonly firing: boolean }
  | Person;

export interface Operator {
  readonly version: string;
  readonly replicas: number;
  /** The cooldown annotation, in seconds. */
  readonly lastFailoverEpoch: number | undefined;
}

export interface Pods {
  /** Terminating pods too, since they still write. */
  readonly total: number;
  readonly ready: number;
}

export interface StoredProgress {
  readonly version: string;
  /** When this generation's record was made. */
  readonly armedAt: number;
  readonly progress: Progress;
}

/** What is read only when a decision asks for it. */
export interface Facts {
  readonly policy: Policy;
  /** When the newest snapshot in the recovery bucket was written. */
  readonly snapshotAt: number | null;
  readonly bucketEmpty: boolean;
  readonly ingressReady: boolean;
  readonly certificateReady: boolean;
  readonly tlsUid: string | null;
  readonly metrics: readonly Point[];
}

export type Fact = keyof Facts;
/** A fact is absent until it has been asked for, and an Error when it could not be read. */
export type Readings = { readonly [Name in Fact]?: Facts[Name] | Error };

export interface Observation extends StoredProgress {
  readonly now: number;
  readonly caller: Caller;
  readonly settings: FailoverSettings;
  readonly operator: Operator;
  readonly pods: Pods;
  readonly peer: Evidence;
  readonly readings: Readings;
}

export function epochOf(time: number): number {
  return Math.floor(time / 1000);
}
