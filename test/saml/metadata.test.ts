import assert from 'node:assert/strict';
import { test } from 'uvu';
import { samlProblems } from '../../model/saml.js';
import { pairWith, refusal } from '../support/env.js';
import { entity, ENTITY_ID, identity, key, SIGN_ON_URL } from './provider.js';

const [current, next, other] = [identity(), identity(), identity({ name: 'other.example.com' })];
const plain = entity(key(current));
const group = (...entities: string[]) =>
  `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata">${entities.join('')}</EntitiesDescriptor>`;
const serviceProvider = entity(key(other), 'https://sp.example.com').replaceAll('IDPSSO', 'SPSSO');

function siteWith(xml: string | Uint8Array, settings = {}) {
  const files = { 'env/idp.xml': xml, 'env/next.pem': next.pem };
  return pairWith({ common: { logscale: { saml: { metadataFile: 'idp.xml', ...settings } } }, files }).sites[0];
}

const refused = (xml: string, settings = {}) => refusal(() => siteWith(xml, settings));

test('metadata gives the three settings, in every form that providers write it', () => {
  const signed = `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Certificate>${other.base64}</X509Certificate></Signature>`;
  const alsoService = `<md:SPSSODescriptor>${key(other)}</md:SPSSODescriptor>`;
  const forms = {
    plain,
    'default namespaces': plain.replace(/(md|ds):|:(md|ds)/g, ''),
    'other prefixes': plain.replace(/\bmd\b/g, 'ns0'),
    'in a group, beside a service provider': group(serviceProvider, group(plain)),
    'signed, and with a second role': plain.replace('<md:IDPSSO', `${signed}${alsoService}<md:IDPSSO`),
    'an encryption key first': entity(key(other, 'use="encryption"') + key(current)),
    'a key with no use': entity(key(current, '')),
    'the same key twice': entity(key(current) + key(current, '')),
    'a wrapped certificate': entity(key({ base64: current.base64.replace(/.{64}/g, '$&&#13;\n   ') })),
    'an armoured certificate': entity(key({ base64: `<![CDATA[${current.pem}]]>` })),
    'blank lines first': `\n\n<?xml version="1.0"?>\n${plain}`,
    'UTF-16': Buffer.from(`\ufeff<?xml version="1.0" encoding="utf-16"?>${plain}`, 'utf16le'),
    'a declared code page': Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><!-- Århus -->${plain}`, 'latin1'),
  };
  for (const [name, xml] of Object.entries(forms)) {
    const { signOnUrl, entityId, certificate, unusedCertificates } = siteWith(xml).saml;
    assert.deepEqual(
      [signOnUrl, entityId, certificate, unusedCertificates],
      [SIGN_ON_URL, ENTITY_ID, current.pem, 0],
      name,
    );
  }
});

test('of several signing keys the first is used, with a warning, until certificateFile picks one', () => {
  const xml = entity(key(current) + key(next));
  assert.equal(siteWith(xml).saml.certificate, current.pem);
  assert.match(samlProblems(siteWith(xml), new Date('2030-01-01'))[0].message, /has 2 signing certificates/);
  const picked = siteWith(xml, { certificateFile: 'next.pem' });
  assert.equal(picked.saml.certificate, next.pem);
  assert.deepEqual(samlProblems(picked, new Date('2030-01-01')), []);
});

test('of several providers, entityId must pick one', () => {
  const xml = group(plain, entity(key(other), 'urn:example:other'));
  assert.match(refused(xml), /2 identity providers\.\n.*"urn:example:other"/);
  assert.match(refused(xml, { entityId: 'urn:example:third' }), /none is "urn:example:third"/);
  assert.equal(siteWith(xml, { entityId: 'urn:example:other' }).saml.certificate, other.pem);
});

test('a separate setting may not contradict the metadata', () => {
  const message = refused(plain, { signOnUrl: 'https://a.example.com', entityId: 'b', certificateFile: 'next.pem' });
  assert.match(message, /signOnUrl is "https:\/\/a\.example\.com", but the metadata has "https:\/\/idp/);
  assert.match(message, /entityId is "b", but the metadata has/);
  assert.match(message, /certificateFile is not one of the metadata's/);
});

test('a certificate in metadata expires like any other', () => {
  const site = siteWith(entity(key(identity({ until: '2021-01-01' }))));
  const [problem] = samlProblems(site, new Date('2030-01-01'));
  assert.equal(problem.severity, 'error');
  assert.match(problem.message, /metadataFile expired on 2021-01-01/);
});

test('metadata that cannot work is refused with the reason', () => {
  const privateKey = current.privateKey.export({ type: 'pkcs8', format: 'der' }).toString('base64');
  const cases = [
    [serviceProvider, /a service provider's metadata/],
    [plain.replace('SAML:2.0:protocol', 'SAML:1.1:protocol'), /no SAML 2.0 identity provider/],
    [plain.replace('HTTP-Redirect', 'SOAP'), /idp\.xml:2: .*HTTP-Redirect binding/],
    [plain.replace('https://idp.example.com/sso', 'http://idp.example.com/sso'), /idp\.xml:9: Location is "http:/],
    [entity(key(current), ''), /entityID is ""/],
    [entity(key(current, 'use="encryption"')), /no signing certificate/],
    [entity(key({ base64: 'AAAA' })), /idp\.xml:5: This certificate is damaged/],
    [entity(key({ base64: privateKey })), /This is a private key/],
    [`<!DOCTYPE x [<!ENTITY id "urn:example:entity">]>\n${entity(key(current), '&id;')}`, /has a DOCTYPE/],
    [plain.replace('</md:KeyDescriptor>', ''), /idp\.xml:\d+: This is not well-formed XML/],
    [plain.slice(0, 400), /not well-formed XML/],
    ['', /not well-formed XML/],
    ['<!DOCTYPE html><html><body>Sign in<br></body></html>', /a web page/],
    ['<Response/>', /not SAML 2.0 metadata: <Response>/],
    [current.pem, /a certificate, not metadata/],
  ] as const;
  for (const [xml, reason] of cases) assert.match(refused(xml), reason);
});

test("the provider's metadata URL is answered with what to do instead", () => {
  assert.match(refused(plain, { metadataFile: 'https://idp.example.com/idp.xml' }), /Download it into env\//);
});

test.run();
