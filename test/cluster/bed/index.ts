import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { constants, networkInterfaces, tmpdir } from 'node:os';
import { join } from 'node:path';
import { installTools } from '../tools/install.js';
import { startCluster, type Cluster, type ClusterOptions } from './cluster.js';
import { chooseCrds } from './crds.js';
import { createAuthority, type Authority } from './pki.js';
import { Repository } from './repository.js';

export type { Cluster, ClusterOptions, Repository };
export { History } from './history.js';
export { conditionOf, isReady, ref, secretData, textOf, type KubeObject } from './objects.js';

export interface Bed {
  /** Holds each cluster's logs. It is removed at exit unless the run failed. */
  readonly folder: string;
  /** Signs every certificate in the bed, and can issue one for a test's own server. */
  readonly authority: Authority;
  /** Starts an empty cluster with Argo CD, the CRDs and the stand-ins. Any number can run at once. */
  cluster(name: string, options?: ClusterOptions): Promise<Cluster>;
  repository(name: string): Promise<Repository>;
  stop(): Promise<void>;
}

export async function startBed(): Promise<Bed> {
  if (Object.keys(networkInterfaces()).join() !== 'lo') {
    throw new Error('The test bed runs only in a network namespace of its own. Start it with `npm run test:cluster`.');
  }
  const tools = installTools();
  const { crds, notice } = chooseCrds(tools.argocdCrds);
  console.log(notice);

  const folder = mkdtempSync(join(tmpdir(), 'logscale-dr-bed-'));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
  process.once('exit', (code) => {
    if (code === 1) console.error(`The bed's logs are in ${folder}.`);
    else rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  mkdirSync(join(folder, 'pki'));
  const authority = await createAuthority(join(folder, 'pki'));
  const clusters: Promise<Cluster>[] = [];
  return {
    folder,
    authority,
    cluster(name, options = {}) {
      const cluster = startCluster({ folder, tools, authority, crds }, name, options);
      clusters.push(cluster);
      return cluster;
    },
    repository: (name) => Repository.create(join(folder, `${name}.repository`)),
    async stop() {
      await Promise.allSettled(clusters.map(async (cluster) => (await cluster).stop()));
    },
  };
}
