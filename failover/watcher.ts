// The watcher: a pod in the standby cluster that asks the peer's LogScale every few seconds, and runs the engine.
import { createServer } from 'node:http';
import { isIPv6 } from 'node:net';
import { WATCHER_PORT } from '../model/failover-settings.js';
import { serviceAccountConnection } from './clients/kubernetes.js';
import { livePorts } from './clients/ports.js';
import { workloadIdentity } from './clients/principals.js';
import { unreadable } from './engine/decision.js';
import { createEngine, failure, readFacts } from './engine/engine.js';
import type { Ports } from './engine/ports.js';
import { portFrom, probeOptionsFrom, required, type Environment } from './environment.js';
import { jsonReporter, logLine } from './log.js';
import { respond, type Health } from './watcher-health.js';

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';
/** Where OKE exchanges a ServiceAccount's token, on the API server's address. */
const WORKLOAD_IDENTITY_PORT = 12_250;
const REHEARSE_MS = { ready: 60_000, unready: 5000 };

export async function watch(env: Environment): Promise<void> {
  const setting = required(env, ['KUBERNETES_SERVICE_HOST', 'KUBERNETES_SERVICE_PORT', 'LOGSCALE_DR_NAMESPACE']);
  const address = setting('KUBERNETES_SERVICE_HOST');
  const host = isIPv6(address) ? `[${address}]` : address;
  const account = env.LOGSCALE_DR_SERVICE_ACCOUNT_DIR ?? SERVICE_ACCOUNT;
  const exchange = env.LOGSCALE_DR_TOKEN_ENDPOINT ?? `https://${host}:${WORKLOAD_IDENTITY_PORT}`;
  const access = {
    connection: serviceAccountConnection(`https://${host}:${setting('KUBERNETES_SERVICE_PORT')}`, account),
    namespace: setting('LOGSCALE_DR_NAMESPACE'),
    cloud: {
      credentials: workloadIdentity(serviceAccountConnection(exchange, account)),
      endpoint: env.LOGSCALE_DR_OCI_ENDPOINT,
    },
    probing: probeOptionsFrom(env),
  };
  const ports = livePorts(access, jsonReporter('watcher'));
  const engine = createEngine(ports, { trigger: 'watcher' });
  const health: Health = { steppedAt: Date.now(), faults: ['Starting.'], last: undefined, decisions: new Map() };

  const server = createServer((request, response) => {
    const { status, body } = respond(request.url ?? '', health, engine.memory(), Date.now());
    response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4' }).end(body);
  });
  const port = portFrom(env, 'LOGSCALE_DR_LISTEN_PORT', WATCHER_PORT);
  await new Promise<void>((resolve, reject) =>
    server.on('error', reject).listen(port, env.LOGSCALE_DR_LISTEN_HOST, resolve),
  );
  logLine({ level: 'info', reason: 'listening', message: 'Serving health and metrics.', address: server.address() });

  await Promise.all([
    rehearseForever(ports, health),
    engine.run((decision) => {
      health.steppedAt = Date.now();
      health.last = decision.reason;
      health.decisions.set(decision.reason, (health.decisions.get(decision.reason) ?? 0) + 1);
      return false;
    }),
  ]);
}

/** Makes every read that a failover would, so that a missing permission shows on a quiet day. */
async function rehearseForever(ports: Ports, health: Health): Promise<never> {
  for (;;) {
    const faults = await rehearse(ports).catch((thrown: unknown) => [failure(thrown).message]);
    if (faults.join() !== health.faults.join()) {
      const ready = { level: 'info', reason: 'ready', message: 'Everything that a failover needs can be read.' };
      logLine(faults.length === 0 ? ready : { level: 'error', reason: 'not-ready', message: faults.join(' ') });
    }
    health.faults = faults;
    await ports.clock.sleep(faults.length === 0 ? REHEARSE_MS.ready : REHEARSE_MS.unready);
  }
}

async function rehearse(ports: Ports): Promise<string[]> {
  const settings = await ports.settings();
  if (!settings) return ['This cluster has no failover settings.'];
  const facts = ['policy', 'snapshotAt', 'bucketEmpty', 'ingressReady', 'certificateReady', 'tlsUid'] as const;
  const [readings, connected] = await Promise.all([
    readFacts(ports, settings, facts),
    ports.witness(settings),
    ports.progress(settings),
    ports.operator(settings),
    ports.pods(settings),
  ]);
  const cutOff = `Cannot reach OCI in ${settings.witnessRegions.join(' or ')}, so a silent peer would prove nothing.`;
  return [...unreadable(readings, facts), ...(connected ? [] : [cutOff])];
}
