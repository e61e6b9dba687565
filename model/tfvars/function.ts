import { failoverImage, failoverSettings } from '../failover.js';
import { textAt } from '../json.js';
import { NAMESPACES } from '../names.js';
import { isBuilt, type Pair, type Site } from '../site.js';
import { ocid } from '../values/fields.js';
import type { Trigger } from '../values/recovery.js';
import { globalOutputs } from './outputs.js';

const BALANCER_ID = new RegExp(ocid('loadbalancer').pattern ?? '');

/** An image in OCIR, as its API lists it. */
export interface RegistryImage {
  readonly host: string;
  readonly namespace: string;
  readonly repository: string;
  readonly tag: string;
  readonly digest: string | null;
}

export function alarmsOf({ triggers }: Site): Trigger[] {
  return triggers.filter((trigger) => trigger !== 'watcher');
}

export function parseImage(image: string): RegistryImage | undefined {
  const [, host, namespace, repository, tag, digest] =
    /^([^/]+)\/([^/]+)\/([^:@]+):([^@]+)(?:@(.+))?$/.exec(image) ?? [];
  return host && namespace && repository && tag
    ? { host, namespace, repository, tag, digest: digest ?? null }
    : undefined;
}

/** What to push the site's image as. Unknown until the site is built. */
export function imageName(site: Site): string | undefined {
  return isBuilt(site) ? failoverImage(site).replace(/@.*/, '') : undefined;
}

/** Null unless an alarm is in force, so the function goes at the first apply after promotion. */
export function functionVars(pair: Pair, site: Site): object | null {
  const alarms = alarmsOf(site);
  if (alarms.length === 0 || !isBuilt(site)) return null;
  const image = parseImage(failoverImage(site));
  if (!image) return null;
  const { alarm, healthCheck, functionMemoryMb, logRetentionDays } = site.values.failover;
  const deployed = (output: string): string | null =>
    textAt(globalOutputs(pair), `functions.${site.name}.${output}`) ?? null;
  return {
    name: `${site.clusterName}-failover`,
    namespace: NAMESPACES.logscale,
    realm: failoverSettings(site, pair).realm,
    image: { repository: image.repository, tag: image.tag, digest: image.digest },
    memory_mb: functionMemoryMb,
    log_retention_days: logRetentionDays,
    alarms,
    pending_duration: isoDuration(alarm.pendingMinutes),
    repeat_duration: isoDuration(alarm.repeatMinutes),
    absent_period: alarm.absentMinutes % 60 === 0 ? `${alarm.absentMinutes / 60}h` : `${alarm.absentMinutes}m`,
    monitor_id: healthCheck.monitorId ?? null,
    monitor_interval_seconds: healthCheck.intervalSeconds,
    deployed: {
      image: deployed('image'),
      image_digest: deployed('image_digest'),
      // It goes into the alarm's query as it stands.
      balancer_id: deployed('balancer_id')?.match(BALANCER_ID)?.[0] ?? null,
    },
  };
}

/** As OCI writes it back: PT60M would show as a change in every plan. */
function isoDuration(minutes: number): string {
  return `PT${minutes >= 60 ? `${Math.floor(minutes / 60)}H` : ''}${minutes % 60 > 0 ? `${minutes % 60}M` : ''}`;
}
