import { textAt, valueAt } from '../../model/json.js';
import { NAMES } from '../../model/names.js';
import { isServing } from '../../model/steps.js';
import type { LiveChange } from './change.js';
import { diff, isUnder } from './diff.js';
import { mention, type Match } from './objects.js';
import { dedicatedRoutes, type PodPool } from './pools.js';
import { code, codeList, count } from './wording.js';

/** A pool of LogScale pods whose pod inputs change. */
export interface PoolRestart {
  /** The value of its pods' `humio.com/node-pool` label. */
  readonly pool: string;
  /** How many pods the base asks for. */
  readonly pods: number;
  readonly fields: readonly string[];
  /** With `on-delete` the operator replaces nothing by itself. */
  readonly how: 'rolling' | 'all-at-once' | 'on-delete';
  readonly outage: boolean;
  readonly summary: string;
}

/** Pods other than LogScale's. */
export interface WorkloadRestart {
  readonly kind: string;
  readonly name: string;
  readonly fields: readonly string[];
  readonly outage: boolean;
  readonly summary: string;
}

export function poolRestarts({ before, after }: LiveChange): PoolRestart[] {
  const routed = new Set(dedicatedRoutes(after.objects).values());
  return after.pools.flatMap((pool): PoolRestart[] => {
    const old = before.pools.find(({ name }) => name === pool.name);
    const fields = old ? diff(old.inputs, pool.inputs).map(({ path }) => path) : [];
    if (!old || fields.length === 0) return [];
    const how = replacement(old, pool, fields);
    // Under generic routing the digest pods answer for a UI or ingest pool that is down.
    const needed = pool.digest || routed.has(pool.name);
    const outage = needed && how !== 'on-delete' && (how === 'all-at-once' || pool.maxUnavailable >= old.count);
    const effect =
      how === 'on-delete'
        ? `has new pod inputs, but ${isServing(after.stage) ? 'OnDelete keeps its pods' : 'a standby has no pod to restart'}`
        : old.count === 1
          ? 'restarts its only pod'
          : `restarts its ${count(old.count, 'pod')}, ${how === 'rolling' ? `${pool.maxUnavailable} at a time` : 'all at once'}`;
    const disks = pool.digest && how !== 'on-delete' ? ' New pods refill their disks from the bucket.' : '';
    const summary = `Pool ${code(pool.name)} ${effect}. ${because(fields, outage)}${disks}`;
    return [{ pool: pool.name, pods: old.count, fields, how, outage, summary }];
  });
}

function replacement(old: PodPool, pool: PodPool, fields: readonly string[]): PoolRestart['how'] {
  if (pool.strategy === 'OnDelete') return 'on-delete';
  const upgrade = fields.includes('image');
  // Pods must agree on their URL scheme, and the operator rolls only between versions that it can compare.
  if (fields.includes('tls.enabled') || (upgrade && !(old.version && pool.version))) return 'all-at-once';
  const minor = ({ version }: PodPool): string | undefined => version?.replace(/\.\d+$/, '');
  const patchRelease = pool.strategy === 'RollingUpdateBestEffort' && upgrade && minor(old) === minor(pool);
  return pool.strategy === 'RollingUpdate' || patchRelease ? 'rolling' : 'all-at-once';
}

const STRIMZI_POD = ['resources', 'jvmOptions', 'template', 'storage'];
const BY_TEMPLATE = { paths: ['spec.template'], effect: 'replaces its pods' };

/** By kind: the fields that restart pods. Strimzi and upstream charts decide for themselves, hence "may". */
const WORKLOADS: ReadonlyMap<string, { readonly paths: readonly string[]; readonly effect: string }> = new Map([
  ['Deployment', BY_TEMPLATE],
  ['DaemonSet', BY_TEMPLATE],
  ['StatefulSet', BY_TEMPLATE],
  ['Kafka', { paths: ['spec.kafka'], effect: 'may restart its brokers, one at a time' }],
  [
    'KafkaNodePool',
    { paths: STRIMZI_POD.map((field) => `spec.${field}`), effect: 'may restart its brokers, one at a time' },
  ],
]);

const UPSTREAM_CHART = { paths: ['spec.source'], effect: "may restart its chart's pods" };

export function workloadRestarts(matches: readonly Match[]): WorkloadRestart[] {
  return matches.flatMap(({ before, after, change }): WorkloadRestart[] => {
    const upstream = change.kind === 'Application' && textAt(after?.manifest, 'spec.source.chart');
    const rule = upstream ? UPSTREAM_CHART : WORKLOADS.get(change.kind);
    const stopped = [before, after].some((object) => valueAt(object?.manifest, 'spec.replicas') === 0);
    const fields = change.fields.map(({ path }) => path).filter((path) => rule?.paths.some((at) => isUnder(path, at)));
    if (!rule || stopped || fields.length === 0) return [];
    const outage =
      change.name === NAMES.ingressController && textAt(after?.manifest, 'spec.strategy.type') === 'Recreate';
    const summary = `${mention(change)} ${rule.effect}. ${because(fields, outage)}`;
    return [{ kind: change.kind, name: change.name, fields, outage, summary }];
  });
}

function because(fields: readonly string[], outage: boolean): string {
  return `${outage ? 'This is an OUTAGE' : 'No outage'}. Because of ${codeList(fields)}.`;
}

/** What happens to LogScale's pods short of a restart. */
export function* podNotes({ before, after, matches }: LiveChange): Generator<string> {
  if (after.pools.length === 0 || before.objects.length === 0) return;
  for (const pool of after.pools) {
    const had = before.pools.find(({ name }) => name === pool.name)?.count ?? 0;
    const sizes = `Pool ${code(pool.name)} goes from ${had} to ${count(pool.count, 'pod')}.`;
    if (pool.count > had && isServing(after.stage)) yield sizes;
    if (pool.count < had) yield `${sizes} The operator removes none: evict the others in LogScale, then delete them.`;
  }
  for (const { name } of before.pools.filter((old) => !after.pools.some((pool) => pool.name === old.name))) {
    yield `Pool ${code(name)} is no longer asked for. The operator leaves its pods and claims for you to delete.`;
  }
  for (const [name, source] of Object.entries(before.pools[0]?.env ?? {})) {
    const [configMap, key] = [textAt(source, 'configMapKeyRef.name'), textAt(source, 'configMapKeyRef.key')];
    const edited = matches.find(({ change }) => change.kind === 'ConfigMap' && change.name === configMap);
    if (edited?.change.fields.some(({ path }) => path === `data.${key}`)) {
      yield `${code(name)} changes in a ConfigMap. New pods read it; running pods keep the old value.`;
    }
  }
  const certificate = after.site?.names.idpCertificateSecret;
  const renewed = matches.find(({ change }) => change.kind === 'Secret' && change.name === certificate);
  if (isServing(after.stage) && renewed?.change.fields.some(({ path }) => isUnder(path, 'data'))) {
    yield "The identity provider's certificate changes, which replaces no pod. Delete those that serve the UI, one at a time.";
  }
  const operator = matches.find(({ change }) => change.kind === 'Deployment' && change.name === NAMES.operator);
  if (operator?.change.fields.some(({ path }) => path.endsWith('.image'))) {
    yield 'The operator changes. A release that builds pods differently restarts them, which no plan can foresee.';
  }
}
