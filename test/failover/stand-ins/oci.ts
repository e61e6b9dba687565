// OCI's DNS, Object Storage and Monitoring, and OKE's token exchange, on one loopback port. It checks signatures and etags.
import { join } from 'node:path';
import { folderWith, Identities, OCI_CONFIG, PRIVATE_KEY } from './identity.js';
import { serve, type Answer, type Call } from './server.js';

const refuse = (status: number, code: string, message = code): Answer => ({ status, body: { code, message } });
const NOT_FOUND = refuse(404, 'NotAuthorizedOrNotFound');

/** The defaults fit the example project. `answers` is by cluster name, and the first is the one enabled. */
export async function startOci({
  policyId = 'ocid1.dnspolicy.oc1..example',
  namespace = 'examplenamespace',
  answers = { 'dr-primary': '192.0.2.10', 'dr-secondary': '192.0.2.20' } as Record<string, string>,
} = {}) {
  const identities = new Identities();
  const policy = {
    id: policyId,
    ttl: 30,
    freeformTags: { team: 'logging' } as Record<string, string>,
    answers: Object.entries(answers).map(([name, rdata], index) => {
      return { name, rtype: 'A', rdata, pool: name, isDisabled: index > 0 };
    }),
  };
  let version = 1;
  const etag = () => `"${version}#application/json"`;
  /** Object names and when each was written, by bucket. A bucket that is not here is empty. */
  const buckets = new Map<string, Map<string, number>>();
  /** Values by time, under "namespace metric resourceId". */
  const metrics = new Map<string, Map<number, number>>();
  const limits = { pageSize: 1000 };

  function steering({ method, headers, body }: Call): Answer {
    if (method === 'PUT') {
      if (headers['if-match'] !== etag()) return refuse(412, 'NoEtagMatch');
      const change = JSON.parse(body);
      if (change.answers.some((answer: any) => !answer.name || !answer.rtype || !answer.pool)) {
        return refuse(400, 'InvalidParameter');
      }
      Object.assign(policy, change);
      version++;
    }
    return { status: 200, body: policy, headers: { etag: etag() } };
  }

  function listing(bucket: string, query: URLSearchParams): Answer {
    const objects = buckets.get(bucket) ?? new Map<string, number>();
    const names = [...objects.keys()]
      .filter((name) => name.startsWith(query.get('prefix') ?? '') && name >= (query.get('start') ?? ''))
      .sort();
    const size = Math.min(limits.pageSize, Number(query.get('limit') ?? Infinity));
    const describe = (name: string) =>
      query.get('fields')?.includes('timeModified') ? { name, timeModified: new Date(objects.get(name)!) } : { name };
    return { status: 200, body: { objects: names.slice(0, size).map(describe), nextStartWith: names[size] } };
  }

  function summary({ url, body }: Call): Answer {
    const { namespace, query, startTime, endTime } = JSON.parse(body);
    const [, name, resource] =
      /^([\w.]+)\[1m\]\{resourceId="([^"]+)".*\}\.groupBy\(resourceId\)\.m(ax|in)\(\)$/.exec(query) ?? [];
    if (!name || !url.searchParams.get('compartmentId')) return refuse(400, 'InvalidParameter');
    const aggregatedDatapoints = [...(metrics.get(`${namespace} ${name} ${resource}`) ?? [])]
      .filter(([at]) => at >= Date.parse(startTime) && at <= Date.parse(endTime))
      .map(([at, value]) => ({ timestamp: new Date(at), value }));
    return { status: 200, body: aggregatedDatapoints.length > 0 ? [{ namespace, name, aggregatedDatapoints }] : [] };
  }

  const server = await serve((call) => {
    const { method, url, headers, body } = call;
    if (url.pathname === '/') return NOT_FOUND;
    if (url.pathname === '/resourcePrincipalSessionTokens') {
      if (!/^Bearer \S+$/.test(headers.authorization ?? '')) return refuse(401, 'Unauthorized');
      const token = `ST$${identities.session(JSON.parse(body).podKey)}`;
      return { status: 200, body: Buffer.from(JSON.stringify({ token })).toString('base64') };
    }
    const refusal = identities.refusal(method, url, headers, body);
    if (refusal) return refuse(401, 'NotAuthenticated', refusal);
    const bucket = new RegExp(`^/n/${namespace}/b/([^/]+)/o$`).exec(url.pathname)?.[1];
    if (bucket && method === 'GET') return listing(bucket, url.searchParams);
    if (url.pathname === `/20180115/steeringPolicies/${policyId}`) return steering(call);
    return url.pathname === '/20180401/metrics/actions/summarizeMetricsData' ? summary(call) : NOT_FOUND;
  });

  const putObject = (bucket: string, name: string, at = Date.now()) =>
    void buckets.set(bucket, (buckets.get(bucket) ?? new Map()).set(name, at));
  return {
    ...server,
    identities,
    policy,
    buckets,
    metrics,
    limits,
    /** An OCI config whose DEFAULT profile this server accepts. */
    configFile: join(folderWith({ config: OCI_CONFIG, 'key.pem': PRIVATE_KEY }), 'config'),
    putObject,
    putSnapshot: (bucket: string, at = Date.now()) =>
      putObject(bucket, `globalsnapshots/${at}/global-snapshot.json`, at),
    /** The cluster names whose answers are enabled. */
    enabled: () => policy.answers.filter((answer) => !answer.isDisabled).map((answer) => answer.name),
    /** A change by hand, as in the console. */
    enable(...names: string[]) {
      for (const answer of policy.answers) answer.isDisabled = !names.includes(answer.name);
      version++;
    },
  };
}

export type Oci = Awaited<ReturnType<typeof startOci>>;
