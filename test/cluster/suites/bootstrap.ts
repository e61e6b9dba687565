// The example's standby, from an empty cluster to its first LogScale pod.
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isReady, ref, startBed } from '../bed/index.js';

const bed = await startBed();
const [site, project] = await Promise.all([bed.cluster('secondary'), bed.repository('project')]);
project.useExample();
const synth = await project.cli(['synth']);
assert.is(synth.code, 0, synth.stderr);
const revision = await project.commit('Start the project');

const operator = ref('Deployment', 'humio-operator', 'logging');
const replicas = async () => (await site.api.get('Deployment', 'humio-operator', 'logging'))?.spec.replicas;
const logScalePods = () => site.api.list('Pod', 'logging', { 'app.kubernetes.io/name': 'humio' });

test('one kubectl apply gives a synced, healthy standby with its operator stopped', async () => {
  await site.kubectl(['apply', '-f', join(project.folder, 'dist/secondary/argocd')]);
  await site.until('every Application is healthy', async () => (await site.argo.troubles()).length === 0);
  await site.argo.synced(revision);
  assert.is(await replicas(), 0);
  assert.equal(await logScalePods(), []);
});

test('starting the operator gives exactly one pod, with only the rights that we render', async () => {
  await site.api.patch(operator, { spec: { replicas: 1 } });
  await site.until('the operator has finished', () => site.api.get('Secret', 'dr-secondary-admin-token', 'logging'));
  await site.argo.synced(revision);
  assert.is(await replicas(), 1);
  assert.equal((await logScalePods()).map(isReady), [true]);
  assert.equal([...site.problems], []);
});

test.after(() => bed.stop());
test.run();
