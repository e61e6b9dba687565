// The truth in one run: the standby's cluster, the buckets and DNS. Each write is judged as it lands.
import type { Point } from '../../../failover/engine/evidence.js';
import type { Caller, Operator } from '../../../failover/engine/observation.js';
import { Conflict } from '../../../failover/engine/ports.js';
import type { Progress } from '../../../failover/engine/progress.js';
import type { Policy } from '../../../failover/engine/steering.js';
import { SECOND, T0, type Random, type VirtualClock } from './clock.js';
import { ARMED_AT, covers, touches, within, type Scenario } from './scenario.js';

export const [PEER, OWN] = ['192.0.2.10', '192.0.2.20'];
export const COOLDOWN_SECONDS = 300;
const MINUTE = 60 * SECOND;
/** How old an observation may be when the write that rests on it lands. */
const SLACK = 15 * SECOND;

export interface Process {
  caller: Caller;
  dead: boolean;
  /** When a probe last told it that the peer was up. */
  sawUpAt: number;
}

const answersFor = (address: string) => [PEER, OWN].map((rdata) => ({ rdata, isDisabled: rdata !== address }));

export class Model {
  readonly broken = new Set<string>();
  stored = { version: '0', armedAt: ARMED_AT, progress: {} as Progress };
  operator: Operator;
  policy: Policy = { etag: '0', answers: answersFor(PEER), tags: {} };
  tlsUid: string | null = 'stale';
  /** When the operator first ran, which is when the snapshot was chosen. */
  startedAt = Infinity;
  claimedAt = Infinity;
  movedAt = Infinity;
  movedBackAt = Infinity;
  spentAt = Infinity;
  drilled = false;
  startedByHand = false;
  longestUnwatched = 0;

  constructor(
    readonly scenario: Scenario,
    readonly clock: VirtualClock,
    readonly random: Random,
  ) {
    const { cooldownUntil } = scenario;
    const lastFailoverEpoch = cooldownUntil && Math.ceil(cooldownUntil / SECOND) - COOLDOWN_SECONDS;
    this.operator = { version: '0', replicas: 0, lastFailoverEpoch };
  }

  private forbid(rule: string, broken: boolean) {
    if (broken) this.broken.add(rule);
  }

  get serving() {
    return this.policy.answers.find((answer) => !answer.isDisabled)?.rdata;
  }

  get readyAt() {
    return this.startedAt + this.scenario.podStartMs;
  }

  pods() {
    const { time } = this.clock;
    return {
      total: time > this.startedAt + 2000 ? 1 : 0,
      ready: time >= this.readyAt && !within(this.scenario.podCrash, time) ? 1 : 0,
    };
  }

  snapshotAt(now = this.clock.time) {
    const { hasSnapshots, zombie, up } = this.scenario;
    if (!hasSnapshots) return null;
    let at = now - (now % MINUTE);
    while (!zombie && at > ARMED_AT && !within(up, at)) at -= MINUTE;
    return at;
  }

  /** A minute is healthy if the peer was up at any time in it, and is published a minute after it ends. */
  metrics(): Point[] {
    const points: Point[] = [];
    for (let at = T0 - 4 * MINUTE; at + 2 * MINUTE <= this.clock.time; at += MINUTE) {
      const healthy = touches(this.scenario.up, at, at + MINUTE - 1);
      if (healthy || !this.scenario.metricsVanish) points.push({ at, healthy });
    }
    return points;
  }

  changeOperator(change: Partial<Operator>) {
    this.operator = { ...this.operator, ...change, version: `${Number(this.operator.version) + 1}` };
    if (this.operator.replicas === 0 || this.startedAt < Infinity) return;
    this.startedAt = this.clock.time;
    this.clock.at(this.startedAt + 1000, () => (this.tlsUid ??= 'fresh'));
    // Argo CD writes back the 0 that it had cached.
    if (this.scenario.staleSync) this.clock.at(this.startedAt + 3000, () => this.changeOperator({ replicas: 0 }));
  }

  changePolicy(change: Partial<Policy>) {
    this.policy = { ...this.policy, ...change, etag: `${Number(this.policy.etag) + 1}` };
  }

  pointByHand(address: string) {
    this.changePolicy({ answers: answersFor(address) });
  }

  saveProgress(process: Process, version: string, progress: Progress) {
    if (version !== this.stored.version) throw new Conflict('409');
    const { time } = this.clock;
    const before = this.stored.progress;
    if (progress.claim && !before.claim) this.judgeClaim(process);
    if (before.claim) this.longestUnwatched = Math.max(this.longestUnwatched, time - before.claim.vouchedAt);
    if (progress.spent) this.spentAt = Math.min(this.spentAt, time);
    this.forbid('a spent standby stays spent', !!before.spent && !progress.spent);
    this.forbid(
      'success is recorded only once DNS has moved',
      !!progress.switchedAt && this.movedAt > time && !this.scenario.pointedByHandAt,
    );
    this.stored = { ...this.stored, version: `${Number(version) + 1}`, progress };
  }

  private judgeClaim({ caller, sawUpAt }: Process) {
    const { time } = this.clock;
    const { up, holdOffSeconds, cooldownUntil = 0, hasSnapshots, bucketUsed } = this.scenario;
    this.claimedAt = time;
    this.forbid('there is a snapshot to recover from', !hasSnapshots);
    this.forbid('the bucket is empty', bucketUsed);
    if (caller.trigger === 'hand') return;
    const began = time - holdOffSeconds * SECOND;
    this.forbid('the peer has been seen healthy', up.length === 0);
    this.forbid('a healthy peer is left alone', covers(up, time - SLACK, time));
    this.forbid('the hold-off is kept', sawUpAt > began || covers(up, began - MINUTE, began + 10 * SECOND));
    this.forbid('the cooldown is kept', time < cooldownUntil);
    this.judgeTrigger();
  }

  private judgeTrigger() {
    this.forbid(
      'a removed trigger does nothing',
      this.clock.time > (this.scenario.triggersRemovedAt ?? Infinity) + SLACK,
    );
  }

  deleteTlsSecret(uid: string | undefined) {
    if (uid !== undefined && uid !== this.tlsUid) return;
    this.forbid('only the stale Secret is deleted', this.tlsUid === 'fresh');
    this.tlsUid = null;
  }

  startOperator({ caller }: Process, version: string, lastFailoverEpoch: number) {
    if (version !== this.operator.version) throw new Conflict('409');
    if (caller.trigger !== 'hand') this.judgeTrigger();
    this.forbid('the stale Secret goes first', this.tlsUid === 'stale');
    this.drilled ||= this.stored.progress.claim?.drill === true;
    this.changeOperator({ replicas: 1, lastFailoverEpoch });
  }

  savePolicy({ caller, sawUpAt }: Process, { etag, answers, tags }: Policy) {
    if (etag !== this.policy.etag) throw new Conflict('412');
    const { time } = this.clock;
    const { up, podCrash, ingressDown, certificateMissing, movesBack, calmAt } = this.scenario;
    const throughout = (spans: Scenario['up']) => covers(spans, time - 2 * SLACK, time);
    this.changePolicy({ answers, tags });
    this.forbid(
      'exactly the standby is enabled',
      answers.some(({ rdata, isDisabled }) => isDisabled === (rdata === OWN)),
    );
    this.forbid('DNS moves only to a ready pod', time < this.readyAt || covers(podCrash, time - SLACK, time));
    this.forbid('DNS moves only to a site that can serve', throughout(ingressDown) || throughout(certificateMissing));
    this.forbid('a switch by hand is not undone', this.movedBackAt < time);
    this.forbid('a drill never moves DNS', this.drilled);
    // The peer served for minutes after the snapshot was chosen, and so wrote a newer one.
    const outdated = up.some(([from, to]) => Math.min(to, time) - Math.max(from, this.startedAt) > 155 * SECOND);
    const adopted = this.claimedAt > this.startedAt + SLACK;
    const knownSpent = time > this.spentAt + SLACK || sawUpAt > this.startedAt + SLACK;
    this.forbid('a spent standby is never switched to', outdated || knownSpent || adopted);
    if (caller.trigger !== 'hand') this.judgeTrigger();

    this.movedAt = Math.min(this.movedAt, time);
    if (!movesBack || time > calmAt) return;
    this.clock.at(time + this.random.seconds(0, this.random.pick([0.2, 20])), () => {
      this.pointByHand(PEER);
      this.movedBackAt = this.clock.time - 1;
    });
  }
}
