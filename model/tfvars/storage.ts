import { bucketName, replicaName } from '../buckets.js';
import { listAt } from '../json.js';
import { peerOf, type Pair, type Site } from '../site.js';
import { globalOutputs } from './outputs.js';
import { bucketsOf } from './site.js';

/**
 * The replica of each of a site's buckets, by source. Replication copies only what is written after it starts, so
 * it runs both ways from each bucket's first day, whatever the roles: a failback then finds a whole replica too.
 */
export function replicationOf(pair: Pair, site: Site): Record<string, string> {
  const wanted = peerOf(pair, site) && pair.sites.some(({ recovery }) => recovery?.replica);
  return Object.fromEntries(wanted ? bucketsOf(site).map((bucket) => [bucket, replicaName(bucket)]) : []);
}

/** With those built earlier, which a promoted site may still read. */
export function replicasOf(pair: Pair, site: Site): string[] {
  const built = listAt(globalOutputs(pair), `sites.${site.name}.replicas`).filter((name) => typeof name === 'string');
  return [...new Set([...built, ...Object.values(replicationOf(pair, site))])].sort();
}

/** What the names of a site's later generations, and of their replicas, start with. */
export function laterGenerations({ values }: Site): string {
  return bucketName(values, 2).slice(0, -1);
}

/** Bucket names for IAM, where `*` ends a prefix. They cover generations to come, so that no step waits for IAM. */
export function writableBuckets(site: Site): string[] {
  return [bucketName(site.values, 1), `${laterGenerations(site)}*`];
}

export function readableBuckets(pair: Pair, site: Site): string[] {
  const ofThePair = pair.sites.flatMap((one) => [...writableBuckets(one), replicaName(bucketName(one.values, 1))]);
  const outright = site.values.recoverFrom?.bucket && site.recovery ? [site.recovery.bucket] : [];
  return [...new Set([...ofThePair, ...outright])];
}
