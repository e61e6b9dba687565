import { posix } from 'node:path';
import type { EnvFiles } from './env-files.js';
import { error, InputError, quote } from './problem.js';
import { decodeText } from './text.js';
import type { SiteValues } from './values/merge.js';

export interface Saml {
  readonly signOnUrl: string;
  readonly entityId: string;
  /** The identity provider's public signing certificate, in PEM. */
  readonly certificate: string;
  readonly autoCreateUsers: boolean;
}

export function samlOf({ values, locate }: SiteValues, files: EnvFiles): Saml | undefined {
  if (!values.logscale.saml) return undefined;
  const { signOnUrl, entityId, certificateFile, autoCreateUsers } = values.logscale.saml;
  if (!signOnUrl || !entityId || !certificateFile) {
    const fix = 'Set signOnUrl, entityId and certificateFile.';
    throw new InputError([error(locate('logscale.saml'), 'logscale.saml is incomplete.', fix)]);
  }
  const file = posix.join('env', certificateFile);
  const bytes = files.get(file);
  if (!bytes) {
    const message = `logscale.saml.certificateFile is ${quote(certificateFile)}, but there is no ${file}.`;
    throw new InputError([error(locate('logscale.saml.certificateFile'), message, 'Put the file under env/.')]);
  }
  return { signOnUrl, entityId, certificate: decodeText(file, bytes), autoCreateUsers };
}
