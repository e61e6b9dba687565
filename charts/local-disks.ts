import type { Chart } from 'cdk8s';
import { k8s } from 'cdk8s-plus-28';
import { NAMES } from '../model/names.js';
import type { Site } from '../model/site.js';
import { onDataNodes } from './placement.js';
import { NEVER_REMOVED } from './sync.js';
import { daemon, idle, resources } from './workload.js';

export const DEVICE_CLASS = 'default';

// Runs at every pod start, so it may take only disks with nothing on them. wipefs without -a only lists signatures.
const MAKE_VOLUME_GROUP = `set -eu
group=$1
for disk in $(lsblk --nodeps --noheadings --paths --output NAME); do
  case $disk in /dev/nvme*) ;; *) continue ;; esac
  signatures=$(wipefs "$disk")
  if [ -n "$signatures" ]; then continue; fi
  if vgs "$group" >/dev/null 2>&1; then vgextend "$group" "$disk"; else vgcreate "$group" "$disk"; fi
done
vgs "$group" || { echo "This node has no blank NVMe disk for $group." >&2; exit 1; }
`;

/** TopoLVM carves volumes out of a volume group, but does not make the group. */
export function localDisks(chart: Chart, site: Site): void {
  const image = site.values.images.busybox;
  daemon(chart, site, 'nvme-volume-group', {
    container: idle(image),
    pod: {
      affinity: onDataNodes(site),
      hostPid: true,
      terminationGracePeriodSeconds: 1,
      initContainers: [
        {
          name: 'make-volume-group',
          image,
          // The node's own LVM does the work, so nothing is installed at start-up.
          command: [
            'nsenter',
            '-t',
            '1',
            '-m',
            '-i',
            '--',
            '/bin/sh',
            '-c',
            MAKE_VOLUME_GROUP,
            'sh',
            NAMES.volumeGroup,
          ],
          resources: resources('10m', '32Mi', '256Mi'),
          securityContext: { privileged: true, runAsNonRoot: false, runAsUser: 0, readOnlyRootFilesystem: true },
        },
      ],
    },
  });

  new k8s.KubeStorageClass(chart, 'class', {
    metadata: { name: site.storageClass, annotations: NEVER_REMOVED },
    provisioner: 'topolvm.io',
    parameters: { 'csi.storage.k8s.io/fstype': 'ext4', 'topolvm.io/device-class': DEVICE_CLASS },
    reclaimPolicy: 'Delete',
    volumeBindingMode: 'WaitForFirstConsumer',
    allowVolumeExpansion: true,
  });
}
