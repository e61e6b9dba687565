// Alarm messages and metrics as OCI would give them.
import { FUNCTION_ENV } from './stand-ins/index.js';
import type { World } from './world.js';

export const { LOGSCALE_DR_LB_ALARM_ID: LB_ALARM, LOGSCALE_DR_HEALTH_ALARM_ID: HEALTH_ALARM } = FUNCTION_ENV;
const { LOGSCALE_DR_PEER_LB_ID: BALANCER, LOGSCALE_DR_PEER_MONITOR_ID: MONITOR } = FUNCTION_ENV;

export function alarmMessage({ id = LB_ALARM, type = 'OK_TO_FIRING', ageMs = 0 } = {}) {
  const status = ['OK_TO_FIRING', 'REPEAT'].includes(type) ? 'FIRING' : 'OK';
  const at = Date.now() - ageMs;
  return {
    dedupeKey: 'key',
    type,
    version: 1.5,
    timestampEpochMillis: at,
    timestamp: new Date(at),
    alarmMetaData: [{ id, status }],
  };
}

/** One character for each minute up to the last: how many of three back ends are healthy, or "-" for no point. */
export function publish({ oci }: World, minutes: string) {
  const points = [...minutes].flatMap((count, index) =>
    count === '-' ? [] : [{ at: Date.now() - (minutes.length - index) * 60_000, healthy: Number(count) }],
  );
  const series = (value: (healthy: number) => number) => new Map(points.map(({ at, healthy }) => [at, value(healthy)]));
  oci.metrics.set(
    `oci_lbaas backendServers ${BALANCER}`,
    series(() => 3),
  );
  oci.metrics.set(
    `oci_lbaas unhealthyBackendServers ${BALANCER}`,
    series((healthy) => 3 - healthy),
  );
  oci.metrics.set(
    `oci_healthchecks HTTP.isHealthy ${MONITOR}`,
    series((healthy) => Math.min(1, healthy)),
  );
}

/** The peer is dead by every measure, and the function is ready to be called. */
export function outage(world: World) {
  publish(world, '33300000');
  world.peer.set('down');
  return world.function();
}
