// The user's own access to OCI: an API key or a session, from the file that Oracle's tools share.
import { createPrivateKey } from 'node:crypto';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { error, InputError, quote, warningsOrThrow } from '../../model/problem.js';
import type { SigningKey } from './signer.js';
import { readUserFile } from './user-file.js';

type Profile = Map<string, { value: string; line: number }>;

export function defaultOciConfig(): string {
  return process.env.OCI_CLI_CONFIG_FILE ?? join(homedir(), '.oci', 'config');
}

export function loadOciKey(file: string, name: string): SigningKey {
  const profiles = parseProfiles(file, readUserFile(file, 'Run oci setup config, or give the file with --oci-config.'));
  const own = profiles.get(name);
  if (!own) {
    const known = [...profiles.keys()].join(', ') || 'none';
    throw new InputError([
      error({ file }, `There is no profile ${quote(name)}.`, `Choose one with --profile: ${known}.`),
    ]);
  }
  const profile: Profile = new Map([...(profiles.get('DEFAULT') ?? []), ...own]);
  const value = (key: string): string => profile.get(key)?.value ?? '';
  const contentOf = (key: string): string => {
    const path = resolve(dirname(file), value(key).replace(/^~(?=[/\\])/, homedir()));
    return readUserFile(path, `It is ${key} at ${file}:${profile.get(key)?.line}.`);
  };

  // A profile with a user of its own is an API key, even if DEFAULT is a session.
  const session = own.has('security_token_file') || (profile.has('security_token_file') && !own.has('user'));
  const identity = session ? ['security_token_file'] : ['tenancy', 'user', 'fingerprint'];
  warningsOrThrow(
    [...identity, 'key_file']
      .filter((key) => !value(key))
      .map((key) => error({ file }, `Profile ${name} has no ${key}.`, 'Add it, or run oci setup config.')),
  );

  const id = session ? `ST$${contentOf('security_token_file').trim()}` : identity.map(value).join('/');
  const key = contentOf('key_file').replace(/\r\n?/g, '\n');
  try {
    return { id, privateKey: createPrivateKey({ key, passphrase: value('pass_phrase') }) };
  } catch {
    const at = { file, line: profile.get('key_file')?.line };
    const fix = 'Point it at the private key in PEM form, and set pass_phrase if the key has one.';
    throw new InputError([error(at, 'key_file is not a private key that can be opened.', fix)]);
  }
}

function parseProfiles(file: string, text: string): Map<string, Profile> {
  const profiles = new Map<string, Profile>();
  let current: Profile | undefined;
  const problems = text.split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = index + 1;
    const [, heading] = /^\s*\[(.+?)\]/.exec(raw) ?? [];
    const [, key, value = ''] = /^\s*([\w-]+)\s*[=:](.*)$/.exec(raw) ?? [];
    if (heading) {
      current = profiles.get(heading.trim()) ?? new Map();
      profiles.set(heading.trim(), current);
    } else if (key && current) {
      current.set(key.toLowerCase(), { value: cleaned(key, value), line });
    } else if (!/^\s*([#;]|$)/.test(raw)) {
      return error({ file, line }, 'This line is not part of an OCI config.', 'Write [PROFILE], then key=value lines.');
    }
    return [];
  });
  warningsOrThrow(problems.slice(0, 3));
  return profiles;
}

/** The console's snippet ends key_file with a comment. A pass phrase may hold anything. */
function cleaned(key: string, value: string): string {
  return key === 'pass_phrase' ? value.trim() : value.replace(/\s+#.*/, '').trim();
}
