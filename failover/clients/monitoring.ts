// The metrics behind each alarm, judged by the alarm's own rule: down means no healthy back end, or vantage point.
import { jsonOf, listAt, textAt } from '../../model/json.js';
import type { Point } from '../engine/evidence.js';
import type { Alarm } from '../engine/observation.js';
import { instant } from '../engine/progress.js';
import { read } from './http.js';
import { countAt } from './kubernetes.js';
import { originOf, signed, type Cloud } from './oci.js';

/** Long enough to find the peer's last healthy minute, even if the first calls of an outage all failed. */
const LOOK_BACK_MS = 24 * 3_600_000;

export interface MetricSource {
  readonly mode: Alarm;
  /** The peer's balancer, or the monitor that probes the peer. */
  readonly resourceId: string;
  readonly compartmentId: string;
  readonly region: string;
}

export async function readMetrics(cloud: Cloud, source: MetricSource, realm: string): Promise<Point[]> {
  const now = Date.now();
  const url = new URL(
    '/20180401/metrics/actions/summarizeMetricsData',
    originOf(cloud, 'telemetry', source.region, realm),
  );
  url.searchParams.set('compartmentId', source.compartmentId);

  async function series(namespace: string, metric: string, filter: string, pick: string): Promise<Map<number, number>> {
    const query = `${metric}[1m]{resourceId="${source.resourceId}"${filter}}.groupBy(resourceId).${pick}()`;
    const body = { namespace, query, resolution: '1m', startTime: instant(now - LOOK_BACK_MS), endTime: instant(now) };
    const streams = jsonOf((await read(() => signed(cloud, 'POST', url, body))).text);
    if (!Array.isArray(streams)) throw new Error('the reply is not a list of metrics');
    const points = streams.flatMap((stream) => listAt(stream, 'aggregatedDatapoints'));
    return new Map(points.map((point) => [Date.parse(textAt(point, 'timestamp') ?? ''), countAt(point, 'value')]));
  }

  if (source.mode === 'health-check-alarm') {
    const best = await series('oci_healthchecks', 'HTTP.isHealthy', '', 'max');
    return [...best].map(([at, value]) => ({ at, healthy: value >= 1 }));
  }
  const https = ', backendSetName="TCP-443"';
  const [all, unhealthy] = await Promise.all([
    series('oci_lbaas', 'backendServers', https, 'max'),
    series('oci_lbaas', 'unhealthyBackendServers', https, 'min'),
  ]);
  // A minute that only one of the two metrics has reached says nothing yet.
  return [...all].flatMap(([at, count]) => {
    const bad = unhealthy.get(at);
    return bad === undefined ? [] : { at, healthy: count - bad >= 1 };
  });
}
