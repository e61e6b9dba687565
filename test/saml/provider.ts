// A made-up identity provider.
import { makeCertificate } from '../support/certificate.js';

export function identity({ name = 'idp.example.com', issuer = name, from = '2020-01-01', until = '2120-01-01' } = {}) {
  return makeCertificate(name, new Date(from), new Date(until), issuer);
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
