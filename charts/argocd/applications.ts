import { posix } from 'node:path';
import type { Chart } from 'cdk8s';
import { Application, type ApplicationSpecSource } from '../../imports/argoproj.io.js';
import type { Manifest } from '../../model/manifest.js';
import { NAMES, NAMESPACES } from '../../model/names.js';
import type { Site } from '../../model/site.js';
import type { Component } from '../component.js';
import { LAST_WAVE } from '../components.js';
import { inWave } from '../sync.js';
import { appProject, IN_CLUSTER } from './project.js';
import { UPSTREAM_WAVE, upstreamOf } from './upstream.js';

export const ROOT_FOLDER = 'argocd';

const SYNC_OPTIONS = [
  // Several CRDs are too large for the annotation that a client-side apply needs.
  'ServerSideApply=true',
  'SkipDryRunOnMissingResource=true',
  // A sync that rewrote the operator's Deployment from a stale cache could undo a failover.
  'ApplyOutOfSyncOnly=true',
  // Pruned in the foreground, a HumioCluster waits for its pods to go, while a running operator keeps remaking them.
  'PrunePropagationPolicy=background',
];

// Applications start together and wait for each other's CRDs and namespaces, so a sync retries until it works.
// `refresh` lets a later commit take the place of one that never will.
const RETRY = { limit: -1, refresh: true, backoff: { duration: '5s', factor: 2, maxDuration: '1m' } };

interface Settings extends Pick<Component, 'name' | 'namespace' | 'wave' | 'keep'> {
  readonly source: ApplicationSpecSource;
  readonly prune: boolean;
}

/** The project, the root Application that syncs this folder, and one Application for each component. */
export function argocd(
  chart: Chart,
  site: Site,
  components: readonly Component[],
  manifests: readonly Manifest[],
): void {
  const { repoUrl, revision, path } = site.values.git;
  const folder = (name: string): ApplicationSpecSource => {
    return { repoUrl, targetRevision: revision, path: posix.join(path, 'dist', site.name, name) };
  };
  const all: Settings[] = [
    {
      name: NAMES.project,
      namespace: site.values.argocd.namespace,
      source: folder(ROOT_FOLDER),
      prune: true,
      keep: true,
    },
    ...components.map((component) => ({ ...component, source: folder(component.name), prune: true })),
    // They hold CRDs, and pruning a CRD deletes every object of its kind.
    ...upstreamOf(site).map((upstream) => ({ ...upstream, wave: UPSTREAM_WAVE, prune: false, keep: true })),
  ];
  appProject(
    chart,
    site,
    all.map(({ source }) => source.repoUrl),
    manifests,
  );
  for (const settings of all) application(chart, site, settings);
}

function application(
  chart: Chart,
  site: Site,
  { name, namespace, wave = LAST_WAVE, keep, source, prune }: Settings,
): void {
  // Without this rule, self-heal scales a failed-over standby's operator back to 0 within seconds.
  const leaveReplicas = name === NAMES.operator && site.state.armed;
  const replicas = {
    group: 'apps',
    kind: 'Deployment',
    name,
    namespace: NAMESPACES.logscale,
    jsonPointers: ['/spec/replicas'],
  };
  new Application(chart, `application-${name}`, {
    metadata: {
      name,
      annotations: { ...inWave(wave), 'argocd.argoproj.io/compare-options': 'ServerSideDiff=true' },
      finalizers: keep ? undefined : ['resources-finalizer.argocd.argoproj.io/foreground'],
    },
    spec: {
      project: NAMES.project,
      source,
      destination: { server: IN_CLUSTER, namespace },
      ignoreDifferences: leaveReplicas ? [replicas] : undefined,
      syncPolicy: {
        automated: { prune, selfHeal: true },
        retry: RETRY,
        syncOptions: leaveReplicas ? [...SYNC_OPTIONS, 'RespectIgnoreDifferences=true'] : SYNC_OPTIONS,
      },
    },
  });
}
