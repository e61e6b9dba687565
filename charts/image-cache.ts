import type { Chart } from 'cdk8s';
import type { NodeRole } from '../model/nodes.js';
import type { Site } from '../model/site.js';
import { onNodes } from './placement.js';
import { daemon, idle, LOCKED_DOWN, resources } from './workload.js';

const TOOLS = { name: 'tools', mountPath: '/image-cache' };
const SLEEP = `${TOOLS.mountPath}/sleep`;

/** Keeps on a standby's nodes the images that a failover starts, so that it waits for no registry. */
export function imageCache(chart: Chart, site: Site): void {
  const { humioHelper, humioOperator, busybox } = site.values.images;
  const cache = (name: string, image: string, nodes: NodeRole): void =>
    daemon(chart, site, `${name}-image-cache`, {
      container: { ...idle(image, SLEEP), volumeMounts: [TOOLS] },
      pod: {
        affinity: onNodes(nodes),
        terminationGracePeriodSeconds: 1,
        // The operator's images have no program that could idle, so each is lent a static one.
        initContainers: [
          {
            name: 'lend-sleep',
            image: busybox,
            command: ['cp', '/bin/sleep', SLEEP],
            resources: resources('1m', '16Mi', '64Mi'),
            securityContext: LOCKED_DOWN,
            volumeMounts: [TOOLS],
          },
        ],
        volumes: [{ name: TOOLS.name, emptyDir: {} }],
      },
    });
  cache('logscale', site.image, 'digest');
  cache('humio-helper', humioHelper, 'digest');
  cache('humio-operator', humioOperator, 'system');
}
