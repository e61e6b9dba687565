import { secretsOf, VAULT_SECRETS } from '../secrets.js';
import { vaultSiteOf, type Pair, type Site } from '../site.js';

export interface VaultSecret {
  readonly filled_by: 'vault' | 'terraform' | 'user';
  /** Whether the site in the other region reads it, from a replica in its own Vault. */
  readonly replicated: boolean;
}

export function needsDnsKey(pair: Pair): boolean {
  return pair.sites.some((site) => site.challenge === 'dns01');
}

/**
 * The Vault secrets that a site may read in any role. A deleted secret holds its name for days, so none comes and
 * goes with a step. With `secrets.source: existing` they are where the user copies the values from.
 */
export function secretsReadBy(site: Site): string[] {
  const asked = secretsOf(site).flatMap((need) => Object.values(need.vault ?? {}).map(({ secret }) => secret));
  return [
    ...new Set([
      ...(site.values.secrets.encryptionKey === 'generated' ? [VAULT_SECRETS.encryptionKey] : []),
      VAULT_SECRETS.firstLogin,
      VAULT_SECRETS.storage(site.clusterName),
      VAULT_SECRETS.registry(site.clusterName),
      ...(site.challenge === 'dns01' ? [VAULT_SECRETS.dnsCredentials] : []),
      ...asked,
    ]),
  ].sort();
}

/** Every secret by name. All are written in the home site's Vault. */
export function vaultSecrets(pair: Pair): Record<string, VaultSecret> {
  const generated: string[] = [VAULT_SECRETS.firstLogin];
  if (pair.home.values.secrets.encryptionKey === 'generated') generated.push(VAULT_SECRETS.encryptionKey);
  const credentials = [
    ...pair.sites.flatMap(({ clusterName }) => [
      VAULT_SECRETS.storage(clusterName),
      VAULT_SECRETS.registry(clusterName),
    ]),
    ...(needsDnsKey(pair) ? [VAULT_SECRETS.dnsCredentials] : []),
  ];
  const readElsewhere = pair.sites.filter((site) => vaultSiteOf(pair, site) !== pair.home).flatMap(secretsReadBy);
  return Object.fromEntries(
    pair.sites.flatMap(secretsReadBy).map((name): [string, VaultSecret] => [
      name,
      {
        filled_by: generated.includes(name) ? 'vault' : credentials.includes(name) ? 'terraform' : 'user',
        replicated: readElsewhere.includes(name),
      },
    ]),
  );
}
