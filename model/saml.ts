import { X509Certificate } from 'node:crypto';
import { posix } from 'node:path';
import type { EnvFiles } from './env-files.js';
import { attempt, error, InputError, quote, warning, warningsOrThrow, type Problem } from './problem.js';
import { readCertificateFile, type Certificates } from './saml-certificate.js';
import { readMetadataFile } from './saml-metadata.js';
import type { Site } from './site.js';
import { nearest } from './spelling.js';
import type { SiteValues } from './values/merge.js';

export interface Saml {
  readonly signOnUrl: string;
  readonly entityId: string;
  /** The identity provider's public signing certificate, in PEM. It is written afresh, never copied from the file. */
  readonly certificate: string;
  /** How many other signing certificates the file offers. LogScale is given one. */
  readonly unusedCertificates: number;
  readonly autoCreateUsers: boolean;
}

const WARNING_DAYS = 30;
const DAY_MS = 86_400_000;

/** The site's identity provider. Beside `metadataFile`, the separate settings may choose but not contradict. */
export function samlOf({ values, locate }: SiteValues, files: EnvFiles): Saml | undefined {
  const settings = values.logscale.saml;
  if (!settings) return undefined;
  const problems: Problem[] = [];
  const refuse = (key: string, what: string, fix: string): void =>
    void problems.push(error(locate(`logscale.saml.${key}`), `logscale.saml.${key} ${what}.`, fix));

  function read<T>(
    key: 'certificateFile' | 'metadataFile',
    parse: (file: string, bytes: Uint8Array) => T,
  ): T | undefined {
    const path = settings?.[key];
    if (path === undefined) return undefined;
    const file = posix.join('env', path.replaceAll('\\', '/'));
    const bytes = files.get(file);
    if (bytes) return attempt(problems, () => parse(file, bytes));
    refuse(key, `is ${quote(path)}, which is not a file under env/`, whereToLook(path, files));
    return undefined;
  }

  const own = read('certificateFile', readCertificateFile);
  const provider = read('metadataFile', (file, bytes) => readMetadataFile(file, bytes, settings.entityId));
  for (const key of ['signOnUrl', 'entityId', 'certificateFile'] as const) {
    if (settings[key] === undefined && settings.metadataFile === undefined) {
      refuse(key, 'is missing', 'Set signOnUrl, entityId and certificateFile, or only metadataFile.');
    }
  }
  for (const key of ['signOnUrl', 'entityId'] as const) {
    if (provider && settings[key] !== undefined && settings[key] !== provider[key]) {
      refuse(key, `is ${quote(settings[key])}, but the metadata has ${quote(provider[key])}`, 'Keep one of the two.');
    }
  }
  if (provider && own && !isAmong(own[0], provider.certificates)) {
    const fix = 'Beside metadataFile it picks one of them. Remove it, or download the metadata again.';
    refuse('certificateFile', "is not one of the metadata's signing certificates", fix);
  }
  warningsOrThrow(problems);

  const { signOnUrl, entityId } = provider ?? settings;
  const certificates = own ?? provider?.certificates;
  if (!signOnUrl || !entityId || !certificates) throw new InputError(problems);
  return {
    signOnUrl,
    entityId,
    certificate: certificates[0].toString(),
    unusedCertificates: certificates.length - 1,
    autoCreateUsers: settings.autoCreateUsers,
  };
}

function isAmong(certificate: X509Certificate, others: Certificates): boolean {
  return others.some((other) => other.raw.equals(certificate.raw));
}

function whereToLook(path: string, files: EnvFiles): string {
  if (/^https?:\/\//i.test(path)) return 'Rendering uses no network. Download it into env/, and name that file.';
  const present = [...files.keys()].map((file) => posix.relative('env', file));
  const meant = present.find((file) => posix.basename(file) === posix.basename(path)) ?? nearest(path, present);
  return meant ? `The path starts from env/. Did you mean ${meant}?` : 'Put the file there; the path starts from env/.';
}

/** What to tell the user about the certificate. It needs a clock, so it is not part of rendering. */
export function samlProblems({ saml, values, locate }: Site, now: Date): Problem[] {
  const settings = values.logscale.saml;
  if (!saml || !settings) return [];
  const key = `logscale.saml.${settings.certificateFile ? 'certificateFile' : 'metadataFile'}`;
  const at = locate(key);
  const certificate = new X509Certificate(saml.certificate);
  const [start, end] = [new Date(certificate.validFrom), new Date(certificate.validTo)];
  const day = (date: Date): string => date.toISOString().slice(0, 10);
  const choose = 'Put the one that the provider signs with, alone, in logscale.saml.certificateFile.';
  const renew = saml.unusedCertificates > 0 ? choose : 'Get the new one from the identity provider.';

  const problems: Problem[] = [];
  if (end < now) {
    const message = `The certificate in ${key} expired on ${day(end)}, so logins may fail.`;
    problems.push(
      settings.allowExpired
        ? warning(at, message, renew)
        : error(at, message, `${renew} In an emergency, set logscale.saml.allowExpired: true.`),
    );
  } else if (end.getTime() - now.getTime() <= WARNING_DAYS * DAY_MS) {
    const message = `The certificate in ${key} expires on ${day(end)}.`;
    problems.push(warning(at, message, `${renew} From that day synth refuses it.`));
  } else if (start > now) {
    const message = `The certificate in ${key} is not valid until ${day(start)}.`;
    problems.push(warning(at, message, 'Merge this when the provider starts to sign with it.'));
  }
  if (saml.unusedCertificates > 0) {
    const first = `the first (SHA-256 ${certificate.fingerprint256.slice(0, 11)}…, valid until ${day(end)})`;
    const message = `${key} has ${saml.unusedCertificates + 1} signing certificates, and LogScale is given ${first}.`;
    problems.push(warning(at, message, choose));
  }
  return problems;
}

/** What to give the identity provider. Both sites of a pair answer to one name, so login survives a failover. */
export function samlUrls({ fqdn }: Site): { acs: string; metadata: string } {
  return { acs: `https://${fqdn}/api/v1/saml/acs`, metadata: `https://${fqdn}/api/v1/saml/metadata` };
}
