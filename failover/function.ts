// The OCI Function. A call works until there is nothing to wait for or its time is up, and the next one carries on.
import { readMessage } from './alarm.js';
import type { Connection } from './clients/kubernetes.js';
import { originOf, type Cloud } from './clients/oci.js';
import { livePorts } from './clients/ports.js';
import { resourcePrincipal } from './clients/principals.js';
import { okeToken } from './clients/signer.js';
import type { Decision } from './engine/decision.js';
import { createEngine, type Engine } from './engine/engine.js';
import type { Alarm } from './engine/observation.js';
import type { Clock } from './engine/ports.js';
import { fromBase64, probeOptionsFrom, required, type Environment } from './environment.js';
import { jsonReporter, logLine } from './log.js';

/** OCI ends a call at 300 s. No step begins after this, which still covers the default hold-off. */
export const CALL_BUDGET_MS = 200_000;
/** Left before the platform's deadline for the step under way. */
const MARGIN_MS = 60_000;

const MODES = [
  { mode: 'lb-alarm', alarm: 'LOGSCALE_DR_LB_ALARM_ID', resource: 'LOGSCALE_DR_PEER_LB_ID' },
  { mode: 'health-check-alarm', alarm: 'LOGSCALE_DR_HEALTH_ALARM_ID', resource: 'LOGSCALE_DR_PEER_MONITOR_ID' },
] as const;

export interface Outcome {
  readonly reason: string;
  readonly message: string;
}

/** Throws when a request failed to the last, so that the platform counts an error. */
export async function handleAlarm(text: string, deadline: Date | null, env: Environment): Promise<Outcome> {
  const alarms = new Map<string, Alarm>(MODES.map(({ mode, alarm }) => [env[alarm] ?? '', mode]));
  const received = readMessage(text, alarms, Date.now());
  if (received.kind !== 'ours') {
    const outcome = { reason: `${received.kind}-message`, message: received.why };
    logLine({ level: 'warn', action: 'stop', ...outcome });
    return outcome;
  }

  const { mode, firing } = received;
  const { resource } = mode === 'lb-alarm' ? MODES[0] : MODES[1];
  const setting = required(env, [
    'LOGSCALE_DR_REGION',
    'LOGSCALE_DR_CLUSTER_ID',
    'LOGSCALE_DR_API_SERVER',
    'LOGSCALE_DR_API_CA',
    'LOGSCALE_DR_NAMESPACE',
    'LOGSCALE_DR_METRIC_COMPARTMENT_ID',
    'OCI_RESOURCE_PRINCIPAL_RPST',
    'OCI_RESOURCE_PRINCIPAL_PRIVATE_PEM',
    resource,
  ]);
  const region = setting('LOGSCALE_DR_REGION');
  const cloud: Cloud = {
    credentials: resourcePrincipal(
      setting('OCI_RESOURCE_PRINCIPAL_RPST'),
      setting('OCI_RESOURCE_PRINCIPAL_PRIVATE_PEM'),
    ),
    endpoint: env.LOGSCALE_DR_OCI_ENDPOINT,
  };
  const containerEngine = originOf(cloud, 'containerengine', region, env.LOGSCALE_DR_REALM ?? 'oraclecloud.com');
  const connection: Connection = {
    server: setting('LOGSCALE_DR_API_SERVER'),
    options: async () => {
      const token = okeToken(await cloud.credentials(), containerEngine, setting('LOGSCALE_DR_CLUSTER_ID'));
      return { ca: fromBase64(setting('LOGSCALE_DR_API_CA')), headers: { authorization: `Bearer ${token}` } };
    },
  };
  const compartmentId = setting('LOGSCALE_DR_METRIC_COMPARTMENT_ID');
  const metrics = { mode, region, compartmentId, resourceId: setting(resource) };
  const namespace = setting('LOGSCALE_DR_NAMESPACE');
  const ports = livePorts(
    { connection, namespace, cloud, metrics, probing: probeOptionsFrom(env) },
    jsonReporter(mode),
  );

  const engine = createEngine(ports, { trigger: mode, firing });
  const { reason, message } = await runCall(engine, ports.clock, deadline?.getTime());
  if (reason === 'request-failed' || reason === 'unreadable') throw new Error(message);
  return { reason, message };
}

export function runCall(engine: Engine, clock: Clock, deadline: number | undefined): Promise<Decision> {
  const leftMs = (deadline || Infinity) - clock.now();
  // Under a short timeout the margin shrinks with it, so that a call still gets some work done.
  const until = clock.now() + Math.min(CALL_BUDGET_MS, Math.max(leftMs - MARGIN_MS, leftMs / 2));
  return engine.run(({ action }, pauseMs) => action === 'stop' || clock.now() + pauseMs >= until);
}
