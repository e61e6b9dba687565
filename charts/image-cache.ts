import type { Chart } from 'cdk8s';
import type { Site } from '../model/site.js';
import { onNodes } from './placement.js';
import { daemon, idle } from './workload.js';

/** Keeps LogScale's image on a standby's digest nodes, so that a failover does not start with a large download. */
export function imageCache(chart: Chart, site: Site): void {
  daemon(chart, site, 'logscale-image-cache', {
    container: idle(site.image),
    pod: { affinity: onNodes('digest'), terminationGracePeriodSeconds: 1 },
  });
}
