import type { Values } from './values/schema.js';

/** Where a site's first LogScale pod finds the snapshot to recover from. */
export interface Recovery {
  /** The peer's bucket, which holds the data or is replicated. */
  readonly sourceBucket: string;
  readonly sourceRegion: string;
  /** What LogScale reads: the source, or its replica in this site's region. */
  readonly bucket: string;
  readonly region: string;
  readonly replica: boolean;
  /** Only when the values give it; `recoveryEndpoint` has the answer in every case. */
  readonly endpoint: string | undefined;
  readonly replaceBucket: string;
  readonly replaceRegion: string;
}

export function bucketName({ clusterName, storage }: Values, generation: number): string {
  const first = storage.bucket ?? `${clusterName}-logscale-data`;
  return generation > 1 ? `${first}-g${generation}` : first;
}

export function replicaName(sourceBucket: string): string {
  return `${sourceBucket}-replica`;
}

/** Reads only those of the peer's values that never change on a live site, so the peer's steps restart nothing here. */
export function recoveryOf(values: Values, source: Values | undefined): Recovery | undefined {
  const from = values.recoverFrom;
  const sourceBucket = from?.bucket ?? (from && source && bucketName(source, from.generation));
  if (!from || !sourceBucket) return undefined;
  const sourceRegion = from.region ?? source?.region ?? values.region;
  const bucket = from.replica ? replicaName(sourceBucket) : sourceBucket;
  return {
    sourceBucket,
    sourceRegion,
    bucket,
    region: from.replica ? values.region : sourceRegion,
    replica: from.replica,
    endpoint: from.endpoint,
    replaceBucket:
      from.replaceBucket ?? `${sourceBucket}/${from.replica ? bucket : bucketName(values, values.generation)}`,
    replaceRegion: from.replaceRegion ?? `${sourceRegion}/${values.region}`,
  };
}

function regionalEndpoint(namespace: string, region: string): string {
  return `https://${namespace}.compat.objectstorage.${region}.oraclecloud.com`;
}

/** `namespace` is the tenancy's Object Storage namespace. */
export function storageEndpoint({ storage, region }: Values, namespace: string): string {
  return storage.endpoint ?? regionalEndpoint(namespace, region);
}

export function recoveryEndpoint(values: Values, recovery: Recovery, namespace: string): string {
  const local = recovery.region === values.region;
  return (
    recovery.endpoint ?? (local ? storageEndpoint(values, namespace) : regionalEndpoint(namespace, recovery.region))
  );
}
