import type { FailoverSettings } from '../../model/failover-settings.js';
import { jsonOf, textAt } from '../../model/json.js';
import { reasonOf } from '../../model/problem.js';
import type { Sample } from '../engine/evidence.js';
import { send, type Reply } from './http.js';
import { originOf, type Cloud } from './oci.js';

export interface ProbeOptions {
  readonly port: number;
  /** Without one the certificate is not checked: the probe sends no secret, and an expired certificate is no outage. */
  readonly ca: string | undefined;
  /** Where to connect in place of a site's reserved address, as through a tunnel. */
  readonly reroute: ReadonlyMap<string, string>;
}

export const DEFAULT_PROBE: ProbeOptions = { port: 443, ca: undefined, reroute: new Map() };

/** Asks LogScale at one site's address, under the global name, as a client would if DNS pointed there. */
export async function probe(
  { port, ca, reroute }: ProbeOptions,
  { fqdn, statusPath }: Pick<FailoverSettings, 'fqdn' | 'statusPath'>,
  address: string | undefined,
): Promise<Sample> {
  if (!address) return { state: 'unclear', detail: 'There is no peer address to ask.' };
  const url = new URL(statusPath, `https://${reroute.get(address) ?? `${address}:${port}`}`);
  // A new connection each time, since an old one can outlive the balancer's listener.
  const options = { servername: fqdn, ca, rejectUnauthorized: ca !== undefined, agent: false };
  try {
    return judge(address, await send({ method: 'GET', url, headers: { host: fqdn }, options }));
  } catch (thrown) {
    const distrusted = /CERT|SIGNATURE/.test(textAt(thrown, 'cause.code') ?? '');
    return { state: distrusted ? 'unclear' : 'silent', detail: `${reasonOf(thrown)}.` };
  }
}

function judge(address: string, { status, text }: Reply): Sample {
  const said = textAt(jsonOf(text), 'status');
  const detail = `${address} answered ${status}${said ? ` ${said.slice(0, 20)}` : ''}.`;
  // 404 is nginx without the Ingress. Any other refusal is aimed at us, and says nothing of LogScale.
  if (status >= 500 || status === 404 || said === 'DOWN') return { state: 'failing', detail };
  return { state: status === 200 ? 'up' : 'unclear', detail };
}

/** Any answer will do, even a refusal. */
export function witness(cloud: Cloud, { witnessRegions, realm }: FailoverSettings): Promise<boolean> {
  const ask = (region: string): Promise<Reply> =>
    send({ method: 'GET', url: new URL(originOf(cloud, 'objectstorage', region, realm)), options: { agent: false } });
  return Promise.any(witnessRegions.map(ask)).then(
    () => true,
    () => false,
  );
}
