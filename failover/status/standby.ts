// Would a failover work now?
import { listAt } from '../../model/json.js';
import { NAMES, NAMESPACES } from '../../model/names.js';
import { countAt } from '../clients/kubernetes.js';
import { cooldownLeftMs } from '../engine/begin.js';
import { instant, SPENT } from '../engine/progress.js';
import { hasAnswer, servesOnly } from '../engine/steering.js';
import {
  duration,
  NEVER_HEALTHY,
  noAnswerMessage,
  noSnapshotMessage,
  spentMessage,
  switchedMessage,
} from '../engine/wording.js';
import { roomVerdict } from './nodes.js';
import { idleVerdict, readyIn } from './pods.js';
import { fail, judge, ok, unknown, warn, type Verdict, type Verdicts } from './verdict.js';
import type { ClusterView, PairView, StandbyView } from './view.js';

const OLD_SNAPSHOT_MS = 3_600_000;

/** What any failover needs, by hand too. */
export function recoveryChecks(view: PairView, cluster: ClusterView, standby: StandbyView): Verdicts {
  const { settings } = standby;
  const { name } = settings.bucket;
  return {
    unspent: unspentVerdict(view, cluster, standby),
    operator: idleVerdict(cluster),
    room: judge(cluster.nodes, (nodes) => roomVerdict(cluster.humio, nodes)),
    bucket: judge(standby.bucketEmpty, (empty) =>
      empty ? ok(`${name} is empty.`) : fail(`${name} is not empty, so LogScale would not recover into it.`),
    ),
    snapshot: judge(standby.snapshotAt, (at) => {
      if (at === null) return fail(noSnapshotMessage(settings));
      const detail = `The newest in ${settings.recoveryBucket.name} is ${duration(view.now - at)} old.`;
      return (view.now - at > OLD_SNAPSHOT_MS ? warn : ok)(detail);
    }),
    'dns-answer':
      view.policy &&
      judge(view.policy, (policy) =>
        hasAnswer(policy, settings.address)
          ? ok(`The policy has ${settings.address}.`)
          : fail(noAnswerMessage(settings)),
      ),
  };
}

function unspentVerdict({ policy, now }: PairView, cluster: ClusterView, standby: StandbyView): Verdict {
  const { settings, bucketEmpty } = standby;
  return judge(standby.stored, ({ progress: { claim, spent, switchedAt } }) => {
    const started = (cluster.operator?.replicas ?? 0) > 0 || cluster.pods.length > 0;
    const holdsName = policy && !(policy instanceof Error) && servesOnly(policy, settings.address);
    if (switchedAt !== undefined && (holdsName || policy instanceof Error)) {
      return fail(switchedMessage(settings, instant(switchedAt)));
    }
    if (switchedAt !== undefined)
      return fail(`It has served, and DNS was moved away again. It holds events that its peer lacks.`);
    // This comes before "spent", whose advice would lose the events that the site has taken in.
    if (holdsName && started) return fail(`It holds ${settings.fqdn}. Run logscale-dr promote ${settings.site}.`);
    if (spent ?? (claim?.drill && started)) return fail(spentMessage(settings, spent ?? SPENT.drill));
    if (claim) {
      return fail(`A failover by ${claim.by} began ${duration(now - claim.at)} ago. Ready pods: ${readyIn(cluster)}.`);
    }
    if (started) return fail(spentMessage(settings, SPENT.outside));
    if (bucketEmpty instanceof Error) return unknown('No start is on record, but its bucket cannot be read.');
    return bucketEmpty
      ? ok(`Generation ${settings.generation} has never started.`)
      : fail(spentMessage(settings, 'its bucket is not empty'));
  });
}

/** What a failover needs with nobody awake. */
export function automationChecks({ now, pair }: PairView, { operator }: ClusterView, standby: StandbyView): Verdicts {
  const { triggers, cooldownSeconds, holdOffSeconds, site } = standby.settings;
  const watching = triggers.includes('watcher');
  const built = listAt(pair.infra?.outputs, `functions.${site}.alarms`);
  const unbuilt = triggers.filter((trigger) => trigger !== 'watcher' && !built.includes(trigger));
  return {
    triggers: judge(standby.stored, ({ progress }) => {
      if (triggers.length === 0) return warn('None: this site fails over by hand only.');
      if (watching && progress.peerSeenAt === undefined) return fail(NEVER_HEALTHY);
      const leftMs = operator ? cooldownLeftMs(operator, cooldownSeconds, now) : 0;
      const detail = `${triggers.join(', ')}, after ${holdOffSeconds} s.`;
      return leftMs > 0 ? warn(`${detail} The cooldown has ${duration(leftMs)} left.`) : ok(detail);
    }),
    watcher: !watching
      ? undefined
      : judge(standby.watcher, (deployment) =>
          countAt(deployment, 'status.readyReplicas') > 0
            ? ok('Ready.')
            : fail(`Not ready. See kubectl -n ${NAMESPACES.logscale} logs deployment/${NAMES.watcher}.`),
        ),
    // The alarms themselves are not read, so this can only fail or say nothing.
    alarms:
      unbuilt.length > 0
        ? fail(`env/infra.json has no ${unbuilt.join(' or ')} for ${site}. Apply infra/global, then synth.`)
        : undefined,
  };
}
