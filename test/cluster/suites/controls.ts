// Each safeguard is taken away in turn, through the values alone, and the drill's own measures must show the harm.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { ref } from '../bed/index.js';
import { findingsOf } from '../drill/project.js';
import { UNDISTURBED, watchRecovered } from '../drill/promotion.js';
import { OPERATOR, poolOf } from '../drill/site.js';
import { note, story } from '../drill/story.js';
import { startWorld } from '../drill/world.js';

const patch = (kind: string, name: string, ...ops: object[]) => ({ kind, name, ops });
const NO_HEALTH_ANNOTATION = patch('HumioCluster', 'dr-secondary', {
  op: 'add',
  path: '/metadata/annotations/argocd.argoproj.io~1ignore-healthcheck',
  value: 'false',
});
/** A patch must also apply after promotion, when there is no rule to remove. */
const NO_IGNORE_RULE = patch(
  'Application',
  OPERATOR,
  { op: 'add', path: '/spec/ignoreDifferences', value: [] },
  { op: 'remove', path: '/spec/ignoreDifferences' },
);
const literalAlerts = (value: string) =>
  patch(
    'HumioCluster',
    'dr-secondary',
    { op: 'test', path: '/spec/commonEnvironmentVariables/1/name', value: 'ENABLE_ALERTS' },
    { op: 'replace', path: '/spec/commonEnvironmentVariables/1', value: { name: 'ENABLE_ALERTS', value } },
  );

const setupPage = readFileSync(new URL('../../../docs/setup.md', import.meta.url), 'utf8');
const healthScript = parse(/```yaml\n(resource\.customizations\.health[^`]+)```/.exec(setupPage)![1]);

const world = await startWorld(['secondary'], { secondary: { patches: [NO_HEALTH_ANNOTATION] } });
const { secondary: site, project, oci } = world;
const { api, argo, kubelet, until } = site.cluster;
const step = story(world.stop);

const configureArgo = (data: object) => api.patch(ref('ConfigMap', 'argocd-cm', 'argocd'), { data });
const comparisonError = async () =>
  (await argo.application('logscale'))?.status?.conditions?.find(({ type }) => type === 'ComparisonError')?.message;

async function merge(message: string, secondary: Record<string, unknown>) {
  const plan = await project.change(message, { secondary });
  await project.merge();
  return plan;
}

step('control: without its health annotation, a standby breaks its own Application', async () => {
  await site.apply();
  await until('Argo CD fails on the HumioCluster', async () => /health.*HumioCluster/.test(await comparisonError()));
  note(`Argo CD: ${(await comparisonError()).split('\n')[0]}`);
  assert.ok((await argo.troubles()).some((trouble) => trouble.startsWith('Application logscale:')));
});

step("the set-up page's health script calls a standby healthy, and each other state what it is", async () => {
  const humio = async () => (await site.get('HumioCluster', 'dr-secondary'))!;
  async function shows(status: string, message?: string): Promise<void> {
    await until(`the HumioCluster is shown as ${status}`, async () => {
      await argo.refresh('logscale');
      const health = await argo.healthShown('logscale', 'HumioCluster');
      return health?.status === status && health.message === message;
    });
  }
  await configureArgo(healthScript);
  await shows('Progressing');
  await merge('Trade one fault for two', { patches: [NO_IGNORE_RULE, literalAlerts('false')] });
  await site.converged();
  await shows('Healthy', 'Standing by');

  await api.setStatus(await humio(), { state: 'ConfigError', message: 'No licence' });
  await shows('Degraded', 'No licence');
  await api.setStatus(await humio(), { state: 'Restarting', message: null });
  await shows('Progressing', 'Restarting');
  await api.setStatus(await humio(), { state: 'Running' });
  await shows('Healthy');
  await configureArgo(Object.fromEntries(Object.keys(healthScript).map((key) => [key, null])));
});

step('control: without the ignore rule, Argo CD undoes the failover', async () => {
  const replicas = await site.replicaHistory();
  const watcher = await world.watcherOf(site);
  const release = kubelet.hold((pod) => poolOf(pod) !== undefined);
  const restorePrimary = world.outage('primary');
  await until('the operator is back at 0', async () => (await replicas.values()).length > 2);
  assert.deepEqual((await replicas.values()).slice(0, 3), [0, 1, 0]);
  note('Argo CD has scaled the operator back to 0');

  await merge('Put the ignore rule back', { patches: [literalAlerts('false')] });
  await site.synced();
  release();
  await watcher.logged('switched', { timeoutMs: 180_000 });
  await watcher.stop();
  restorePrimary();
});

step('control: with a literal ENABLE_ALERTS, promotion replaces the recovered pod', async () => {
  await site.converged();
  const recovered = await watchRecovered(site);
  const plan = await merge('Promote, and flip the variable', { dr: 'active', patches: [literalAlerts('true')] });
  assert.ok(findingsOf(plan).includes('secondary only-pod-restart'));
  await site.converged();
  assert.equal((await recovered.outcome()).podKept, false);
  note('the recovered pod is gone, as the plan warned');
});

step('control: promotion in one step leaves both Services with no endpoint', async () => {
  oci.enable('dr-primary');
  await merge('Fence', { dr: 'fenced', patches: undefined });
  await site.converged();
  await project.step('rearm', 'secondary');
  await project.merge();
  await site.converged();
  world.outage('primary');
  await world.failOver('secondary');
  assert.deepEqual(oci.enabled(), ['dr-secondary']);
  note('fenced, rearmed, and failed over by hand');

  const recovered = await watchRecovered(site);
  // These take minutes in life, and without the hold might here be ready before Argo CD has reached the Services.
  const release = kubelet.hold((pod) => /-(ui|ingest-only)$/.test(poolOf(pod) ?? ''));
  const plan = await merge('Promote in one step', { dr: 'active', dedicatedRouting: true });
  assert.ok(findingsOf(plan).includes('secondary skipped-phase'));
  await site.synced();
  await until('both Services are empty', async () => {
    const { ui, ingest } = (await recovered.endpoints.values()).at(-1)!;
    return ui.length + ingest.length === 0;
  });
  release();
  assert.deepEqual(await recovered.outcome(), { ...UNDISTURBED, uiServed: false, ingestServed: false });
  note('both Services were empty, as the plan warned');
});

step.run();
