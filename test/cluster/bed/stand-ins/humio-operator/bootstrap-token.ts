import { randomUUID } from 'node:crypto';
import type { Api } from '../../api.js';
import { ownedBy, secretData, textOf } from '../../objects.js';
import { assertAllowed } from './access.js';
import { tokenHashingPod } from './pod.js';
import { clusterLabels, type Pool } from './pools.js';

/** The hashed root token, once there is one. No LogScale pod is made before that. */
export async function bootstrapToken(api: Api, pool: Pool): Promise<string | undefined> {
  const { name, namespace } = pool.cluster.metadata;
  const labels = { ...clusterLabels(pool.cluster), 'managed-cluster-name': name };
  const token =
    (await api.list('HumioBootstrapToken', namespace)).find(({ spec }) => spec?.managedClusterName === name) ??
    (await api.create({
      ...ownedBy(pool.cluster, 'HumioBootstrapToken', name, { labels }),
      spec: { managedClusterName: name },
    }));
  const secretName = `${token.metadata.name}-bootstrap-token`;
  const secret =
    (await api.get('Secret', secretName, namespace)) ?? (await api.create(ownedBy(token, 'Secret', secretName)));
  const helper = tokenHashingPod(pool, token);
  const runningHelper = await api.get('Pod', helper.metadata.name, namespace);

  const { hashedToken } = textOf(secret);
  if (hashedToken) {
    if (runningHelper && !runningHelper.metadata.deletionTimestamp) await api.delete(runningHelper);
    const source = (key: string) => ({ secretKeyRef: { name: secretName, key } });
    await api.setStatus(token, {
      state: 'Ready',
      tokenSecretStatus: source('secret'),
      hashedTokenSecretStatus: source('hashedToken'),
    });
  } else if (!runningHelper) {
    await api.create(helper);
  } else if (runningHelper.status.phase === 'Running') {
    await assertAllowed(api, { verb: 'create', resource: 'pods', subresource: 'exec', namespace });
    await api.patch(secret, { data: secretData({ secret: randomUUID(), hashedToken: randomUUID() }) });
  }
  return hashedToken;
}
