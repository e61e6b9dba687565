// OCI's side of a signed request, written from the published scheme and sharing no code with our signer.
import { createHash, createPublicKey, generateKeyPairSync, randomUUID, verify, type KeyObject } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const scratch = mkdtempSync(join(tmpdir(), 'logscale-dr-stand-in-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Writes files into a new folder that is removed when the process ends. */
export function folderWith(files: Record<string, string>) {
  const folder = mkdtempSync(join(scratch, 'f'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
export const PRIVATE_KEY = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
const USER = { tenancy: 'ocid1.tenancy.oc1..example', user: 'ocid1.user.oc1..example', fingerprint: '00:11:22' };

export const OCI_CONFIG = `[DEFAULT]\n${Object.entries({ ...USER, key_file: 'key.pem' })
  .map((entry) => entry.join('='))
  .join('\n')}\n`;

export class Identities {
  private readonly keys = new Map<string, KeyObject>([[Object.values(USER).join('/'), publicKey]]);
  sessionSeconds = 3600;

  /** A session token for a public key: by default, the one of PRIVATE_KEY. */
  session(pem?: string) {
    const claims = { exp: Date.now() / 1000 + this.sessionSeconds, jti: randomUUID() };
    const token = `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.c2ln`;
    this.keys.set(`ST$${token}`, pem ? createPublicKey(pem) : publicKey);
    return token;
  }

  /** Why the request is refused, if it is. */
  refusal(method: string, url: URL, headers: IncomingHttpHeaders, body: string, maxAgeMs = 300_000) {
    const fields = Object.fromEntries(
      [...(headers.authorization ?? '').matchAll(/(\w+)="([^"]*)"/g)].map((m) => m.slice(1)),
    );
    const key = this.keys.get(fields.keyId);
    if (!key || fields.algorithm !== 'rsa-sha256' || fields.version !== '1') return 'unknown key';
    const names: string[] = fields.headers.split(' ');
    const needed = [
      'date',
      '(request-target)',
      'host',
      ...(body ? ['content-length', 'content-type', 'x-content-sha256'] : []),
    ];
    if (!needed.every((name) => names.includes(name))) return 'a required header is not signed';
    if (!(Math.abs(Date.now() - Date.parse(headers.date ?? '')) < maxAgeMs)) return 'the date is out of range';
    if (body && headers['x-content-sha256'] !== createHash('sha256').update(body).digest('base64'))
      return 'wrong digest';
    const value = (name: string) =>
      name === '(request-target)' ? `${method.toLowerCase()} ${url.pathname}${url.search}` : headers[name];
    const text = names.map((name) => `${name}: ${value(name)}`).join('\n');
    return verify('sha256', Buffer.from(text), key, Buffer.from(fields.signature, 'base64'))
      ? undefined
      : 'bad signature';
  }

  /** Whether a bearer token is one that OKE would take for this cluster. */
  acceptsOkeToken(token: string, clusterId: string) {
    const text = Buffer.from(token, 'base64url').toString();
    if (!URL.canParse(text)) return false;
    const url = new URL(text);
    const headers = { ...Object.fromEntries(url.searchParams), host: url.host };
    url.search = '';
    return url.pathname === `/cluster_request/${clusterId}` && !this.refusal('GET', url, headers, '', 240_000);
  }
}
