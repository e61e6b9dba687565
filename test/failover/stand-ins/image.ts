// Runs the real bundle, as the watcher or as the function, with every address pointed at loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parse } from 'yaml';
import { imageFiles } from '../../../failover/bundle.js';
import { folderWith, PRIVATE_KEY } from './identity.js';
import type { Oci } from './oci.js';
import type { Peer } from './peer.js';
import { until } from './server.js';

let image: string | undefined;
const base64 = (text: string) => Buffer.from(text).toString('base64');

export interface Surroundings {
  oci: Oci;
  peer: Peer;
  env?: Record<string, string | undefined>;
  /** Called with each line that it logs. */
  onLog?: (line: any) => void;
}

/** The Dockerfile's own command line, with nothing inherited from this process's environment. */
export function runImage(args: string[], { oci, peer, env, onLog }: Surroundings) {
  image ??= folderWith(imageFiles());
  const entrypoint: string[] = JSON.parse(
    /^ENTRYPOINT (.*)$/m.exec(readFileSync(join(image, 'Dockerfile'), 'utf8'))![1],
  );
  const child = spawn(
    process.execPath,
    [...entrypoint.slice(1).map((word) => word.replace('/function', image!)), ...args],
    {
      env: {
        LOGSCALE_DR_NAMESPACE: 'logging',
        LOGSCALE_DR_OCI_ENDPOINT: oci.url,
        LOGSCALE_DR_CONNECT_TO: `${peer.address}=127.0.0.1:${peer.port}`,
        LOGSCALE_DR_PEER_CA: base64(peer.ca),
        ...env,
      },
      stdio: ['ignore', 'pipe', 'pipe'],
    },
  );
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  const exited = once(child, 'close').then(([code]) => (process.off('exit', kill), code));
  const log: any[] = [];
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  createInterface({ input: child.stdout }).on('line', (text) => (log.push(JSON.parse(text)), onLog?.(log.at(-1))));
  const running = (what: string, holds: () => unknown, timeoutMs?: number) =>
    until(what, () => holds() || child.exitCode !== null, timeoutMs)
      .catch(() => undefined)
      .then(() => {
        if (!holds())
          throw new Error(`Never saw ${what}:\n${log.map((line) => JSON.stringify(line)).join('\n')}\n${stderr}`);
      });
  return {
    pid: child.pid!,
    log,
    exited,
    running,
    /** Waits for a line with this reason, after the first `from` lines. */
    async logged(reason: string, { from = 0, timeoutMs = 30_000 } = {}) {
      const find = () => log.slice(from).find((line) => line.reason === reason);
      await running(`the reason ${reason}`, find, timeoutMs);
      return find();
    },
    stop: (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited),
  };
}

/** `kubeconfig` is a file whose first cluster and first user, with a token, become the pod's ServiceAccount. */
export async function startWatcher({ kubeconfig, ...around }: Surroundings & { kubeconfig: string }) {
  const { clusters, users } = parse(readFileSync(kubeconfig, 'utf8'));
  const { server, 'certificate-authority': caFile, 'certificate-authority-data': caData } = clusters[0].cluster;
  const ca = caFile ? readFileSync(caFile, 'utf8') : Buffer.from(caData, 'base64').toString();
  const env = {
    KUBERNETES_SERVICE_HOST: new URL(server).hostname,
    KUBERNETES_SERVICE_PORT: new URL(server).port,
    LOGSCALE_DR_SERVICE_ACCOUNT_DIR: folderWith({ token: users[0].user.token, 'ca.crt': ca }),
    LOGSCALE_DR_TOKEN_ENDPOINT: around.oci.url,
    LOGSCALE_DR_LISTEN_HOST: '127.0.0.1',
    LOGSCALE_DR_LISTEN_PORT: '0',
    ...around.env,
  };
  const watcher = runImage(['watch'], { ...around, env });
  const url = `http://127.0.0.1:${(await watcher.logged('listening')).address.port}`;
  return { ...watcher, url, ready: async () => (await fetch(`${url}/readyz`)).ok };
}

export const FUNCTION_ENV = {
  LOGSCALE_DR_REGION: 'us-chicago-1',
  LOGSCALE_DR_CLUSTER_ID: 'ocid1.cluster.oc1.us-chicago-1.examplesecondary',
  LOGSCALE_DR_METRIC_COMPARTMENT_ID: 'ocid1.compartment.oc1..example',
  LOGSCALE_DR_LB_ALARM_ID: 'ocid1.alarm.oc1..balancer',
  LOGSCALE_DR_PEER_LB_ID: 'ocid1.loadbalancer.oc1..peer',
  LOGSCALE_DR_HEALTH_ALARM_ID: 'ocid1.alarm.oc1..health',
  LOGSCALE_DR_PEER_MONITOR_ID: 'ocid1.httpmonitor.oc1..peer',
};

/** Under the real FDK, which listens on a Unix socket. */
export async function startFunction({ api, ...around }: Surroundings & { api: { url: string; ca: string } }) {
  const folder = folderWith({ rpst: around.oci.identities.session(), 'private.pem': PRIVATE_KEY });
  const socketPath = join(folder, 's');
  const env = {
    ...FUNCTION_ENV,
    FN_FORMAT: 'http-stream',
    FN_LISTENER: `unix:${socketPath}`,
    OCI_RESOURCE_PRINCIPAL_RPST: join(folder, 'rpst'),
    OCI_RESOURCE_PRINCIPAL_PRIVATE_PEM: join(folder, 'private.pem'),
    LOGSCALE_DR_API_SERVER: api.url,
    LOGSCALE_DR_API_CA: base64(api.ca),
    ...around.env,
  };
  const fn = runImage([], { ...around, env });
  await fn.running('the socket', () => existsSync(socketPath));

  async function invoke(message: unknown, timeoutMs = 300_000) {
    const headers = { 'fn-deadline': new Date(Date.now() + timeoutMs).toISOString() };
    const outgoing = request({ socketPath, method: 'POST', path: '/call', headers, agent: false });
    outgoing.end(typeof message === 'string' ? message : JSON.stringify(message));
    const [incoming] = await once(outgoing, 'response');
    let text = '';
    for await (const chunk of incoming) text += chunk;
    return { status: incoming.statusCode, ...JSON.parse(text) };
  }
  return { ...fn, invoke, tokenFile: env.OCI_RESOURCE_PRINCIPAL_RPST };
}
