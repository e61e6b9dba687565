import { createRequire } from 'node:module';
import type * as Xml from '@xmldom/xmldom';
import { valueAt } from './json.js';
import { error, InputError, quote, reasonOf, type Location } from './problem.js';
import { certificateFromBase64, refusePrivateKey, signingCertificates, type Certificates } from './saml-certificate.js';
import { decodeText } from './text.js';
import { SHAPES, type Shape } from './values/fields.js';

export interface Provider {
  readonly entityId: string;
  readonly signOnUrl: string;
  readonly certificates: Certificates;
}

const METADATA = 'urn:oasis:names:tc:SAML:2.0:metadata';
const SIGNATURE = 'http://www.w3.org/2000/09/xmldsig#';
const PROTOCOL = 'urn:oasis:names:tc:SAML:2.0:protocol';
const REDIRECT = 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect';
const DOWNLOAD = "Download the identity provider's SAML 2.0 metadata again, and save it as it comes.";

/** The identity provider that a metadata file describes. `entityId` picks one of several. */
export function readMetadataFile(file: string, bytes: Uint8Array, entityId: string | undefined): Provider {
  const at = (element: Xml.Element): Location => ({ file, line: element.lineNumber });
  const refusal = (element: Xml.Element, message: string, fix = DOWNLOAD): InputError =>
    new InputError([error(at(element), message, fix)]);
  const checked = (element: Xml.Element, name: string, { pattern = '', expected }: Shape): string => {
    const value = attribute(element, name);
    if (new RegExp(pattern).test(value)) return value;
    throw refusal(element, `${name} is ${quote(value)}.`, `It must be ${expected}. Correct it at the provider.`);
  };

  const root = parseXml(file, bytes);
  const entities = entitiesIn(root);
  if (entities.length === 0) {
    throw refusal(root, `This is not SAML 2.0 metadata: <${root.tagName}> has no EntityDescriptor of ${METADATA}.`);
  }
  const providers = entities.flatMap((entity) => {
    const role = children(entity, 'IDPSSODescriptor').find(speaksSaml2);
    return role ? [{ entity, role, id: attribute(entity, 'entityID') }] : [];
  });
  if (providers.length === 0) {
    const ofService = entities.some((entity) => children(entity, 'SPSSODescriptor').length > 0);
    const what = ofService ? "a service provider's metadata, such as LogScale's own" : 'metadata';
    throw refusal(root, `This is ${what}, with no SAML 2.0 identity provider in it.`);
  }
  const chosen = providers.length === 1 ? providers[0] : providers.find(({ id }) => id === entityId);
  if (!chosen) {
    const examples = providers.slice(0, 5).map(({ id }) => quote(id));
    const which = entityId === undefined ? '' : `, and none is ${quote(entityId)}`;
    const fix = `Pick one with logscale.saml.entityId, such as ${examples.join(' or ')}.`;
    throw refusal(root, `This describes ${providers.length} identity providers${which}.`, fix);
  }

  const { entity, role } = chosen;
  const signOn = children(role, 'SingleSignOnService').find((service) => attribute(service, 'Binding') === REDIRECT);
  if (!signOn) {
    const fix = 'LogScale starts a login in no other way. Turn that binding on at the provider.';
    throw refusal(role, 'The provider has no SingleSignOnService with the HTTP-Redirect binding.', fix);
  }
  // A key with no stated use serves both to sign and to encrypt.
  const certificates = signingCertificates(
    children(role, 'KeyDescriptor')
      .filter((key) => attribute(key, 'use') !== 'encryption')
      .flatMap((key) => [...key.getElementsByTagNameNS(SIGNATURE, 'X509Certificate')])
      .map((element) => certificateFromBase64(at(element), withoutArmour(element.textContent ?? ''))),
  );
  if (!certificates) throw refusal(role, 'The provider lists no signing certificate.');
  return {
    entityId: checked(entity, 'entityID', SHAPES.line),
    signOnUrl: checked(signOn, 'Location', SHAPES.https),
    certificates,
  };
}

function entitiesIn(root: Xml.Element): Xml.Element[] {
  if (root.namespaceURI === METADATA && root.localName === 'EntityDescriptor') return [root];
  return [...root.getElementsByTagNameNS(METADATA, 'EntityDescriptor')];
}

function children(parent: Xml.Element, name: string): Xml.Element[] {
  return [...parent.children].filter((child) => child.namespaceURI === METADATA && child.localName === name);
}

function attribute(element: Xml.Element, name: string): string {
  return element.getAttribute(name)?.trim() ?? '';
}

function speaksSaml2(role: Xml.Element): boolean {
  return (attribute(role, 'protocolSupportEnumeration') || PROTOCOL).split(/\s+/).includes(PROTOCOL);
}

function withoutArmour(text: string): string {
  return text.replace(/-----(BEGIN|END) CERTIFICATE-----/g, '');
}

function parseXml(file: string, bytes: Uint8Array): Xml.Element {
  const refusal = (line: number | undefined, message: string, fix = DOWNLOAD): InputError =>
    new InputError([error({ file, line }, message, fix)]);
  const written = decodeText(file, fromDeclaredEncoding(bytes));
  refusePrivateKey(file, written);
  // Nothing may stand before an XML declaration, but a pasted file often has blank lines there.
  const text = written.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1');
  if (/^\s*-----BEGIN CERTIFICATE/.test(text)) {
    throw refusal(undefined, 'This is a certificate, not metadata.', 'Name it in logscale.saml.certificateFile.');
  }
  if (/^\s*<(!doctype )?html/i.test(text)) throw refusal(undefined, 'This is a web page, perhaps a login form.');

  // Loaded here, so that a project with no metadata file does not pay for it at start-up.
  const load: (name: '@xmldom/xmldom') => typeof Xml = createRequire(import.meta.url);
  const faults: { cause: string; line: unknown }[] = [];
  const parser = new (load('@xmldom/xmldom').DOMParser)({
    onError: (_, cause, context) => void faults.push({ cause, line: valueAt(context, 'locator.lineNumber') }),
  });
  let document: Xml.Document | undefined;
  try {
    document = parser.parseFromString(text, 'text/xml');
  } catch (thrown) {
    faults.push({ cause: reasonOf(thrown), line: undefined });
  }
  if (document?.doctype) {
    const fix = 'Its entities could change what the file says, and SAML needs none. Remove it.';
    throw refusal(document.doctype.lineNumber, 'The metadata has a DOCTYPE.', fix);
  }
  const [fault] = faults;
  if (!fault && document?.documentElement) return document.documentElement;
  const line = typeof fault?.line === 'number' && fault.line > 0 ? fault.line : undefined;
  throw refusal(line, `This is not well-formed XML: ${quote(fault?.cause)}.`);
}

/** XML may name a legacy code page in its first line. */
function fromDeclaredEncoding(bytes: Uint8Array): Uint8Array {
  const head = Buffer.from(bytes.subarray(0, 100)).toString('latin1');
  const declared = /^<\?xml[^>]*encoding=["'](iso-8859-(?:[1-8]|15)|windows-125[0-8])["']/i.exec(head)?.[1];
  return declared ? Buffer.from(new TextDecoder(declared).decode(bytes)) : bytes;
}
