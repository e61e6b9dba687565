import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Api } from './api.js';
import { flags, writeKubeconfig, type Host } from './control-plane.js';
import { ref, secretData, type KubeObject, type Labels } from './objects.js';
import { freePort, isListening, mustRun } from './processes.js';
import type { Until } from './until.js';

export const argoNamespace = 'argocd';
export const skipReconcile = 'argocd.argoproj.io/skip-reconcile';
const refreshRequest = 'argocd.argoproj.io/refresh';
const pollSeconds = 30;
const selfHealSeconds = 5;

/** Starts Redis, the repo server and the controller, and returns Redis's port. `settings` is the data of argocd-cm. */
export async function startArgoCd(host: Host, api: Api, settings: Labels): Promise<number> {
  const { folder, tools, processes, until } = host;
  const metadata = { namespace: argoNamespace, labels: { 'app.kubernetes.io/part-of': 'argocd' } };
  const data = secretData({ 'server.secretkey': randomUUID() });
  await api.create(ref('Namespace', argoNamespace));
  await api.create({ kind: 'ConfigMap', metadata: { name: 'argocd-cm', ...metadata }, data: settings });
  await api.create({ kind: 'Secret', metadata: { name: 'argocd-secret', ...metadata }, data });
  // An installation gets this project from argocd-server, which the bed does not run.
  await api.create({
    ...ref('AppProject', 'default', argoNamespace),
    spec: {
      sourceRepos: ['*'],
      destinations: [{ server: '*', namespace: '*' }],
      clusterResourceWhitelist: [{ group: '*', kind: '*' }],
    },
  });

  const [redisPort, repoPort] = [await freePort(), await freePort()];
  const redis = `127.0.0.1:${redisPort}`;
  processes.start('redis', ['redis-server', '--bind', '127.0.0.1', '--port', `${redisPort}`, '--save', '']);

  const empty = join(folder, 'empty');
  mkdirSync(empty);
  const env = {
    ARGOCD_FAKE_IN_CLUSTER: 'true',
    ARGOCD_GPG_ENABLED: 'false',
    ARGOCD_TLS_DATA_PATH: empty,
    ARGOCD_SSH_DATA_PATH: empty,
    ARGOCD_PLUGINSOCKFILEPATH: empty,
    ARGOCD_ASK_PASS_SOCK: join(folder, 'ask-pass.sock'),
    ARGOCD_SYNC_WAVE_DELAY: '1',
    KUBECONFIG: writeKubeconfig(join(folder, 'argocd.kubeconfig'), api.credentials, 'argocd', argoNamespace),
  };
  const repoServer = flags({
    redis,
    address: '127.0.0.1',
    port: repoPort,
    'metrics-address': '127.0.0.1',
    'metrics-port': await freePort(),
    'disable-tls': true,
    'revision-cache-expiration': `${pollSeconds}s`,
  });
  processes.start('argocd-repo-server', [tools.argocd, ...repoServer], {
    ...env,
    ARGOCD_BINARY_NAME: 'argocd-repo-server',
  });
  await until('Redis and the repo server listen', async () => (await isListening(redisPort)) && isListening(repoPort));

  const metricsPort = await freePort();
  const controller = flags({
    redis,
    'repo-server': `127.0.0.1:${repoPort}`,
    'repo-server-plaintext': true,
    'metrics-port': metricsPort,
    'app-resync': pollSeconds,
    'app-resync-jitter': 0,
    'self-heal-backoff-cap-seconds': selfHealSeconds,
    'persist-resource-health': true,
    'redis-compress': 'none',
  });
  processes.start('argocd-application-controller', [tools.argocd, ...controller], {
    ...env,
    ARGOCD_BINARY_NAME: 'argocd-application-controller',
    HOSTNAME: 'argocd-application-controller-0',
  });
  await until('the application controller listens', () => isListening(metricsPort));
  return redisPort;
}

export class ArgoCd {
  constructor(
    private readonly api: Api,
    private readonly until: Until,
    private readonly redisPort: number,
  ) {}

  applications(): Promise<KubeObject[]> {
    return this.api.list('Application', argoNamespace);
  }

  application(name: string): Promise<KubeObject | undefined> {
    return this.api.get('Application', name, argoNamespace);
  }

  /** Presses Sync on each Application, and has it apply every object again, even those that it finds in step. */
  async syncAgain(...names: string[]): Promise<void> {
    const initiatedBy = { username: randomUUID() };
    for (const application of await this.select(names)) {
      const syncOptions = application.spec.syncPolicy.syncOptions.filter((option) => !/^ApplyOutOfSync/.test(option));
      await this.api.patch(application, { operation: { initiatedBy, sync: { prune: true, syncOptions } } });
    }
    await this.until('the syncs have succeeded', async () =>
      (await this.select(names)).every(
        ({ operation, status: { operationState: state } }) =>
          !operation && state?.operation.initiatedBy.username === initiatedBy.username && state.phase === 'Succeeded',
      ),
    );
  }

  /** The health that Argo CD's pages show for an object. The controller keeps that in Redis alone. */
  async healthShown(application: string, kind: string): Promise<{ status: string; message?: string } | undefined> {
    const redis = async (...command: string[]) =>
      (await mustRun(['redis-cli', '-p', `${this.redisPort}`, ...command], { cwd: '/' })).stdout.trim();
    const tree = await redis('get', await redis('keys', `app|resources-tree|${application}|*`));
    return JSON.parse(tree || '{}').nodes?.find((node) => node.kind === kind)?.health;
  }

  /** Looks at Git now and not at the next poll, as a webhook would make it. Returns once each has looked. */
  async refresh(...names: string[]): Promise<void> {
    for (const application of await this.select(names)) await this.annotate(application, refreshRequest, 'normal');
    await this.until('Argo CD has looked at Git', async () =>
      (await this.select(names)).every(({ metadata }) => !metadata.annotations?.[refreshRequest]),
    );
  }

  /** Refreshes, then waits until the named Applications (or all that are not paused) have finished syncing to it. */
  async synced(revision: string, ...names: string[]): Promise<void> {
    await this.refresh(...names);
    await this.until(`Argo CD has synced to ${revision.slice(0, 7)}`, async () => {
      const applications = await this.select(names);
      const enough = applications.length >= Math.max(names.length, 1);
      return enough && applications.every((application) => isSynced(application, revision));
    });
  }

  /** Makes the controller ignore these Applications, so that a test can choose which sees a commit first. */
  async pause(...names: string[]): Promise<void> {
    for (const name of names) await this.annotate(ref('Application', name, argoNamespace), skipReconcile, 'true');
    // The mark stops new work, but not a sync under way or a self-heal that is waiting out its back-off.
    let last = { versions: '', since: Date.now() };
    await this.until(`Argo CD has let go of ${names.join(', ')}`, async () => {
      const versions = (await this.select(names)).map(({ metadata }) => metadata.resourceVersion).join();
      if (versions !== last.versions) last = { versions, since: Date.now() };
      return Date.now() - last.since > (selfHealSeconds + 2) * 1000;
    });
  }

  async resume(...names: string[]): Promise<void> {
    for (const name of names) await this.annotate(ref('Application', name, argoNamespace), skipReconcile, null);
  }

  /** A line for each Application that is not both Synced and Healthy. */
  async troubles(): Promise<string[]> {
    return (await this.applications())
      .filter((application) => !isSynced(application) || application.status.health?.status !== 'Healthy')
      .map(({ metadata, status = {} }) => {
        const behind = (status.resources ?? [])
          .filter((resource) => resource.status !== 'Synced' || (resource.health?.status ?? 'Healthy') !== 'Healthy')
          .map((resource) => `${resource.kind}/${resource.name} ${resource.status} ${resource.health?.status ?? ''}`);
        const messages = [status.operationState, ...(status.conditions ?? [])].map((part) => part?.message);
        const facts = [status.sync?.status, status.health?.status, ...messages, ...behind];
        return `Application ${metadata.name}: ${facts.filter(Boolean).join('; ') || 'no status'}`;
      });
  }

  private async select(names: string[]): Promise<KubeObject[]> {
    return (await this.applications()).filter(({ metadata }) =>
      names.length > 0 ? names.includes(metadata.name) : !metadata.annotations?.[skipReconcile],
    );
  }

  private annotate(application: KubeObject, key: string, value: string | null): Promise<KubeObject> {
    return this.api.patch(application, { metadata: { annotations: { [key]: value } } });
  }
}

/** A child's verdict is stale from the moment that the root changes its ignore rule until it compares again. */
function isSynced({ spec, operation, status }: KubeObject, revision?: string): boolean {
  return (
    status?.sync?.status === 'Synced' &&
    (!revision || status.sync.revision === revision) &&
    isDeepStrictEqual(status.sync.comparedTo?.ignoreDifferences, spec.ignoreDifferences) &&
    !operation &&
    status.operationState?.phase !== 'Running' &&
    !status.conditions?.some((condition) => condition.type.endsWith('Error'))
  );
}
