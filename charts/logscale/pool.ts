import type { k8s } from 'cdk8s-plus-28';
import type { HumioClusterSpecNodePoolsSpec } from '../../imports/core.humio.com.js';
import { LABELS, logscalePodLabels } from '../../model/names.js';
import type { Pool } from '../../model/pools.js';
import type { Site } from '../../model/site.js';
import { onePerNode, spreadOver, ZONE } from '../placement.js';
import { guaranteed, pullSecrets } from '../workload.js';
import { poolEnvironment, TRUST_STORE_FOLDER } from './environment.js';

/** Pools inherit almost nothing from the top level, so each gets the whole of this. */
export function poolSpec(site: Site, pool: Pool): HumioClusterSpecNodePoolsSpec {
  const { trustStoreSecret } = site.kafka;
  const trustStore: k8s.Volume = { name: 'trust-store', secret: { secretName: trustStoreSecret } };
  const mount: k8s.VolumeMount = { name: trustStore.name, mountPath: TRUST_STORE_FOLDER, readOnly: true };
  const claim = {
    accessModes: ['ReadWriteOnce'],
    storageClassName: site.storageClass,
    resources: { requests: { storage: `${pool.diskGi}Gi` } },
  };
  return {
    nodeCount: pool.wanted,
    image: site.image,
    helperImage: site.values.images.humioHelper,
    imagePullSecrets: pullSecrets(site),
    resources: guaranteed(pool),
    environmentVariables: poolEnvironment(pool.role),
    affinity: onePerNode(pool.role, logscalePodLabels(site.clusterName)),
    topologySpreadConstraints: spreadOver(ZONE, { [LABELS.pool]: pool.name }),
    // A claim that outlived its pod would tie the next pod to a dead node's disk.
    dataVolumeSource: { ephemeral: { volumeClaimTemplate: { spec: claim } } },
    ...(trustStoreSecret && { extraVolumes: [trustStore], extraHumioVolumeMounts: [mount] }),
    // Takes the feature label off ingest pods, which keeps both the operator's calls and the UI Service away from them.
    nodePoolFeatures: pool.role === 'ingest' ? { allowedApiRequestTypes: [] } : undefined,
    updateStrategy: updateStrategy(site),
  };
}

function updateStrategy({ state, values }: Site): HumioClusterSpecNodePoolsSpec['updateStrategy'] {
  // After a failover Git still says standby, and no commit may replace the only pod that serves.
  if (state.logscale === 'seed') return { type: 'OnDelete' };
  const { strategy, maxUnavailable, minReadySeconds } = values.logscale.update;
  return { type: strategy, enableZoneAwareness: true, maxUnavailable, minReadySeconds };
}
