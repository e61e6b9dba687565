import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { mustRun } from './processes.js';

export interface KeyPair {
  readonly cert: string;
  readonly key: string;
  readonly certFile: string;
  readonly keyFile: string;
}

/** One throwaway authority signs everything in a bed: API servers, Ingresses and pods. */
export interface Authority extends KeyPair {
  issue(names: readonly string[]): Promise<KeyPair>;
}

export async function createAuthority(folder: string): Promise<Authority> {
  const root = await certify(folder, ['-subj', '/CN=test bed', '-addext', 'basicConstraints=critical,CA:TRUE']);
  return {
    ...root,
    issue: (names) =>
      certify(folder, [
        ...['-subj', '/CN=leaf', '-CA', root.certFile, '-CAkey', root.keyFile],
        ...['-addext', `subjectAltName=${names.map((name) => `${isIP(name) ? 'IP' : 'DNS'}:${name}`).join(',')}`],
      ]),
  };
}

async function certify(folder: string, options: string[]): Promise<KeyPair> {
  const stem = join(folder, randomUUID());
  const [certFile, keyFile] = [`${stem}.crt`, `${stem}.key`];
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const key = privateKey.export({ type: 'sec1', format: 'pem' }).toString();
  writeFileSync(keyFile, key, { mode: 0o600 });
  const request = ['openssl', 'req', '-x509', '-config', '/dev/null', '-days', '90', '-key', keyFile, '-out', certFile];
  await mustRun([...request, ...options], { cwd: folder });
  return { cert: readFileSync(certFile, 'utf8'), key, certFile, keyFile };
}
