// A made-up identity provider. Its keys are generated on each run, so that none is ever committed.
import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';

function der(tag: number, ...parts: Uint8Array[]) {
  const body = Buffer.concat(parts);
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const sequence = (...parts: Uint8Array[]) => der(0x30, ...parts);
const oid = (hex: string) => der(0x06, Buffer.from(hex, 'hex'));
const commonName = (name: string) => sequence(der(0x31, sequence(oid('550403'), der(0x0c, Buffer.from(name)))));
const midnight = (day: string) => der(0x18, Buffer.from(`${day.replaceAll('-', '')}000000Z`));
const ECDSA_SHA256 = sequence(oid('2a8648ce3d040302'));

/** Node reads certificates but cannot make one. */
export function identity({ name = 'idp.example.com', issuer = name, from = '2020-01-01', until = '2120-01-01' } = {}) {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const body = sequence(
    der(0x02, Buffer.from([1])),
    ECDSA_SHA256,
    commonName(issuer),
    sequence(midnight(from), midnight(until)),
    commonName(name),
    publicKey.export({ type: 'spki', format: 'der' }),
  );
  const raw = sequence(body, ECDSA_SHA256, der(0x03, Buffer.from([0]), sign('sha256', body, privateKey)));
  return { privateKey, publicKey, raw, base64: raw.toString('base64'), pem: new X509Certificate(raw).toString() };
}

export const ENTITY_ID = 'https://idp.example.com/entity';
export const SIGN_ON_URL = 'https://idp.example.com/sso?tenant=1&app=logscale';

export const key = ({ base64 }: { base64: string }, use = 'use="signing"') => `
    <md:KeyDescriptor ${use}>
      <ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#">
        <ds:X509Data><ds:X509Certificate>${base64}</ds:X509Certificate></ds:X509Data>
      </ds:KeyInfo>
    </md:KeyDescriptor>`;

export const entity = (keys: string, id = ENTITY_ID) =>
  `<md:EntityDescriptor xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata" entityID="${id}">
  <md:IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">${keys}
    <md:SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="https://idp.example.com/post"/>
    <md:SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect" Location="${SIGN_ON_URL.replace('&', '&amp;')}"/>
  </md:IDPSSODescriptor>
</md:EntityDescriptor>
`;
