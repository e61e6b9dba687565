import type { EnvFiles } from '../model/env-files.js';
import { clusterNames, SECRET_KEYS } from '../model/names.js';
import { loadPair } from '../model/pair.js';
import { attempt, error, InputError, quote, warningsOrThrow, type Problem } from '../model/problem.js';
import { VAULT_SECRETS } from '../model/secrets.js';
import { FORMAT_VERSION } from '../model/values/schema.js';
import { Cluster } from './cluster.js';
import type { Draft, Gap } from './draft.js';
import { CERTIFICATE_FILE, mapEnvironment } from './environment.js';
import { earlierSecretSource, existingValues, inTheWay, nameSites, noteStaleInfra } from './existing.js';
import { mapFailover } from './failover.js';
import { mapAccount, mapCertificate, mapNetwork } from './platform.js';
import { mapHosts, mapIdentity, mapRecovery } from './roles.js';
import { readTfvars } from './tfvars.js';
import { valuesFiles } from './values-files.js';
import { MAPPED } from './variables.js';
import { mapSize, mapVersions, noteObstacles } from './workload.js';

export const SECRET_SOURCES = ['existing', 'vault'] as const;
export type SecretSource = (typeof SECRET_SOURCES)[number];

export interface ImportOptions {
  /** What the project has now. */
  readonly env: EnvFiles;
  /** What `init` writes. */
  readonly example?: EnvFiles;
  readonly force?: boolean;
  readonly secrets?: SecretSource;
  readonly repoUrl?: string;
}

export interface Imported {
  /** The values files to write, by their path from the project. */
  readonly files: ReadonlyMap<string, string>;
  readonly drafts: readonly Draft[];
  readonly secrets: SecretSource;
  readonly gaps: readonly Gap[];
  readonly kept: ReadonlyMap<string, unknown>;
  /** What `synth` will say of the values, beyond the gaps. */
  readonly findings: readonly Problem[];
}

/** One or two tfvars files, by name, as values files. It writes nothing, and throws every error at once. */
export async function importTfvars(inputs: ReadonlyMap<string, Uint8Array>, options: ImportOptions): Promise<Imported> {
  const { env } = options;
  const existing = existingValues(env);
  const clusters = await readClusters(inputs);
  const drafts = nameSites(clusters, existing);
  const secrets = options.secrets ?? earlierSecretSource(existing) ?? 'existing';
  const peerOf = (draft: Draft): Draft | undefined => drafts.find((other) => other !== draft);

  for (const draft of drafts) {
    mapProject(draft, secrets, options.repoUrl);
    mapIdentity(draft);
    mapAccount(draft, peerOf(draft));
    mapHosts(draft, peerOf(draft));
    mapNetwork(draft);
    mapCertificate(draft, peerOf(draft));
    mapVersions(draft);
    mapSize(draft);
    mapEnvironment(draft);
    noteObstacles(draft);
    listSecrets(draft);
    noteStaleInfra(draft, existing, env);
  }
  // These two read the peer's finished values.
  for (const draft of drafts) for (const step of [mapRecovery, mapFailover]) step(draft, peerOf(draft));
  warningsOrThrow([...drafts.flatMap(({ problems }) => problems), ...inTheWay(existing, drafts, options.force)]);

  const example = existingValues(options.example ?? new Map()).find(({ site }) => !site)?.data;
  const { files, kept } = valuesFiles(drafts, env, example);
  const gaps = drafts
    .flatMap((draft) => [...placeholderGaps(draft), ...draft.gaps])
    .filter(({ key }) => key !== 'logscale.saml.certificateFile' || !env.has(`env/${CERTIFICATE_FILE}`));
  if (!options.repoUrl && !kept.has('git.repoUrl')) {
    gaps.unshift({ key: 'git.repoUrl', at: undefined, cause: 'no tfvars file says where this repository is' });
  }
  return { files, drafts, secrets, gaps, kept, findings: tryOut(env, files, gaps) };
}

async function readClusters(inputs: ReadonlyMap<string, Uint8Array>): Promise<Cluster[]> {
  const problems: Problem[] = [];
  const clusters: Cluster[] = [];
  for (const [file, bytes] of inputs) {
    try {
      clusters.push(new Cluster(await readTfvars(file, bytes)));
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      problems.push(...thrown.problems);
    }
  }
  const [one, other] = clusters;
  if (one && other?.gives('cluster_name') && one.text('cluster_name') === other.text('cluster_name')) {
    const message = `cluster_name is ${quote(one.text('cluster_name'))}, as in ${one.tfvars.file}.`;
    problems.push(error(other.at('cluster_name'), message, 'Give one file for each cluster.'));
  }
  warningsOrThrow(problems);
  return clusters;
}

function mapProject(draft: Draft, secrets: SecretSource, repoUrl: string | undefined): void {
  draft.set('version', FORMAT_VERSION, { yields: true });
  if (repoUrl) draft.set('git.repoUrl', repoUrl);
  else draft.set('git.repoUrl', null, { comment: 'TODO: this repository, as Argo CD reaches it', yields: true });
  draft.set('secrets.source', secrets, { comment: 'existing | vault' });
  draft.set('secrets.encryptionKey', 'supplied', { comment: 'a new key would not open the existing data' });
}

function listSecrets(draft: Draft): void {
  const names = clusterNames(draft.text('clusterName') || 'CLUSTER');
  draft.secrets.unshift(
    {
      variable: 'logscale_license',
      secret: names.licenseSecret,
      key: SECRET_KEYS.license,
      inVault: VAULT_SECRETS.license,
    },
    {
      variable: 'existing_s3_encryption_key',
      secret: names.encryptionSecret,
      key: SECRET_KEYS.encryption,
      inVault: VAULT_SECRETS.encryptionKey,
    },
  );
}

function placeholderGaps({ cluster, skipped }: Draft): Gap[] {
  return [...cluster.placeholders]
    .filter(([name]) => !skipped.has(name))
    .map(([name, text]) => ({ key: MAPPED[name][0], at: cluster.at(name), cause: `${text} is a placeholder` }));
}

/** Loads the result as `synth` will. A blank stops the rules from running, so this try has none. */
function tryOut(env: EnvFiles, files: ReadonlyMap<string, string>, gaps: readonly Gap[]): Problem[] {
  const filled = [...files].map(([file, text]): [string, Uint8Array] => {
    return [file, Buffer.from(text.replace(/^ *\w+: +# TODO.*$/gm, ''))];
  });
  const problems: Problem[] = [];
  const loaded = attempt(problems, () => loadPair(new Map([...env, ...filled])));
  const mentions = gaps.map(({ key }) => {
    return key.startsWith('recoverFrom') ? 'recoverFrom ' : key.startsWith('oci.') ? key : `${key} is `;
  });
  const isGap = ({ message }: Problem): boolean => mentions.some((words) => message.includes(words));
  return [...problems, ...(loaded?.warnings ?? [])].filter((problem) => !isGap(problem));
}
