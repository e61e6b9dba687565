// The behaviours of humio-operator that the stand-in is trusted to have.
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isReady, ref, startBed } from '../bed/index.js';
import { claim, humioCluster, installOperator, namespace, operatorRules, poolSpec } from './fixtures/small-site.js';

const bed = await startBed();
const site = await bed.cluster('site');
const { api, until } = site;
await installOperator(site);

const variables = (value: string) => ({ commonEnvironmentVariables: [{ name: 'ENABLE_ALERTS', value }] });
const podsOf = (pool: string) => api.list('Pod', namespace, { 'humio.com/node-pool': pool });
const uidsOf = async (pool: string) => (await podsOf(pool)).map(({ metadata }) => metadata.uid);
const statusOf = async (name: string) => (await api.get('HumioCluster', name, namespace))?.status;
const change = (name: string, spec: object) => api.patch(ref('HumioCluster', name, namespace), { spec });
const scaleOperator = (replicas: number) =>
  api.patch(ref('Deployment', 'humio-operator', namespace), { spec: { replicas } });

/** Waits until the operator has seen the latest spec and has nothing left to do. */
const settled = (name: string) =>
  until(`${name} has settled`, async () => {
    const { metadata, status } = (await api.get('HumioCluster', name, namespace))!;
    const isCurrent = status?.observedGeneration === `${metadata.generation}`;
    return isCurrent && status.state === 'Running' && status.nodeCount > 0 && !status.message;
  });

async function started(name: string, spec: object): Promise<string[]> {
  await api.create(humioCluster(name, spec));
  await settled(name);
  return uidsOf(name);
}

/** The fewest ready pods at any moment until none of the old ones is left and the cluster has settled. */
async function fewestReadyDuring(name: string, spec: object): Promise<number> {
  const old = await uidsOf(name);
  let fewest = Infinity;
  await change(name, spec);
  await until('the old pods are gone', async () => {
    const pods = await podsOf(name);
    fewest = Math.min(fewest, pods.filter(isReady).length);
    return pods.every(({ metadata }) => !old.includes(metadata.uid));
  });
  await settled(name);
  return fewest;
}

test('nothing happens until the operator has a pod, and then one node gives one pod', async () => {
  await api.create(humioCluster('first', variables('false')));
  await sleep(1500);
  assert.is(await statusOf('first'), undefined);
  await scaleOperator(1);
  await settled('first');
  assert.equal((await podsOf('first')).map(isReady), [true]);
});

test('replication, disk size and pod labels restart nothing', async () => {
  const [before] = await uidsOf('first');
  const dataVolumeSource = { ephemeral: { volumeClaimTemplate: { spec: claim('2Gi') } } };
  await change('first', { nodeCount: 2, targetReplicationFactor: 2, dataVolumeSource, podLabels: { team: 'a' } });
  await settled('first');
  const after = await uidsOf('first');
  assert.equal([after.length, after.includes(before)], [2, true]);
});

test('with no strategy, a new variable takes the only pod away even as the pool grows', async () => {
  await started('abrupt', variables('false'));
  assert.is(await fewestReadyDuring('abrupt', { ...variables('true'), nodeCount: 3 }), 0);
});

test('RollingUpdate makes the new pods first when the pool grows', async () => {
  await started('rolling', { ...variables('false'), updateStrategy: { type: 'RollingUpdate', minReadySeconds: 120 } });
  assert.is(await fewestReadyDuring('rolling', { ...variables('true'), nodeCount: 3 }), 1);
});

test('a rolling upgrade takes one pod at a time', async () => {
  assert.is(await fewestReadyDuring('rolling', { image: 'humio/humio-core:1.236.0' }), 2);
});

test('OnDelete keeps a stale pod, and keeps other pools waiting until it is deleted', async () => {
  const before = await started('manual', { ...variables('false'), updateStrategy: { type: 'OnDelete' } });
  const ui = { ...poolSpec, dataVolumeSource: undefined, dataVolumePersistentVolumeClaimSpecTemplate: claim('1Gi') };
  await change('manual', { ...variables('true'), nodePools: [{ name: 'ui', spec: ui }] });
  await until('it is Restarting', async () => (await statusOf('manual')).state === 'Restarting');
  await sleep(2000);
  assert.equal([await uidsOf('manual'), await uidsOf('manual-ui')], [before, []]);

  await api.delete((await podsOf('manual'))[0]);
  await settled('manual');
  assert.equal((await podsOf('manual-ui')).map(isReady), [true]);
});

test('fewer nodes than the replication factor is a ConfigError', async () => {
  await api.create(humioCluster('thin', { targetReplicationFactor: 2 }));
  assert.is((await until('it has a status', () => statusOf('thin'))).state, 'ConfigError');
  assert.equal([...site.problems], []);
});

test('the operator has only the rights that it is given', async () => {
  const rules = operatorRules.map((rule) =>
    rule.apiGroups.includes('cert-manager.io') ? { ...rule, verbs: ['list', 'watch'] } : rule,
  );
  await api.patch(ref('ClusterRole', 'humio-operator'), { rules });
  await api.create(humioCluster('denied'));
  await until('the operator is refused', () => site.problems.size > 0);
  assert.match([...site.problems].join(), 'cannot create resource "issuers"');
  assert.equal(await podsOf('denied'), []);
});

test('deleting a HumioCluster removes its pods with no operator running', async () => {
  await scaleOperator(0);
  await until('it has stopped', async () => (await api.list('Pod', namespace, { app: 'humio-operator' })).length === 0);
  assert.is((await podsOf('rolling')).length, 3);
  await api.delete(ref('HumioCluster', 'rolling', namespace));
  await until('the pods are gone', async () => (await podsOf('rolling')).length === 0);
});

test.after(() => bed.stop());
test.run();
