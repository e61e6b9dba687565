import { clusterNames, NAMESPACES, SECRET_KEYS } from './names.js';
import type { Site } from './site.js';

/** Names in OCI Vault. Where a secret is a JSON object, its fields are in the comment. */
export const VAULT_SECRETS = {
  license: 'logscale-license',
  encryptionKey: 'logscale-storage-encryption-key',
  firstLogin: 'logscale-first-login',
  /** The fields of DNS_CREDENTIAL_KEYS. */
  dnsCredentials: 'logscale-dns-credentials',
  /** A Docker config.json, put in by the user. */
  imagePull: 'logscale-image-pull',
  /** accessKeyId, secretAccessKey. */
  storage: (clusterName: string): string => `${clusterName}-s3-credentials`,
  /** A Docker config.json for the site's own registry. */
  registry: (clusterName: string): string => `${clusterName}-registry`,
} as const;

/** The webhook wants every one of these, even an empty passphrase. */
export const DNS_CREDENTIAL_KEYS = ['tenancy', 'user', 'region', 'fingerprint', 'privateKey', 'privateKeyPassphrase'];
export const DNS_CREDENTIALS_SECRET = 'oci-dns-credentials';
export const REGISTRY_SECRET = 'failover-registry';
const DOCKER_CONFIG = 'kubernetes.io/dockerconfigjson';

export interface VaultSource {
  readonly secret: string;
  readonly property?: string;
}

/** A Kubernetes Secret that the snapshot does not carry. */
export interface SecretNeed {
  readonly name: string;
  readonly namespace: string;
  readonly purpose: string;
  readonly keys: readonly string[];
  readonly type?: string;
  /** Where each key is in Vault. Absent when the user makes the Secret. */
  readonly vault?: Readonly<Record<string, VaultSource>>;
  /** Who puts the value into Vault. */
  readonly filledBy: 'terraform' | 'user';
  /** Keys that are made by an External Secrets template over the fetched ones. */
  readonly template?: Readonly<Record<string, string>>;
  /** Losing it loses data. */
  readonly irreplaceable?: boolean;
}

export function secretsOf(site: Site): SecretNeed[] {
  const fromVault = [...vaultNeeds(site)].map((need) => ({
    ...need,
    keys: Object.keys({ ...need.vault, ...need.template }),
  }));
  const needs = site.values.secrets.source === 'vault' ? fromVault : fromVault.map(({ vault, ...need }) => need);
  const covered = new Set(needs.filter((need) => need.namespace === NAMESPACES.logscale).map((need) => need.name));
  return [...needs, ...userMade(site).filter((need) => !covered.has(need.name))];
}

function* vaultNeeds(site: Site): Generator<Omit<SecretNeed, 'keys'>> {
  const { secrets, failover } = site.values;
  const names = clusterNames(site.clusterName);
  const byTerraform = { namespace: NAMESPACES.logscale, filledBy: 'terraform' } as const;
  const byUser = { namespace: NAMESPACES.logscale, filledBy: 'user' } as const;
  const storage = VAULT_SECRETS.storage(site.clusterName);

  yield {
    ...byUser,
    name: names.licenseSecret,
    purpose: 'the LogScale licence',
    vault: { [SECRET_KEYS.license]: { secret: VAULT_SECRETS.license } },
  };
  yield {
    ...(secrets.encryptionKey === 'generated' ? byTerraform : byUser),
    name: names.encryptionSecret,
    purpose: 'the storage encryption key, the same on both sites',
    vault: { [SECRET_KEYS.encryption]: { secret: VAULT_SECRETS.encryptionKey } },
    irreplaceable: true,
  };
  yield {
    ...byTerraform,
    name: names.storageSecret,
    purpose: "a customer secret key that writes this site's buckets and reads its peer's",
    vault: {
      [SECRET_KEYS.accessKeyId]: { secret: storage, property: 'accessKeyId' },
      [SECRET_KEYS.secretAccessKey]: { secret: storage, property: 'secretAccessKey' },
    },
  };
  if (site.authentication === 'static') {
    yield {
      ...byTerraform,
      name: names.usersSecret,
      purpose: 'the first login, as admin:<password>',
      vault: { [SECRET_KEYS.users]: { secret: VAULT_SECRETS.firstLogin } },
      // A generated passphrase may hold the ":" or "," that LogScale splits this value on.
      template: { [SECRET_KEYS.users]: `admin:{{ .${SECRET_KEYS.users} | sha256sum | trunc 32 }}` },
    };
  }
  if (site.challenge === 'dns01') {
    yield {
      ...byTerraform,
      namespace: NAMESPACES.certificates,
      name: DNS_CREDENTIALS_SECRET,
      purpose: 'an API key that may edit TXT records in the zone',
      vault: Object.fromEntries(
        DNS_CREDENTIAL_KEYS.filter((key) => key !== 'region').map((key) => [
          key,
          { secret: VAULT_SECRETS.dnsCredentials, property: key },
        ]),
      ),
      // Both sites share the Vault secret, and its region may be the one that is down.
      template: { region: site.region },
    };
  }
  if (site.triggers.includes('watcher') && !failover.image) {
    yield {
      ...byTerraform,
      name: REGISTRY_SECRET,
      purpose: "pulls the watcher's image from this site's registry",
      type: DOCKER_CONFIG,
      vault: { '.dockerconfigjson': { secret: VAULT_SECRETS.registry(site.clusterName) } },
    };
  }
  if (secrets.imagePullSecret) {
    const vault = { '.dockerconfigjson': { secret: VAULT_SECRETS.imagePull } };
    for (const namespace of [NAMESPACES.logscale, NAMESPACES.ingress, NAMESPACES.certificates, NAMESPACES.disks]) {
      if (namespace === NAMESPACES.disks && !site.localDisks) continue;
      yield {
        ...byUser,
        namespace,
        name: secrets.imagePullSecret,
        purpose: 'pulls images',
        type: DOCKER_CONFIG,
        vault,
      };
    }
  }
  for (const [name, keys] of Object.entries(secrets.fromVault)) {
    const vault = Object.fromEntries(Object.entries(keys).map(([key, secret]) => [key, { secret }]));
    yield { ...byUser, name, purpose: 'listed in secrets.fromVault', vault };
  }
}

function userMade({ values }: Site): SecretNeed[] {
  const needs = new Map<string, { purpose: string; keys: Set<string> }>();
  const need = (name: string | undefined, purpose: string, ...keys: string[]): void => {
    if (!name) return;
    const entry = needs.get(name) ?? { purpose, keys: new Set() };
    for (const key of keys) entry.keys.add(key);
    needs.set(name, entry);
  };
  need(values.certificates.existingSecret, 'your own certificate', 'tls.crt', 'tls.key');
  need(values.kafka.trustStoreSecret, "your Kafka's CA", 'ca.p12', 'ca.password');
  for (const value of Object.values(values.logscale.env)) {
    if (typeof value !== 'string') need(value.secretKeyRef.name, 'named in logscale.env', value.secretKeyRef.key);
  }
  return [...needs].map(([name, { purpose, keys }]) => {
    return { name, namespace: NAMESPACES.logscale, purpose, keys: [...keys], filledBy: 'user' };
  });
}
