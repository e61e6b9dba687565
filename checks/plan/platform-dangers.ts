// Dangers to what a live site runs on: its cluster, its Kafka, and Argo CD's way to Git.
import { isDeepStrictEqual } from 'node:util';
import { listAt, valueAt } from '../../model/json.js';
import { isServing } from '../../model/steps.js';
import { compareVersions } from '../../model/versions.js';
import type { LiveChange } from './change.js';
import { changedValues, changedVariables, moves } from './compare.js';
import type { DangerReasons } from './findings.js';
import { mention, type Match } from './objects.js';
import { humioClusterOf } from './pools.js';
import type { Side } from './side.js';
import { code } from './wording.js';

const TOPIC_VARIABLE = 'HUMIO_KAFKA_TOPIC_PREFIX';

export function* platformDangers(change: LiveChange, base: Side, head: Side): DangerReasons {
  yield* cluster(change);
  yield* kafka(change);
  for (const what of changedValues(change, ['git.repoUrl', 'git.revision', 'git.path', 'argocd.namespace'])) {
    yield ['source-moved', `${what}. If that is wrong, no later fence or promotion reaches this cluster.`];
  }
  if (base.pair?.infra?.steeringPolicyId && !head.pair?.infra?.steeringPolicyId && change.after.stage === 'standby') {
    yield [
      'outputs-lost',
      `${code('env/infra.json')} no longer names the steering policy, so no failover could move DNS.`,
    ];
  }
}

function* cluster(change: LiveChange): DangerReasons {
  const [before, after] = [change.before.site, change.after.site];
  const keys = changedValues(change, ['clusterName', 'region', 'network.servicesCidr', 'network.apiAccess']);
  // An adopted site can run without this key, and setting it moves nothing.
  if (before?.values.oci.compartmentId) keys.push(...changedValues(change, ['oci.compartmentId']));
  if (before && after && !isDeepStrictEqual(before.subnets, after.subnets))
    keys.push('Its subnets move from under the addresses that they hold');
  for (const what of keys) yield ['cluster-replaced', `${what}, which takes a new OKE cluster.`];
  const [old, next] = [change.before, change.after].map(({ objects }) => humioClusterOf(objects));
  if (keys.length === 0 && old && next && (old.name !== next.name || old.namespace !== next.namespace)) {
    yield ['cluster-replaced', `${mention(old)} is deleted, and ${mention(next)} takes its place.`];
  }
  const [from, to] = [before, after].map((site) => site?.values.kubernetes.version);
  if (from && to && compareVersions(to, from) < 0) yield ['downgrade', `${moves('Kubernetes', from, to)}.`];
}

function* kafka(change: LiveChange): DangerReasons {
  const { before, after } = change;
  const objects = change.matches.filter(({ change: { kind } }) => kind === 'Kafka' || kind === 'KafkaNodePool');
  const gone = objects
    .filter((match) => match.before && (!match.after || valueAt(match.after.manifest, 'spec.replicas') === 0))
    .map((match) => `${mention(match.change)} is removed`);
  // A new generation has its own danger on a site that runs, and is the point of rearming one that does not.
  const sameGeneration = before.site?.generation === after.site?.generation || !before.site;
  const variables = ['KAFKA_BOOTSTRAP_SERVERS', 'KAFKA_SERVERS', ...(sameGeneration ? [TOPIC_VARIABLE] : [])];
  const losses =
    gone.length === 0 && isServing(after.stage)
      ? [...changedVariables(change, variables), ...objects.flatMap(lostStorage)]
      : gone;
  if (losses.length > 0) {
    yield ['kafka-removed', `${losses.join('; ')}. Events that are not yet in the bucket would be left behind.`];
  }

  for (const match of objects) {
    const [from, to] = sides(match, 'spec.replicas');
    if (from && to && from !== to && listAt(match.before?.manifest, 'spec.roles').includes('controller')) {
      yield [
        'kafka-quorum',
        `${moves('The number of Kafka controllers', from, to)}, and Strimzi cannot resize a quorum.`,
      ];
    }
  }
}

function sides({ before, after }: Match, path: string): unknown[] {
  return [before, after].map((object) => valueAt(object?.manifest, path));
}

/** Nothing that we render moves partitions off a broker or a volume before it goes. */
function lostStorage(match: Match): string[] {
  if (!match.before || !match.after) return [];
  const pool = mention(match.change);
  const [oldBrokers, brokers] = sides(match, 'spec.replicas').map(Number);
  const [oldVolumes = [], volumes = []] = [match.before, match.after].map(({ manifest }) =>
    listAt(manifest, 'spec.storage.volumes'),
  );
  const [oldClass, newClass] = [oldVolumes, volumes].map(([first]) => valueAt(first, 'class'));
  return [
    ...((brokers ?? 0) < (oldBrokers ?? 0) ? [moves(`The number of brokers in ${pool}`, oldBrokers, brokers)] : []),
    ...(volumes.length < oldVolumes.length
      ? [moves(`The number of volumes in ${pool}`, oldVolumes.length, volumes.length)]
      : []),
    ...(oldClass === newClass ? [] : [moves(`The storage class of ${pool}`, oldClass, newClass)]),
  ];
}
