import { listAt, recordAt, textAt, valueAt } from '../model/json.js';
import { describe, type Manifest } from '../model/manifest.js';
import { NAMES, NAMESPACES } from '../model/names.js';
import { secretsOf } from '../model/secrets.js';
import type { Site } from '../model/site.js';

/** What will exist in a site's cluster, by `describe`: with its keys or ports, where those are known. */
export type Inventory = ReadonlyMap<string, readonly string[] | undefined>;

type Entry = readonly [kind: string, name: string | undefined, namespace?: string, keys?: readonly string[]];

const FROM_UPSTREAM: readonly Entry[] = [
  ['Namespace', 'kube-system'],
  ['Namespace', 'default'],
  ['Role', 'extension-apiserver-authentication-reader', 'kube-system'],
  ...['system:auth-delegator', 'view', 'edit', 'admin'].map((name): Entry => ['ClusterRole', name]),
  ['ServiceAccount', NAMES.certManager, NAMESPACES.certificates],
];

/** Rendered, made by a known controller, or listed for the user to supply. */
export function inventoryOf(site: Site, manifests: readonly Manifest[]): Inventory {
  const { argocd, storage, supplied } = site.values;
  const entries: Entry[] = [
    ...FROM_UPSTREAM,
    ['Namespace', argocd.namespace],
    ['StorageClass', storage.className],
    ...secretsOf(site).flatMap(({ name, namespace, vault }): Entry[] => (vault ? [] : [['Secret', name, namespace]])),
    ...supplied.map(({ kind, name, namespace }): Entry => [kind, name, namespace]),
    ...manifests.flatMap((manifest) => [...madeBy(manifest)]),
  ];
  return new Map(
    entries.flatMap(([kind, name, namespace, keys]) => (name ? [[describe(kind, { name, namespace }), keys]] : [])),
  );
}

function* madeBy(manifest: Manifest): Generator<Entry> {
  const { kind, metadata } = manifest;
  const { name, namespace } = metadata;
  const each = (list: string, field: string): string[] =>
    listAt(manifest, list).map((item) => String(valueAt(item, field)));
  const keysOf = (...paths: string[]): string[] => paths.flatMap((path) => Object.keys(recordAt(manifest, path)));

  const keys =
    kind === 'Service' ? [...each('spec.ports', 'port'), ...each('spec.ports', 'name')] : keysOf('data', 'binaryData');
  yield [kind, name, namespace, keys];
  if (kind === 'Namespace') yield ['ServiceAccount', 'default', name];
  if (kind === 'Certificate') yield ['Secret', textAt(manifest, 'spec.secretName'), namespace];
  if (kind === 'Kafka') yield ['Secret', `${name}-cluster-ca-cert`, namespace, ['ca.crt', 'ca.p12', 'ca.password']];
  if (kind === 'ExternalSecret') {
    const known = valueAt(manifest, 'spec.dataFrom') === undefined;
    const secretKeys = [...each('spec.data', 'secretKey'), ...keysOf('spec.target.template.data')];
    yield ['Secret', textAt(manifest, 'spec.target.name') ?? name, namespace, known ? secretKeys : undefined];
  }
  if (kind === 'HumioCluster') {
    for (const suffix of ['', '-admin-token', '-bootstrap-token', '-ca-keypair'])
      yield ['Secret', name + suffix, namespace];
    for (const suffix of ['', '-headless', '-internal']) yield ['Service', name + suffix, namespace];
  }
}
