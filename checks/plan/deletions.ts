import { recordAt, textAt } from '../../model/json.js';
import type { Site } from '../../model/site.js';
import type { SiteChange } from './change.js';
import { mention, nameOf, type KubeObject, type ObjectName } from './objects.js';

/** An object that leaves Git. */
export interface Deletion extends ObjectName {
  /** Marked `Prune=false`, so Argo CD leaves it in the cluster. */
  readonly kept: boolean;
  /** What would be lost with it. */
  readonly holds: string | undefined;
  readonly summary: string;
}

const HOLDS: ReadonlyMap<string, string> = new Map([
  ['HumioCluster', 'the LogScale pods and their local disks; the bucket and Kafka are not part of it'],
  ['Kafka', 'the events that are not yet in the bucket'],
  ['KafkaNodePool', 'brokers, with events that are not yet in the bucket'],
  ['PersistentVolumeClaim', 'a volume'],
  ['StatefulSet', 'pods with volumes'],
  ['Namespace', 'everything in that namespace'],
  ['CustomResourceDefinition', 'every object of its kind'],
  ['Secret', 'a secret value'],
]);

export function deletions({ matches, before: side }: SiteChange): Deletion[] {
  return matches
    .flatMap(({ before, after }): Deletion[] => {
      if (!before || after) return [];
      const options = recordAt(before.manifest, 'metadata.annotations')['argocd.argoproj.io/sync-options'];
      const kept = typeof options === 'string' && options.includes('Prune=false');
      const holds = holdingsOf(before, side?.site);
      const fate = kept ? 'leaves Git, but stays in the cluster until you delete it' : 'is deleted';
      const summary = `${mention(before)} ${fate}.${holds ? ` It holds ${holds}.` : ''}`;
      return [{ ...nameOf(before), kept, holds, summary }];
    })
    .sort((a, b) => Number(b.holds !== undefined) - Number(a.holds !== undefined));
}

function holdingsOf({ kind, name, manifest }: KubeObject, site: Site | undefined): string | undefined {
  if (name === site?.names.encryptionSecret) return "the cluster's copy of the storage encryption key";
  const balancer = kind === 'Service' && textAt(manifest, 'spec.type') === 'LoadBalancer';
  return balancer ? 'the load balancer that DNS points at' : HOLDS.get(kind);
}
