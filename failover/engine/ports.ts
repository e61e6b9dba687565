// All that the engine can do to the world. It has no way to scale down or to edit a HumioCluster.
import type { FailoverSettings } from '../../model/failover-settings.js';
import type { Decision } from './decision.js';
import type { Sample } from './evidence.js';
import type { Fact, Facts, Operator, Pods, StoredProgress } from './observation.js';
import type { Progress } from './progress.js';
import type { Policy } from './steering.js';

export interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
}

type Read<T> = (settings: FailoverSettings) => Promise<T>;

export type FactReaders = { readonly [Name in Fact]: Read<Facts[Name]> };

/** Somebody else wrote first. The next look will show what they did. */
export class Conflict extends Error {}

export interface Ports {
  readonly clock: Clock;
  /** Undefined when the site is not a standby. */
  readonly settings: () => Promise<FailoverSettings | undefined>;
  readonly progress: Read<StoredProgress>;
  readonly operator: Read<Operator>;
  readonly pods: Read<Pods>;
  readonly probe: Read<Sample>;
  /** Whether anything beyond this site answers. */
  readonly witness: Read<boolean>;
  readonly facts: FactReaders;

  // Each write is conditional on what was read, and is sent once: after a failure the engine looks again.
  readonly saveProgress: (settings: FailoverSettings, version: string, progress: Progress) => Promise<void>;
  readonly deleteTlsSecret: (settings: FailoverSettings, uid: string) => Promise<void>;
  readonly startOperator: (settings: FailoverSettings, version: string, epoch: number) => Promise<void>;
  readonly savePolicy: (settings: FailoverSettings, policy: Policy) => Promise<void>;

  readonly report: (decision: Decision, settings: FailoverSettings | undefined) => void;
}
