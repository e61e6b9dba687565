import { error, quote, type Problem } from '../problem.js';
import type { Pair, Site } from '../site.js';

const SECRET_NAME =
  /(^|_)(PASSWORD|PASSPHRASE|SECRET|TOKEN|(SECRET|ACCESS|ENCRYPTION|PRIVATE|API|LICENSE)_?KEY|JAAS_CONFIG|STATIC_USERS)$/i;
const SECRET_TEXT = /PRIVATE KEY-----|^https?:\/\/[^/\s:@]+:[^/\s@]+@/;

/** Whether a variable's literal value should be in a Secret. */
export function looksSecret(name: string, value: string): boolean {
  return SECRET_TEXT.test(value) || (SECRET_NAME.test(name) && !/^(true|false|)$/.test(value));
}

/** These messages never quote the value, since it may be a secret. */
export function* secretRules({ values, locate }: Site, pair: Pair): Generator<Problem> {
  for (const [name, value] of Object.entries(values.logscale.env)) {
    if (typeof value !== 'string' || !looksSecret(name, value)) continue;
    const fix = 'Put it in a Secret and write { secretKeyRef: { name, key } }. secrets.fromVault can make that Secret.';
    yield error(
      locate(`logscale.env.${name}`),
      `logscale.env.${name} looks like a secret, and would be committed.`,
      fix,
    );
  }
  if (/^https?:\/\/[^/]*@|^ssh:\/\/[^/]*:[^/]*@/.test(values.git.repoUrl)) {
    const fix = 'Remove the part before the "@", and give Argo CD a repository Secret instead.';
    yield error(locate('git.repoUrl'), 'git.repoUrl holds credentials, and would be committed.', fix);
  }

  const { homeSite, source, fromVault } = values.secrets;
  if (homeSite && !pair.sites.some((site) => site.name === homeSite)) {
    const message = `secrets.homeSite is ${quote(homeSite)}, which is not a site under env/.`;
    yield error(locate('secrets.homeSite'), message, `Use ${pair.sites.map((site) => site.name).join(' or ')}.`);
  }
  for (const [name, keys] of Object.entries(fromVault)) {
    const key = `secrets.fromVault.${name}`;
    if (source !== 'vault')
      yield error(locate(key), `${key} needs secrets.source: vault.`, 'Make the Secret yourself, and remove this.');
    if (Object.keys(keys).length === 0)
      yield error(locate(key), `${key} has no keys.`, 'Write { key: name-in-vault }.');
  }
}
