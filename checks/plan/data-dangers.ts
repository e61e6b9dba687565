// Dangers to what a live site has stored. Both the values and the manifests are compared, so that a patch counts too.
import { bucketName } from '../../model/buckets.js';
import { textAt } from '../../model/json.js';
import { NAMES } from '../../model/names.js';
import { isServing } from '../../model/steps.js';
import { compareVersions } from '../../model/versions.js';
import type { LiveChange } from './change.js';
import { changedValues, changedVariables, counterpart, moves } from './compare.js';
import { isUnder } from './diff.js';
import type { DangerReasons } from './findings.js';
import { mention } from './objects.js';
import type { Side } from './side.js';
import { code, codeList } from './wording.js';

const BUCKET_VARIABLES = [
  'S3_STORAGE_BUCKET',
  'S3_STORAGE_REGION',
  'S3_STORAGE_ENDPOINT_BASE',
  'S3_STORAGE_OBJECT_KEY_PREFIX',
];
const KEY_VARIABLE = 'S3_STORAGE_ENCRYPTION_KEY';

export function* dataDangers(change: LiveChange, base: Side, head: Side): DangerReasons {
  yield* bucket(change);
  yield* encryptionKey(change, base, head);
  yield* version(change);
}

function* bucket(change: LiveChange): DangerReasons {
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

function* encryptionKey(change: LiveChange, base: Side, head: Side): DangerReasons {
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

function* version({ before, after }: LiveChange): DangerReasons {
  const rendered = after.pools.map((pool) => [counterpart(before, pool)?.version, pool.version]);
  const written = [before, after].map(({ site }) => site?.values.logscale.version);
  for (const [from, to] of before.pools.length > 0 && rendered.length > 0 ? rendered : [written]) {
    if (from && to && compareVersions(to, from) < 0) yield ['downgrade', `${moves('LogScale', from, to)}.`];
  }
}
