import assert from 'node:assert/strict';
import { test } from 'uvu';
import { formatProblem } from '../../model/problem.js';
import { samlProblems, samlUrls } from '../../model/saml.js';
import { pairWith, refusal } from '../support/env.js';
import { ENTITY_ID, identity, SIGN_ON_URL } from './provider.js';

const idp = identity();
const privatePem = idp.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
const privateDer = idp.privateKey.export({ type: 'pkcs8', format: 'der' });
const armour = (label: string, base64: string) => `-----BEGIN ${label}-----\n${base64}\n-----END ${label}-----\n`;

function sitesWith(file: string | Uint8Array, settings = {}) {
  const saml = { signOnUrl: SIGN_ON_URL, entityId: ENTITY_ID, certificateFile: 'idp.pem', ...settings };
  return pairWith({ common: { logscale: { saml } }, files: { 'env/idp.pem': file } }).sites;
}

const told = (file: string, now: string, settings = {}) =>
  samlProblems(sitesWith(file, settings)[0], new Date(now)).map(formatProblem).join('\n');

test('only the certificate is kept, however the file was saved and whatever else it holds', () => {
  const authority = identity({ name: 'ca.example.com' });
  const issued = identity({ issuer: 'ca.example.com' });
  const forms = [
    idp.pem.replaceAll('\n', '\r\n'),
    idp.pem.replaceAll('\n', ' '),
    idp.pem.replaceAll('\n', '\\n'),
    idp.pem.replace(/^/gm, '    '),
    `\ufeff${idp.pem}`,
    Buffer.from(`\ufeff${idp.pem}`, 'utf16le'),
    `Bag Attributes\n  note: hunter2\n${idp.pem}\ntrailing words`,
    idp.pem + idp.pem,
    armour('CERTIFICATE', Buffer.concat([idp.raw, privateDer]).toString('base64')),
  ];
  for (const form of forms) assert.equal(sitesWith(form)[0].saml.certificate, idp.pem);
  for (const chain of [issued.pem + authority.pem, authority.pem + issued.pem]) {
    assert.equal(sitesWith(chain)[0].saml.certificate, issued.pem);
    assert.equal(told(chain, '2030-01-01'), '');
  }
});

test('a private key is refused in every disguise, and never quoted', () => {
  const forms = [
    privatePem,
    idp.pem + privatePem,
    idp.privateKey.export({ type: 'sec1', format: 'pem' }),
    idp.privateKey.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: 'x' }),
    privateDer,
    privateDer.toString('base64'),
    armour('CERTIFICATE', privateDer.toString('base64')),
  ];
  for (const form of forms) {
    const message = refusal(() => sitesWith(form));
    assert.match(message, /^env\/idp\.pem(:\d+)?: This is a private key/);
    assert.doesNotMatch(message, /[A-Za-z0-9+/]{30}/);
  }
});

test('what is not a PEM certificate is refused with what it is', () => {
  const cases = [
    [idp.raw, /binary \(DER\).*\n.*openssl x509 -inform der/],
    [idp.base64, /bare Base64/],
    [idp.publicKey.export({ type: 'spki', format: 'pem' }), /bare public key/],
    [armour('CERTIFICATE REQUEST', 'AAAA'), /certificate request/],
    [armour('PKCS7', 'AAAA'), /openssl pkcs7/],
    [Buffer.from([0x30, 0x82, 0, 3, 2, 1, 3]), /PKCS #12/],
    ['<EntityDescriptor/>', /metadataFile/],
    ['\n', /empty/],
    ['paste it here', /no -----BEGIN CERTIFICATE----- line/],
    [`\n${idp.pem.slice(0, 200)}`, /idp\.pem:2: This certificate is cut short/],
    [armour('CERTIFICATE', idp.base64.slice(0, 200)), /idp\.pem:1: This certificate is damaged/],
  ] as const;
  for (const [file, reason] of cases) {
    assert.match(
      refusal(() => sitesWith(file)),
      reason,
    );
  }
});

test('every missing setting is named at once', () => {
  const message = refusal(() => sitesWith(idp.pem, { signOnUrl: undefined, entityId: undefined }));
  assert.match(message, /signOnUrl is missing[^]*entityId is missing/);
});

test('a path that misses suggests the file that is there', () => {
  for (const certificateFile of ['env/idp.pem', '../idp.pem', 'ipd.pem']) {
    const message = refusal(() => sitesWith(idp.pem, { certificateFile }));
    assert.match(message, /^env\/common\.yaml:\d+: .*not a file under env\/.*\n.*Did you mean idp\.pem\?/);
  }
});

test('expiry is silent, then a warning for 30 days, then an error', () => {
  const { pem } = identity({ from: '2029-01-01', until: '2030-01-31' });
  assert.match(told(pem, '2028-12-31'), /warning: .*not valid until 2029-01-01/);
  assert.equal(told(pem, '2029-12-31T23:59:59Z'), '');
  assert.match(told(pem, '2030-01-01'), /warning: .*expires on 2030-01-31/);
  assert.match(told(pem, '2030-01-31T00:00:01Z'), /^env\/common\.yaml:\d+: The certificate .* expired on 2030-01-31/);
  assert.match(told(pem, '2031-01-01', { allowExpired: true }), /warning: .*expired on 2030-01-31/);
});

test('a site without SAML has nothing to report', () => {
  assert.deepEqual(samlProblems(pairWith().sites[0], new Date()), []);
});

test('both sites give the provider the same URLs', () => {
  const urls = {
    acs: 'https://logscale-dr.example.com/api/v1/saml/acs',
    metadata: 'https://logscale-dr.example.com/api/v1/saml/metadata',
  };
  assert.deepEqual(sitesWith(idp.pem).map(samlUrls), [urls, urls]);
});

test.run();
