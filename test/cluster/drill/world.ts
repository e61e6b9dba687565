// The example's pair: its project, a cluster for each site that a suite needs, and stand-ins for OCI and LogScale.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parse, stringify } from 'yaml';
import type { Report } from '../../../failover/status/checks.js';
import { liveFlags, startOci, startPeer, startWatcher } from '../../failover/stand-ins/index.js';
import { isReady, startBed } from '../bed/index.js';
import { Loops } from '../bed/loop.js';
import { logScale } from './logscale.js';
import { Project, type Values } from './project.js';
import { Site } from './site.js';
import { note } from './story.js';

export type SiteName = 'primary' | 'secondary';

export const HOLD_OFF_SECONDS = 10;

/** What every drill changes in the example, so as not to wait for minutes. */
const QUICK = {
  common: { 'failover.holdOffSeconds': HOLD_OFF_SECONDS, 'failover.cooldownSeconds': 0 },
  secondary: { 'failover.holdOffSeconds': undefined },
};

/** A site that is left out has no cluster. It answers as a healthy site does, and `status` cannot read it. */
export async function startWorld<Name extends SiteName>(names: Name[], values: Values = {}) {
  const bed = await startBed();
  const oci = await startOci();
  const answers = {
    primary: await startPeer({ address: '192.0.2.10' }),
    secondary: await startPeer({ address: '192.0.2.20' }),
  };
  const [project, ...clusters] = await Promise.all([
    Project.start(bed, {
      ...values,
      common: { ...QUICK.common, ...values.common },
      secondary: { ...QUICK.secondary, ...values.secondary },
    }),
    ...names.map((name) => bed.cluster(name)),
  ]);
  const sites = clusters.map((cluster) => new Site(cluster, project));
  const cutOff = new Set<string>();
  const loops = new Loops();
  for (const site of sites) {
    const pass = logScale(site, answers[site.name], oci, () => cutOff.has(site.name));
    loops.start(`LogScale at ${site.name}`, pass);
  }
  if (!sites.some(({ name }) => name === 'primary')) oci.putSnapshot('dr-primary-logscale-data');

  const kubeconfig = joinKubeconfigs(join(bed.folder, 'kubeconfig'), sites);
  const flags = liveFlags(kubeconfig, oci, {
    primary: { context: 'primary', peer: answers.primary },
    secondary: { context: 'secondary', peer: answers.secondary },
  });
  const watchers: Watcher[] = [];

  /**
   * Runs `status` until its checks that are not ok are exactly these, such as `{ 'secondary operator': 'fail' }`. The
   * clusters stand still meanwhile. It is asked again because a busy machine can outlast its four-second deadline.
   */
  async function status(args: string[], expected: Record<string, string>) {
    const command = ['status', ...args];
    for (let attempt = 1; ; attempt++) {
      const { code, stdout, stderr } = await project.repository.cli([...command, ...flags, '--format=json']);
      assert.ok(stdout, stderr);
      const report: Report = JSON.parse(stdout);
      const checks = report.checks.map((check) => ({ ...check, key: [check.site, check.id].join(' ').trim() }));
      const found = Object.fromEntries(checks.flatMap(({ key, result }) => (result === 'ok' ? [] : [[key, result]])));
      if (!isDeepStrictEqual(found, expected) && attempt < 5) continue;

      const table = checks.map(({ key, result, detail }) => `${key}: ${result}: ${detail}`).join('\n');
      assert.deepEqual(found, expected, `${command.join(' ')} should give ${JSON.stringify(expected)}:\n${table}`);
      assert.equal(code, Object.values(expected).every((result) => result === 'warn') ? 0 : 1);
      const findings = Object.entries(found).map(([key, result]) => `${key} (${result})`);
      note(`${command.join(' ')}: ${findings.join(', ') || 'ok'}`);
      const says = (key: string) => checks.find((check) => check.key === key)?.detail ?? `There is no check ${key}.`;
      return { serving: report.serving, says };
    }
  }

  return {
    ...(Object.fromEntries(sites.map((site) => [site.name, site])) as Record<Name, Site>),
    project,
    oci,
    status,

    /** Asserts what `status --require` makes of a precondition, and returns its reason. */
    async precondition(site: SiteName, id: string, result: 'ok' | 'fail' | 'unknown'): Promise<string> {
      const key = `${site} ${id}`;
      return (await status([site, '--require', id], result === 'ok' ? {} : { [key]: result })).says(key);
    },

    failOver: (site: SiteName, ...options: string[]) => project.run('failover', site, '--yes', ...options, ...flags),

    /** Runs the real watcher with the token of the pod that Argo CD made for it, and waits until it is armed. */
    async watcherOf({ name, cluster }: Site): Promise<Watcher> {
      const pod = await cluster.until('the watcher has a pod', async () =>
        (await cluster.api.list('Pod', 'logging')).find(
          (each) => each.spec.serviceAccountName === 'failover-watcher' && isReady(each),
        ),
      );
      const watcher = await startWatcher({
        kubeconfig: await cluster.kubeconfigOf(pod),
        oci,
        peer: answers[name === 'primary' ? 'secondary' : 'primary'],
        onLog: ({ reason, message }) => reason === 'listening' || note(`watcher: ${message}`),
      });
      watchers.push(watcher);
      await watcher.logged('peer-up', { timeoutMs: 180_000 });
      await cluster.until('the watcher can read all that it needs', watcher.ready);
      return watcher;
    },

    /** Takes a whole site off the network, until the returned function is called. */
    outage(name: SiteName): () => void {
      cutOff.add(name);
      answers[name].set('gone');
      const cluster = clusters.find((each) => each.name === name);
      const thaw = cluster?.freeze();
      note(`${name} is cut off`);
      return () => {
        thaw?.();
        cutOff.delete(name);
        if (!cluster) answers[name].set('up');
        note(`${name} is back`);
      };
    },

    async stop() {
      await Promise.all([...watchers.map((watcher) => watcher.stop()), loops.stop(), bed.stop()]);
      await Promise.all([oci, ...Object.values(answers)].map((server) => server.stop()));
    },
  };
}

export type World = Awaited<ReturnType<typeof startWorld<never>>>;
export type Watcher = Awaited<ReturnType<typeof startWatcher>>;

function joinKubeconfigs(file: string, sites: Site[]): string {
  const configs = sites.map(({ cluster }) => parse(readFileSync(cluster.kubeconfig, 'utf8')));
  const lists = ['clusters', 'users', 'contexts'].map((key) => [key, configs.flatMap((config) => config[key])]);
  writeFileSync(file, stringify({ apiVersion: 'v1', kind: 'Config', ...Object.fromEntries(lists) }), { mode: 0o600 });
  return file;
}
