// The bed's own promises. Set-up is at the top level because uvu lets a failed `before` hook pass.
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isReady, ref, secretData, startBed, type KubeObject } from '../bed/index.js';

const bed = await startBed();
const began = Date.now();
const [one, two] = await Promise.all([bed.cluster('one'), bed.cluster('two')]);
console.log(`Two clusters started in ${Math.round((Date.now() - began) / 1000)} s.`);

const pod = (name: string, container: object = {}, namespace = 'default'): KubeObject => ({
  ...ref('Pod', name, namespace),
  spec: { containers: [{ name: 'main', image: 'none', ...container }] },
});
const application = (name: string, source: object): KubeObject => ({
  ...ref('Application', name, 'argocd'),
  spec: {
    project: 'default',
    source,
    destination: { server: 'https://kubernetes.default.svc', namespace: 'default' },
    syncPolicy: { automated: { selfHeal: true } },
  },
});
const refusal = (call: Promise<unknown>) => call.then(() => 'it was accepted').catch((error) => error.message);

test('the two clusters share nothing', async () => {
  await one.api.create(ref('ConfigMap', 'only-here', 'default'));
  assert.is(await two.api.get('ConfigMap', 'only-here', 'default'), undefined);
});

test('Pod Security is enforced', async () => {
  const labels = { 'pod-security.kubernetes.io/enforce': 'baseline' };
  await one.api.create({ kind: 'Namespace', metadata: { name: 'guarded', labels } });
  await one.until('the namespace is usable', () => one.api.get('ServiceAccount', 'default', 'guarded'));
  const privileged = pod('privileged', { securityContext: { privileged: true } }, 'guarded');
  assert.match(await refusal(one.api.create(privileged)), 'violates PodSecurity');
});

test('a pod waits for its Secret, and keeps the value that it started with', async () => {
  const env = [{ name: 'KEY', valueFrom: { secretKeyRef: { name: 'late', key: 'key' } } }];
  await one.api.create(pod('needy', { env }));
  const read = async () => (await one.api.get('Pod', 'needy', 'default'))!;
  const waiting = await one.until('it is looked at', async () => (await read()).status.containerStatuses?.[0].state);
  assert.is(waiting.waiting.message, 'missing Secret late');
  await sleep(one.kubelet.startupMs + 500);
  assert.not(isReady(await read()));

  const secret = await one.api.create({ ...ref('Secret', 'late', 'default'), data: secretData({ key: 'first' }) });
  await one.until('it is ready', async () => isReady(await read()));
  await one.api.patch(secret, { data: secretData({ key: 'second' }) });
  await sleep(500);
  assert.equal(one.kubelet.environmentOf(await read()), { KEY: 'first' });
});

test("a pod's kubeconfig has only its ServiceAccount's rights", async () => {
  const kubeconfig = await one.kubeconfigOf(await one.api.create(pod('curious')));
  const answer = await refusal(one.kubectl(['get', 'secrets', `--kubeconfig=${kubeconfig}`]));
  assert.match(answer, 'User "system:serviceaccount:default:default" cannot list');
});

test("a Service's endpoints follow its pods' readiness", async () => {
  const labels = { app: 'web' };
  await one.api.create({ ...ref('Service', 'web', 'default'), spec: { selector: labels, ports: [{ port: 80 }] } });
  await one.api.create({ ...pod('web'), metadata: { name: 'web', namespace: 'default', labels } });
  const count = async () => (await one.readyEndpoints('web', 'default')).length;
  await one.until('it has an endpoint', async () => (await count()) === 1);
  const release = one.kubelet.hold(({ metadata }) => metadata.name === 'web');
  await one.until('it has none', async () => (await count()) === 0);
  release();
  await one.until('it has one again', async () => (await count()) === 1);
  assert.equal(await one.readyEndpoints('web', 'default'), ['web']);
});

test('Argo CD follows Git, heals drift and can be paused', async () => {
  const repository = await bed.repository('settings');
  const commit = (colour: string) => {
    repository.write('app/map.yaml', { apiVersion: 'v1', ...ref('ConfigMap', 'paint', 'default'), data: { colour } });
    return repository.commit(colour);
  };
  const colour = async () => (await two.api.get('ConfigMap', 'paint', 'default'))?.data.colour;
  const red = await commit('red');
  await two.api.create(application('paint', { repoURL: repository.url, path: 'app', targetRevision: 'main' }));
  await two.argo.synced(red);
  assert.is(await colour(), 'red');

  await two.api.patch(ref('ConfigMap', 'paint', 'default'), { data: { colour: 'by hand' } });
  await two.until('the edit is undone', async () => (await colour()) === 'red');

  await two.argo.pause('paint');
  const blue = await commit('blue');
  await two.kubectl(['annotate', '-n', 'argocd', 'application/paint', 'argocd.argoproj.io/refresh=normal']);
  await sleep(3000);
  assert.is(await colour(), 'red');
  await two.argo.resume('paint');
  await two.argo.synced(blue);
  assert.is(await colour(), 'blue');
});

test('an upstream Application is reported healthy, and Argo CD never reads its source', async () => {
  await two.api.create(
    application('chart', { repoURL: 'https://charts.invalid', chart: 'x', targetRevision: '1.0.0' }),
  );
  await two.until('it has a status', async () => (await two.api.get('Application', 'chart', 'argocd'))?.status);
  await sleep(2000);
  const { status } = (await two.api.get('Application', 'chart', 'argocd'))!;
  assert.equal([status.sync.status, status.health.status, status.reconciledAt], ['Synced', 'Healthy', undefined]);
});

test('one of our own Applications is never taken for an upstream one', async () => {
  await two.api.create(application('ours', { repoURL: 'https://git.invalid/logscale.git', path: 'dist/secondary/x' }));
  await two.until('it is refused', () => two.problems.size > 0);
  assert.match([...two.problems].join(), 'is one of ours');
  assert.is((await two.api.get('Application', 'ours', 'argocd'))?.status, undefined);
});

test('one cluster outlives the other', async () => {
  await two.stop();
  assert.match(await refusal(two.api.list('Node')), 'ECONNREFUSED');
  assert.ok((await one.api.list('Node')).length > 0);
  assert.equal([...one.problems], []);
});

test.after(() => bed.stop());
test.run();
