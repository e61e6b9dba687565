import type { Cluster } from '../bed/index.js';

/** What Argo CD's own Applications manage, by kind and name, without what the API server and controllers write. */
export async function managedObjects({ argo, kubectl }: Cluster): Promise<Record<string, object>> {
  const resources = (await argo.applications()).flatMap(({ status }) => status.resources ?? []);
  const list = resources.map(({ group, version, kind, name, namespace }) => ({
    apiVersion: group ? `${group}/${version}` : version,
    kind,
    metadata: { name, namespace },
  }));
  const input = JSON.stringify({ apiVersion: 'v1', kind: 'List', items: list });
  const { items } = JSON.parse((await kubectl(['get', '-f', '-', '-o', 'json'], input)).stdout);
  return Object.fromEntries(
    items.map(({ kind, metadata, status, ...content }) => {
      const { name, namespace, uid, labels, annotations, generation } = metadata;
      // An Application's generation rises with its status too.
      const identity = { uid, labels, annotations, generation: kind === 'Application' ? undefined : generation };
      return [`${kind} ${namespace ?? ''}/${name}`, { ...identity, ...content }];
    }),
  );
}
