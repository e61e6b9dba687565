// OCI's request signatures. Oracle's SDK signs `x-date`, which an OKE token cannot carry, and retries for minutes.
import { createHash, sign, type KeyObject } from 'node:crypto';

export interface SigningKey {
  readonly id: string;
  readonly privateKey: KeyObject;
}

/** Asked before each request, so that a token is never used past its time. */
export type Credentials = () => Promise<SigningKey>;

export function signedHeaders(key: SigningKey, method: string, url: URL, body?: string): Record<string, string> {
  const date = new Date().toUTCString();
  const content = body !== undefined && {
    'content-length': String(Buffer.byteLength(body)),
    'content-type': 'application/json',
    'x-content-sha256': createHash('sha256').update(body).digest('base64'),
  };
  const target = `${method.toLowerCase()} ${url.pathname}${url.search}`;
  const signed = Object.entries({ date, '(request-target)': target, host: url.host, ...content });
  const signature = sign('sha256', Buffer.from(signed.map((header) => header.join(': ')).join('\n')), key.privateKey);
  const parameters = {
    version: '1',
    keyId: key.id,
    algorithm: 'rsa-sha256',
    headers: signed.map(([name]) => name).join(' '),
    signature: signature.toString('base64'),
  };
  const list = Object.entries(parameters).map(([name, value]) => `${name}="${value}"`);
  return { date, ...content, authorization: `Signature ${list.join(',')}` };
}

/** An OKE bearer token is a signed request that is never sent. It lasts four minutes, so each request gets its own. */
export function okeToken(key: SigningKey, containerEngine: string, clusterId: string): string {
  const url = new URL(`/cluster_request/${clusterId}`, containerEngine);
  url.search = new URLSearchParams(signedHeaders(key, 'GET', url)).toString();
  // The padding stays, as in Oracle's own tokens; Node's base64url would drop it.
  return Buffer.from(url.href).toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}
