import type { FieldChange } from './diff.js';
import { mention, nameOf, type Match, type ObjectName } from './objects.js';
import { codeList } from './wording.js';

/** Fields that cannot be changed in place. */
export interface ImmutableChange extends ObjectName {
  readonly fields: readonly string[];
  /** `ignored` is accepted, but reaches only what is made later. */
  readonly effect: 'refused' | 'replaced' | 'ignored';
  readonly summary: string;
}

interface Rule {
  readonly kinds: readonly string[];
  readonly path: RegExp;
  readonly when?: (change: FieldChange) => boolean;
  readonly effect: ImmutableChange['effect'];
  readonly consequence: string;
}

const refused = (kinds: readonly string[], path: RegExp, when?: Rule['when']): Rule => ({
  kinds,
  path,
  when,
  effect: 'refused',
  consequence: 'The API server refuses that, so the sync fails until you delete the object.',
});

const UNITS = ['Ki', 'Mi', 'Gi', 'Ti', 'Pi'];

function bytes(quantity: unknown): number {
  const text = String(quantity);
  return parseFloat(text) * 1024 ** (UNITS.indexOf(text.slice(-2)) + 1);
}

const shrinks = ({ from, to }: FieldChange): boolean => bytes(to) < bytes(from);

const RULES: readonly Rule[] = [
  refused(['Deployment', 'DaemonSet', 'StatefulSet', 'Job'], /^spec\.selector\b/),
  refused(['StatefulSet'], /^spec\.(volumeClaimTemplates|serviceName|podManagementPolicy)\b/),
  refused(['Job'], /^spec\.template\b/),
  refused(['RoleBinding', 'ClusterRoleBinding'], /^roleRef\b/),
  refused(['StorageClass'], /^(provisioner|parameters|reclaimPolicy|volumeBindingMode)\b/),
  refused(['IngressClass'], /^spec\.controller$/),
  refused(['PriorityClass'], /^(value|preemptionPolicy)$/),
  refused(['Secret'], /^type$/),
  refused(['Service'], /^spec\.(clusterIPs?|loadBalancerClass)\b/),
  refused(['PersistentVolumeClaim'], /^spec\.(?!resources\b|volumeAttributesClassName)/),
  refused(['PersistentVolumeClaim'], /^spec\.resources\.requests\.storage$/, shrinks),
  {
    kinds: ['Service'],
    path: /^spec\.loadBalancerIP$|^metadata\.annotations\..*(reserved-ips|load-balancer-type|[-/]subnet\d?|[-/]internal)$/,
    effect: 'replaced',
    consequence: 'That takes a new load balancer. Delete the Service; the site is unreachable until it is back.',
  },
  {
    kinds: ['KafkaNodePool'],
    path: /^spec\.storage\b.*\.(class|type|size)$/,
    when: (change) => !change.path.endsWith('.size') || shrinks(change),
    effect: 'refused',
    consequence: "Strimzi refuses to shrink a broker's claim or change its class, and keeps the old storage.",
  },
  {
    kinds: ['HumioCluster'],
    path: /\.(dataVolumeSource|dataVolumePersistentVolumeClaimSpecTemplate)\b/,
    effect: 'ignored',
    consequence: 'Existing claims keep their size and class; only new claims follow.',
  },
];

export function immutableChanges(matches: readonly Match[]): ImmutableChange[] {
  return matches.flatMap(({ change }) =>
    RULES.filter((rule) => rule.kinds.includes(change.kind)).flatMap(({ path, when, effect, consequence }) => {
      const fields = change.fields.filter((one) => path.test(one.path) && (when?.(one) ?? true)).map((one) => one.path);
      const summary = `${mention(change)} changes ${codeList(fields)}. ${consequence}`;
      return fields.length > 0 ? [{ ...nameOf(change), fields, effect, summary }] : [];
    }),
  );
}
