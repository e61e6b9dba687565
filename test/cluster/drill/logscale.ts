// As much of LogScale as can be seen from outside a site.
import type { Oci, Peer } from '../../failover/stand-ins/index.js';
import { isReady } from '../bed/index.js';
import type { Pass } from '../bed/loop.js';
import type { Site } from './site.js';

/**
 * A site answers while its UI Service has a ready endpoint, and each pod that has been behind that Service has put a
 * snapshot in the bucket that its own environment names.
 */
export function logScale(site: Site, answer: Peer, oci: Oci, isCutOff: () => boolean): Pass {
  let before = '';
  return async () => {
    if (isCutOff()) return;
    const serving = await site.cluster.readyEndpoints(site.service('ui'), 'logging');
    if (serving.join() !== before) {
      const pods = (await site.pods()).filter(isReady);
      const buckets = new Set(pods.map((pod) => site.cluster.kubelet.environmentOf(pod).S3_STORAGE_BUCKET));
      for (const bucket of buckets) oci.putSnapshot(bucket);
    }
    before = serving.join();
    if (!isCutOff()) answer.set(serving.length > 0 ? 'up' : 'down');
  };
}
