import { valueAt } from '../model/json.js';
import type { RenderedObject } from '../model/manifest.js';
import { NAMES } from '../model/names.js';
import { quote, warning, type Problem } from '../model/problem.js';
import type { Site } from '../model/site.js';

/** What a standby depends on. Only a patch can break these, and a patch may mean to, so they warn. */
export function standbyWarnings(site: Site, objects: readonly RenderedObject[]): Problem[] {
  if (!site.state.armed) return [];
  const expectations = [
    ['HumioCluster', site.clusterName, 'spec.nodeCount', 1, 'Recovery needs exactly one pod.'],
    ['HumioCluster', site.clusterName, 'spec.nodePools', undefined, 'Recovery needs exactly one pod.'],
    [
      'HumioCluster',
      site.clusterName,
      'spec.updateStrategy.type',
      'OnDelete',
      'A commit could replace the recovered pod.',
    ],
    ['Deployment', NAMES.operator, 'spec.replicas', 0, 'The standby would start at once, and be spent.'],
  ] as const;
  return expectations.flatMap(([kind, name, path, expected, effect]) => {
    const object = objects.find(({ manifest }) => manifest.kind === kind && manifest.metadata.name === name);
    const found = valueAt(object?.manifest, path);
    if (!object || found === expected) return [];
    const message = `A patch makes ${path} ${quote(found)} in the standby's ${kind}.`;
    return warning(site.locate('patches'), message, `${effect} Use the values keys, which follow the site's state.`);
  });
}
