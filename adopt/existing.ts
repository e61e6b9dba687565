// How an import fits with what `env/` already has.
import { siteInfraFile, type EnvFiles } from '../model/env-files.js';
import { textAt } from '../model/json.js';
import { attempt, error, warning, type Problem } from '../model/problem.js';
import { readLayer } from '../model/values/layer.js';
import type { Cluster } from './cluster.js';
import { Draft } from './draft.js';
import { isPromoted, isStandby } from './roles.js';

interface ExistingFile {
  readonly file: string;
  /** Absent for the shared file. */
  readonly site: string | undefined;
  readonly data: unknown;
}

export function existingValues(env: EnvFiles): ExistingFile[] {
  return [...env].flatMap(([file, bytes]) => {
    const match = /^env\/(?:common|([^/]+)\/values)\.ya?ml$/.exec(file);
    return match ? [{ file, site: match[1], data: attempt([], () => readLayer(file, bytes).data) }] : [];
  });
}

/** A site keeps the folder that it has. A new one is named after its workspace, or else its place in the pair. */
export function nameSites(clusters: readonly Cluster[], existing: readonly ExistingFile[]): Draft[] {
  const label = (text: string): string =>
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .slice(0, 40)
      .replace(/^-|-$/g, '');
  const place = (cluster: Cluster): string => (isStandby(cluster) || isPromoted(cluster) ? 'secondary' : 'primary');
  const folder = (cluster: Cluster): string | undefined =>
    existing.find(({ data }) => textAt(data, 'clusterName') === cluster.text('cluster_name'))?.site;
  const schemes: ((cluster: Cluster, index: number) => string)[] = [
    (cluster) => label(cluster.text('workspace_name')).replace(/^default$/, '') || place(cluster),
    place,
    (cluster) => label(cluster.text('cluster_name')),
    (_, index) => `site-${index + 1}`,
  ];
  const candidates = schemes.map((scheme) =>
    clusters.map((cluster, index) => new Draft(folder(cluster) ?? scheme(cluster, index), cluster)),
  );
  const drafts = candidates.find(([one, other]) => one?.name && other?.name !== '' && one.name !== other?.name) ?? [];
  for (const draft of drafts) draft.redirected.set('workspace_name', `env/${draft.name}/`);
  return drafts.sort((a, b) => a.name.localeCompare(b.name));
}

export function* inTheWay(
  existing: readonly ExistingFile[],
  drafts: readonly Draft[],
  force = false,
): Generator<Problem> {
  const names = drafts.map(({ name }) => name);
  for (const { file, site } of existing) {
    if (site && !names.includes(site)) {
      const fix = `Give its tfvars file too, or remove env/${site}. Nothing is deleted for you, even with --force.`;
      yield error({ file }, `This site is not in the import, which has ${names.join(' and ')}.`, fix);
    } else if (!force) {
      yield error(
        { file },
        'This file exists.',
        'Add --force to replace the values that tfvars has, and keep the rest.',
      );
    }
  }
}

/** Only a Vault that already holds the user's own key is safe to stay on. */
export function earlierSecretSource(existing: readonly ExistingFile[]): 'vault' | undefined {
  const says = (key: string, value: string): boolean => existing.some(({ data }) => textAt(data, key) === value);
  return says('secrets.encryptionKey', 'supplied') && !says('secrets.source', 'existing') ? 'vault' : undefined;
}

export function noteStaleInfra(draft: Draft, existing: readonly ExistingFile[], env: EnvFiles): void {
  const file = siteInfraFile(draft.name);
  const bytes = env.get(file);
  const before = textAt(existing.find(({ site }) => site === draft.name)?.data, 'clusterName');
  if (!bytes || (before === draft.text('clusterName') && !Buffer.from(bytes).includes('.example'))) return;
  const advice = 'Replace it: see "Infrastructure that is already built" in docs/adopting.md.';
  draft.problems.push(warning({ file }, 'This file is kept, but seems to describe another cluster.', advice));
}
