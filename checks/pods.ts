import { listAt, recordAt, textAt, valueAt } from '../model/json.js';
import type { Manifest } from '../model/manifest.js';
import { LABELS, logscalePodLabels } from '../model/names.js';

export interface PodGroup {
  readonly namespace: string | undefined;
  readonly labels: Readonly<Record<string, unknown>>;
  readonly images: readonly string[];
}

/** The pods that an object asks for: a workload's template, or what the operator makes of a HumioCluster's pools. */
export function podsOf(manifest: Manifest): PodGroup[] {
  const { name, namespace } = manifest.metadata;
  if (manifest.kind !== 'HumioCluster') {
    const template = valueAt(
      manifest,
      manifest.kind === 'CronJob' ? 'spec.jobTemplate.spec.template' : 'spec.template',
    );
    const images = imagesOf([...listAt(template, 'spec.initContainers'), ...listAt(template, 'spec.containers')]);
    return images.length > 0 ? [{ namespace, labels: recordAt(template, 'metadata.labels'), images }] : [];
  }
  const pools = [
    { pool: name, spec: manifest.spec },
    ...listAt(manifest, 'spec.nodePools').map((entry) => ({
      pool: `${name}-${textAt(entry, 'name')}`,
      spec: valueAt(entry, 'spec'),
    })),
  ];
  return pools
    .filter(({ spec }) => Number(valueAt(spec, 'nodeCount')) > 0)
    .map(({ pool, spec }) => {
      const allowed = valueAt(spec, 'nodePoolFeatures.allowedAPIRequestTypes');
      const internal = !Array.isArray(allowed) || allowed.includes('OperatorInternal');
      const labels = {
        ...recordAt(spec, 'podLabels'),
        ...logscalePodLabels(name),
        'app.kubernetes.io/managed-by': 'humio-operator',
        [LABELS.pool]: pool,
        ...(internal && { [LABELS.feature]: 'OperatorInternal' }),
      };
      return { namespace, labels, images: imagesOf([spec, ...listAt(spec, 'sidecarContainer')]) };
    });
}

export function selects(selector: Readonly<Record<string, unknown>>, { labels }: PodGroup): boolean {
  return Object.entries(selector).every(([key, value]) => labels[key] === value);
}

function imagesOf(containers: readonly unknown[]): string[] {
  return containers.flatMap((container) => textAt(container, 'image') ?? []);
}
