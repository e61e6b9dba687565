// How the function and the watcher prove who they are to OCI. Neither asks the instance metadata service.
import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { isAbsolute } from 'node:path';
import { jsonOf, textAt } from '../../model/json.js';
import { read } from './http.js';
import { countAt, type Connection } from './kubernetes.js';
import type { Credentials, SigningKey } from './signer.js';

/** Each is a path or the thing itself. The platform replaces the files, so they are read every time. */
export function resourcePrincipal(token: string, privateKey: string): Credentials {
  const content = async (source: string): Promise<string> => (isAbsolute(source) ? readFile(source, 'utf8') : source);
  return async () => ({
    id: `ST$${(await content(token)).trim()}`,
    privateKey: createPrivateKey(await content(privateKey)),
  });
}

interface Session {
  readonly key: SigningKey;
  readonly renewAt: number;
  readonly expiresAt: number;
}

/** OKE workload identity: the cluster exchanges a ServiceAccount's token for an OCI session. */
export function workloadIdentity(exchange: Connection): Credentials {
  let session: Session | undefined;
  let renewal: Promise<Session> | undefined;
  return async () => {
    if (session && Date.now() < session.renewAt) return session.key;
    renewal ??= openSession(exchange).finally(() => (renewal = undefined));
    try {
      session = await renewal;
    } catch (thrown) {
      if (!session || Date.now() >= session.expiresAt) throw thrown;
    }
    return session.key;
  };
}

async function openSession(exchange: Connection): Promise<Session> {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const reply = await read(async () => ({
    method: 'POST',
    url: new URL('/resourcePrincipalSessionTokens', exchange.server),
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ podKey: publicKey.export({ type: 'spki', format: 'pem' }) }),
    options: await exchange.options(),
  }));
  // JSON inside base64, inside quotes that the decoder skips.
  const id = textAt(fromBase64(reply.text), 'token');
  const expiresAt = countAt(fromBase64(id?.split('.')[1] ?? ''), 'exp') * 1000;
  if (!id || expiresAt === 0) throw new Error('OKE gave no session token. Workload identity needs an enhanced cluster');
  return { key: { id, privateKey }, renewAt: (Date.now() + expiresAt) / 2, expiresAt };
}

const fromBase64 = (text: string): unknown => jsonOf(Buffer.from(text, 'base64').toString());
