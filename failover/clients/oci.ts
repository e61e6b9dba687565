// The four OCI calls that a failover needs: read and write a steering policy, list a bucket, and query a metric.
import type { BucketAddress, FailoverSettings } from '../../model/failover-settings.js';
import { jsonOf, listAt, recordAt, textAt, valueAt } from '../../model/json.js';
import type { Ports } from '../engine/ports.js';
import type { Policy } from '../engine/steering.js';
import { call, read, type Request } from './http.js';
import { signedHeaders, type Credentials } from './signer.js';

export interface Cloud {
  readonly credentials: Credentials;
  /** One URL for every service and region, in place of Oracle's own. */
  readonly endpoint: string | undefined;
}

export type Service = 'dns' | 'objectstorage' | 'telemetry' | 'containerengine';
const MAX_PAGES = 20;

export function originOf({ endpoint }: Cloud, service: Service, region: string, realm: string): string {
  return endpoint ?? `https://${service}.${region}.${service === 'dns' ? 'oci.' : ''}${realm}`;
}

export async function signed(cloud: Cloud, method: string, url: URL, content?: object): Promise<Request> {
  const body = content && JSON.stringify(content);
  return { method, url, body, headers: signedHeaders(await cloud.credentials(), method, url, body) };
}

function policyUrl(cloud: Cloud, { steeringPolicyId, dnsRegion, realm }: FailoverSettings): URL {
  if (!steeringPolicyId) throw new Error('env/infra.json has no steering_policy_id. Apply infra/global, then synth');
  return new URL(`/20180115/steeringPolicies/${steeringPolicyId}`, originOf(cloud, 'dns', dnsRegion, realm));
}

export async function readPolicy(cloud: Cloud, settings: FailoverSettings): Promise<Policy> {
  const { headers, text } = await read(async () => signed(cloud, 'GET', policyUrl(cloud, settings)));
  const policy = jsonOf(text);
  if (!headers.etag || !Array.isArray(valueAt(policy, 'answers'))) throw new Error('the reply has no etag or answers');
  const answers = listAt(policy, 'answers').map((answer) => ({
    ...recordAt({ answer }, 'answer'),
    rdata: textAt(answer, 'rdata') ?? '',
    isDisabled: valueAt(answer, 'isDisabled') === true,
  }));
  return { etag: headers.etag, answers, tags: recordAt(policy, 'freeformTags') };
}

export function policyWriter(cloud: Cloud): Ports['savePolicy'] {
  return async (settings, { etag, answers, tags }) => {
    const request = await signed(cloud, 'PUT', policyUrl(cloud, settings), { answers, freeformTags: tags });
    await call({ ...request, headers: { ...request.headers, 'if-match': etag } });
  };
}

async function listPage(
  cloud: Cloud,
  { realm, storageNamespace }: FailoverSettings,
  { name, region }: BucketAddress,
  query: Record<string, string>,
): Promise<{ objects: readonly unknown[]; next: string | undefined }> {
  const url = new URL(`/n/${storageNamespace}/b/${name}/o`, originOf(cloud, 'objectstorage', region, realm));
  url.search = new URLSearchParams(query).toString().replaceAll('+', '%20');
  const page = jsonOf((await read(() => signed(cloud, 'GET', url))).text);
  // A reply that is not a listing must not pass for an empty bucket.
  if (!Array.isArray(valueAt(page, 'objects'))) throw new Error(`the listing of ${name} has no objects field`);
  return { objects: listAt(page, 'objects'), next: textAt(page, 'nextStartWith') };
}

export async function isBucketEmpty(cloud: Cloud, settings: FailoverSettings): Promise<boolean> {
  return (await listPage(cloud, settings, settings.bucket, { limit: '1' })).objects.length === 0;
}

/** When the newest snapshot in the recovery bucket was written, or null if there is none. */
export async function newestSnapshot(cloud: Cloud, settings: FailoverSettings): Promise<number | null> {
  const query = { prefix: settings.snapshotPrefix, fields: 'name,timeModified', limit: '1000' };
  const times: number[] = [];
  let start: string | undefined;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const { objects, next } = await listPage(cloud, settings, settings.recoveryBucket, {
      ...query,
      ...(start && { start }),
    });
    const files = objects.filter((object) => !textAt(object, 'name')?.endsWith('/'));
    times.push(...files.map((file) => Date.parse(textAt(file, 'timeModified') ?? '')).filter(Number.isFinite));
    if (!(start = next)) break;
  }
  return times.length > 0 ? Math.max(...times) : null;
}
