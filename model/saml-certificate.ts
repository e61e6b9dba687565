import { createPrivateKey, X509Certificate } from 'node:crypto';
import { error, InputError, type Location } from './problem.js';
import { decodeText, MAX_FILE_BYTES } from './text.js';

/** The first is the one to use. */
export type Certificates = readonly [X509Certificate, ...X509Certificate[]];

const DOWNLOAD = 'Download the signing certificate from the identity provider again, as PEM or Base64.';

/** What people are given in place of a certificate, by PEM label. */
const LOOKALIKES: readonly (readonly [RegExp, string, string])[] = [
  [/BEGIN (NEW )?CERTIFICATE REQUEST/, 'a certificate request', DOWNLOAD],
  [/BEGIN (RSA )?PUBLIC KEY/, 'a bare public key', DOWNLOAD],
  [/BEGIN PKCS7/, 'a PKCS #7 bundle', 'Convert it with: openssl pkcs7 -print_certs -in FILE -out idp.pem'],
  [/^\s*</, 'XML or HTML', "If it is the provider's metadata, name it in logscale.saml.metadataFile instead."],
];

/** The signing certificates in a PEM file. Errors never quote the file, since it may hold a key. */
export function readCertificateFile(file: string, bytes: Uint8Array): Certificates {
  const notPem = (what: string, fix: string): InputError =>
    new InputError([error({ file }, `This is not a PEM certificate: it is ${what}.`, fix)]);

  // DER starts with a SEQUENCE whose length takes more than one byte, as no text does.
  if (bytes[0] === 0x30 && (bytes[1] ?? 0) >= 0x80 && bytes.length <= MAX_FILE_BYTES) {
    if (isPrivateKey(bytes)) throw privateKeyError({ file });
    throw parse(bytes)
      ? notPem('in binary (DER) form', 'Convert it with: openssl x509 -inform der -in FILE -out idp.pem')
      : notPem('binary, perhaps a PKCS #12 key store', `Keep a key store out of Git. ${DOWNLOAD}`);
  }
  const text = decodeText(file, bytes);
  refusePrivateKey(file, text);
  const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)(-----END CERTIFICATE-----)?/g)];
  const found = signingCertificates(
    blocks.map(({ 1: body = '', 2: end, index }) => {
      const at = { file, line: lineAt(text, index) };
      if (end) return certificateFromBase64(at, body);
      throw new InputError([error(at, 'This certificate is cut short: it has no END CERTIFICATE line.', DOWNLOAD)]);
    }),
  );
  if (found) return found;

  const der = Buffer.from(text, 'base64');
  if (isPrivateKey(der)) throw privateKeyError({ file });
  const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(text));
  if (lookalike) throw notPem(lookalike[1], lookalike[2]);
  if (text.trim() === '') throw notPem('empty', DOWNLOAD);
  throw parse(der)
    ? notPem('bare Base64', 'Put -----BEGIN CERTIFICATE----- above it and -----END CERTIFICATE----- below.')
    : notPem('text with no -----BEGIN CERTIFICATE----- line', DOWNLOAD);
}

/** Everything under `env/` is committed, so a key beside a good certificate is refused too. */
export function refusePrivateKey(file: string, text: string): void {
  const start = text.search(/BEGIN [A-Z0-9 ]{0,20}PRIVATE KEY|PuTTY-User-Key-File/);
  if (start >= 0) throw privateKeyError({ file, line: lineAt(text, start) });
}

export function certificateFromBase64(at: Location, base64: string): X509Certificate {
  // A certificate copied out of JSON has its line breaks spelt out.
  const der = Buffer.from(base64.replace(/\\[rn]/g, ''), 'base64');
  const certificate = parse(der);
  if (certificate) return certificate;
  if (isPrivateKey(der)) throw privateKeyError(at);
  throw new InputError([error(at, 'This certificate is damaged: it does not decode as X.509.', DOWNLOAD)]);
}

/** Drops repeats, and the authorities of a chain, which sign certificates and not logins. */
export function signingCertificates(all: readonly X509Certificate[]): Certificates | undefined {
  const distinct = [...new Map(all.map((one) => [one.fingerprint256, one])).values()];
  const issued = (issuer: X509Certificate, other: X509Certificate): boolean =>
    other.issuer === issuer.subject && other.subject !== issuer.subject;
  const [first, ...rest] = distinct.filter((one) => !distinct.some((other) => issued(one, other)));
  return first && [first, ...rest];
}

function privateKeyError(at: Location): InputError {
  const fix = 'LogScale needs only the public certificate. Take the key out of env/; if it was pushed, replace it.';
  return new InputError([error(at, 'This is a private key, and would be committed.', fix)]);
}

function parse(der: Uint8Array): X509Certificate | undefined {
  try {
    return new X509Certificate(der);
  } catch {
    return undefined;
  }
}

function isPrivateKey(der: Uint8Array): boolean {
  return (['pkcs8', 'pkcs1', 'sec1'] as const).some((type) => {
    try {
      return createPrivateKey({ key: Buffer.from(der), format: 'der', type }).type === 'private';
    } catch {
      return false;
    }
  });
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
