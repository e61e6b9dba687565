// Dangers to what a live site has stored. Both the values and the manifests are compared, so that a patch counts too.
import { isDeepStrictEqual } from 'node:util';
import { bucketName } from '../../model/buckets.js';
import { textAt, valueAt } from '../../model/json.js';
import { NAMES } from '../../model/names.js';
import { isServing } from '../../model/steps.js';
import { compareVersions } from '../../model/versions.js';
import type { LiveChange } from './change.js';
import { isUnder } from './diff.js';
import type { Danger, Reason } from './findings.js';
import { mention } from './objects.js';
import { humioClusterOf, type PodPool } from './pools.js';
import type { Side, SiteSide } from './side.js';
import { code, codeList } from './wording.js';

type Reasons = Generator<Reason<Danger>>;

const BUCKET_VARIABLES = [
  'S3_STORAGE_BUCKET',
  'S3_STORAGE_REGION',
  'S3_STORAGE_ENDPOINT_BASE',
  'S3_STORAGE_OBJECT_KEY_PREFIX',
];
const KEY_VARIABLE = 'S3_STORAGE_ENCRYPTION_KEY';
const TOPIC_VARIABLE = 'HUMIO_KAFKA_TOPIC_PREFIX';

export function* dataDangers(change: LiveChange, base: Side, head: Side): Reasons {
  yield* cluster(change);
  yield* bucket(change);
  yield* encryptionKey(change, base, head);
  yield* version(change);
  yield* kafka(change);
}

function* cluster(change: LiveChange): Reasons {
  const keys = changedValues(change, ['clusterName', 'region', 'network.servicesCidr', 'network.apiAccess']);
  for (const what of keys) yield ['cluster-replaced', `${what}, which takes a new OKE cluster.`];
  const [old, next] = [change.before, change.after].map(({ objects }) => humioClusterOf(objects));
  if (keys.length === 0 && old && next && (old.name !== next.name || old.namespace !== next.namespace)) {
    yield ['cluster-replaced', `${mention(old)} is deleted, and ${mention(next)} takes its place.`];
  }
}

function* bucket(change: LiveChange): Reasons {
  const [old, site] = [change.before.site, change.after.site];
  const effect = 'LogScale would lose sight of what it has stored.';
  // A standby's new generation is meant to have a new bucket, and a lower one has a danger of its own.
  const renewed = old && site && old.generation !== site.generation;
  const excused = renewed && (change.after.stage === 'standby' || site.generation < old.generation);
  const expected = excused ? bucketName(old.values, site.generation) : old?.bucket;
  if (expected && site && expected !== site.bucket) {
    yield ['bucket-change', `${moves('The bucket', old?.bucket, site.bucket)}. ${effect}`];
    return;
  }
  const watched = BUCKET_VARIABLES.filter((name) => !excused || name !== 'S3_STORAGE_BUCKET');
  const rendered = changedVariables(change, watched);
  const changes = rendered.length > 0 ? rendered : changedValues(change, ['storage.endpoint']);
  if (changes.length > 0) yield ['bucket-change', `${changes.join('; ')}. ${effect}`];
  // A fenced base has no HumioCluster to compare with, so its values stand in.
  const written = change.after.pools.find(({ env }) => env.S3_STORAGE_BUCKET !== site?.bucket)?.env.S3_STORAGE_BUCKET;
  if (
    written &&
    change.before.pools.length === 0 &&
    change.before.stage === 'fenced' &&
    isServing(change.after.stage)
  ) {
    yield ['bucket-change', `${moves('The bucket', old?.bucket, written)}. ${effect}`];
  }
}

function* encryptionKey(change: LiveChange, base: Side, head: Side): Reasons {
  const changes = changedValues(change, ['secrets.source', 'secrets.encryptionKey']);
  const [oldHome, home] = [base.pair?.home.name, head.pair?.home.name];
  if (oldHome && oldHome !== home) changes.push(moves(code('secrets.homeSite'), oldHome, home));
  const renamed = change.before.site && change.before.site.clusterName !== change.after.site?.clusterName;
  if (changes.length === 0 && !renamed)
    changes.push(...changedVariables(change, [KEY_VARIABLE]), ...keySources(change));
  if (changes.length > 0) {
    yield ['key-change', `${changes.join('; ')}. With another key, nothing in the bucket can be read.`];
  }
}

/** Changes to the objects that fill the key's Secret. */
function keySources({ before, matches }: LiveChange): string[] {
  const secret = textAt(before.pools[0]?.env[KEY_VARIABLE], 'secretKeyRef.name') ?? before.site?.names.encryptionSecret;
  const paths = (kind: string, name: string): string[] => {
    if (kind.endsWith('SecretStore') && name === NAMES.secretStore) return ['spec.provider.oracle.vault'];
    if (name !== secret) return [];
    if (kind === 'Secret') return ['data', 'stringData'];
    const filling = ['data', 'dataFrom', 'secretStoreRef', 'target.name', 'target.template'];
    return kind === 'ExternalSecret' ? filling.map((field) => `spec.${field}`) : [];
  };
  return matches.flatMap(({ change }) => {
    const watched = paths(change.kind, change.name);
    if (watched.length > 0 && change.action === 'remove') return [`${mention(change)} is removed`];
    const fields = change.fields.map(({ path }) => path).filter((path) => watched.some((at) => isUnder(path, at)));
    return fields.length > 0 ? [`${mention(change)} changes ${codeList(fields)}`] : [];
  });
}

function* version({ before, after }: LiveChange): Reasons {
  const rendered = after.pools.map((pool) => [counterpart(before, pool)?.version, pool.version]);
  const written = [before, after].map(({ site }) => site?.values.logscale.version);
  for (const [from, to] of before.pools.length > 0 && rendered.length > 0 ? rendered : [written]) {
    if (from && to && compareVersions(to, from) < 0) yield ['downgrade', `${moves('LogScale', from, to)}.`];
  }
}

function* kafka(change: LiveChange): Reasons {
  const { before, after, matches } = change;
  const effect = 'Events that are not yet in the bucket would be left behind.';
  const gone = matches
    .filter(({ change: { kind, action }, after: object }) => {
      if (kind !== 'Kafka' && kind !== 'KafkaNodePool') return false;
      return action === 'remove' || (action === 'change' && valueAt(object?.manifest, 'spec.replicas') === 0);
    })
    .map((match) => `${mention(match.change)} is removed`);
  // A new generation has its own danger on a site that runs, and is the point of rearming one that does not.
  const sameGeneration = before.site?.generation === after.site?.generation || !before.site;
  const variables = ['KAFKA_BOOTSTRAP_SERVERS', 'KAFKA_SERVERS', ...(sameGeneration ? [TOPIC_VARIABLE] : [])];
  const changes = gone.length === 0 && isServing(after.stage) ? changedVariables(change, variables) : gone;
  if (changes.length > 0) yield ['kafka-removed', `${changes.join('; ')}. ${effect}`];
}

function changedValues({ before, after }: LiveChange, keys: readonly string[]): string[] {
  return keys.flatMap((key) => {
    const [from, to] = [valueAt(before.site?.values, key), valueAt(after.site?.values, key)];
    return before.site && from !== to ? [moves(code(key), from, to)] : [];
  });
}

/** A pool that is new is compared with the digest pool, since they have to agree. */
function counterpart({ pools }: SiteSide, pool: PodPool): PodPool | undefined {
  return pools.find(({ name }) => name === pool.name) ?? pools[0];
}

function changedVariables({ before, after }: LiveChange, names: readonly string[]): string[] {
  const changes = after.pools.flatMap((pool) => {
    const old = counterpart(before, pool);
    const changed = names.filter((name) => old && !isDeepStrictEqual(old.env[name], pool.env[name]));
    return changed.map((name) => moves(code(name), old?.env[name], pool.env[name]));
  });
  return [...new Set(changes)];
}

function moves(what: string, from: unknown, to: unknown): string {
  return `${what} goes from ${code(from)} to ${code(to)}`;
}
