// The whole disaster, in two clusters: primary is lost, secondary takes over, and then the same the other way round.
import assert from 'node:assert/strict';
import { isReady, ref, type KubeObject } from '../bed/index.js';
import { managedObjects } from '../drill/managed-objects.js';
import { findingsOf } from '../drill/project.js';
import { mergePhaseTwo, phaseOne, UNDISTURBED, watchRecovered } from '../drill/promotion.js';
import { fewestEndpoints, OPERATOR, poolOf, uidOf, type Site } from '../drill/site.js';
import { note, seconds, story } from '../drill/story.js';
import { HOLD_OFF_SECONDS, startWorld, type Watcher } from '../drill/world.js';

const world = await startWorld(['primary', 'secondary']);
const { primary, secondary, project, oci, status, precondition } = world;
const step = story(world.stop);

const PROGRESS = 'failover-progress-g1';
const PRIMARY_UNREAD = { 'encryption-key': 'unknown', 'primary cluster': 'unknown' };
const patiently = { timeoutMs: 180_000 };

const kafkaOf = async ({ cluster: { api } }: Site) =>
  [...(await api.list('Kafka')), ...(await api.list('KafkaNodePool'))].map(uidOf);
const alertsOf = (pod: KubeObject) => secondary.cluster.kubelet.environmentOf(pod).ENABLE_ALERTS;

let watcher: Watcher;
let recovered: Awaited<ReturnType<typeof watchRecovered>>;
let primaryKafka: string[];
let restorePrimary: () => void;

step('one kubectl apply gives a synced standby, with its operator at 0 and no LogScale pod', async () => {
  const [replicas, pods] = await Promise.all([secondary.replicaHistory(), secondary.podHistory()]);
  assert.deepEqual(await Promise.all([primary.apply(), secondary.apply()]), ['', '']);
  await Promise.all([primary.converged(), secondary.converged()]);
  assert.deepEqual(await replicas.values(), [undefined, 0]);
  assert.deepEqual(await pods.values(), [[]]);
  assert.deepEqual((await primary.pods()).map(isReady), Array(8).fill(true));
  primaryKafka = await kafkaOf(primary);
});

step('status calls the pair ready once the watcher has seen its peer', async () => {
  await status([], { 'secondary triggers': 'fail' });
  watcher = await world.watcherOf(secondary);
  assert.equal((await status([], {})).serving, 'primary');
});

step('a second sync changes nothing', async () => {
  const before = await managedObjects(secondary.cluster);
  assert.ok(`HumioCluster logging/dr-secondary` in before);
  await secondary.cluster.argo.syncAgain();
  await secondary.synced();
  assert.deepEqual(await managedObjects(secondary.cluster), before);
  note(`${Object.keys(before).length} objects were applied again`);
});

step('when the peer dies the watcher starts one pod, and DNS waits until that pod is ready', async () => {
  const { kubelet, until } = secondary.cluster;
  const [replicas, pods] = await Promise.all([secondary.replicaHistory(), secondary.podHistory()]);
  const release = kubelet.hold((pod) => poolOf(pod) !== undefined);
  restorePrimary = world.outage('primary');
  await watcher.logged('pods-starting', patiently);
  await until('the pod runs', async () => (await secondary.pods())[0]?.status.phase === 'Running');
  note('the operator has made the pod, which is kept unready');

  const waits = async () => {
    const metrics = await (await fetch(`${watcher.url}/metrics`)).text();
    return Number(/decisions_total{reason="pods-starting"} (\d+)/.exec(metrics)?.[1]);
  };
  const soFar = await waits();
  const during = { ...PRIMARY_UNREAD, 'secondary unspent': 'fail', 'secondary operator': 'fail' };
  const report = await status([], { ...during, serving: 'unknown' });
  assert.match(report.says('secondary unspent'), /A failover by watcher began .* Ready pods: 0/);
  await until('the watcher has twice chosen to wait', async () => (await waits()) >= soFar + 2);
  assert.deepEqual([report.serving, oci.enabled(), oci.asked(/^PUT /)], ['primary', ['dr-primary'], []]);

  release();
  note('the pod may become ready');
  await watcher.logged('switched', patiently);
  assert.deepEqual([oci.enabled(), oci.asked(/^PUT /).length], [['dr-secondary'], 1]);
  assert.deepEqual(await replicas.values(), [0, 1]);
  assert.equal(new Set((await pods.values()).flat().map(({ uid }) => uid)).size, 1);
  assert.deepEqual([...secondary.cluster.problems], []);

  recovered = await watchRecovered(secondary);
  const after = await status([], { ...during, 'secondary bucket': 'fail' });
  assert.equal(after.serving, 'secondary');
  assert.match(after.says('secondary unspent'), /promote secondary/);
});

step("self-heal and other commits leave the operator at 1, and the watcher's progress as it is", async () => {
  const { api, argo, until } = secondary.cluster;
  const progress = (await secondary.get('ConfigMap', PROGRESS))!;
  assert.ok(JSON.parse(progress.data['progress.json']).switchedAt);
  const both = [ref('Deployment', OPERATOR, 'logging'), ref('ConfigMap', PROGRESS, 'logging')];
  const labelsAre = (key: string, value: string) => async () =>
    (await Promise.all(both.map(({ kind, metadata }) => secondary.get(kind, metadata.name)))).every(
      (object) => object?.metadata.labels?.[key] === value,
    );

  const partOf = 'app.kubernetes.io/part-of';
  for (const object of both) await api.patch(object, { metadata: { labels: { [partOf]: 'drift' } } });
  await until('Argo CD has healed both objects', labelsAre(partOf, 'logscale-dr'));
  note('self-heal has rewritten the Deployment and the ConfigMap');

  const ops = [{ op: 'add', path: '/metadata/labels/team', value: 'logging' }];
  const patches = both.map(({ kind, metadata }) => ({ kind, name: metadata.name, ops }));
  await project.change('Label two objects', { secondary: { patches } });
  await project.merge();
  await secondary.converged();
  assert.ok(await labelsAre('team', 'logging')());
  await argo.syncAgain(OPERATOR, 'failover');
  note('a commit and a sync by hand have rewritten them again');

  assert.deepEqual((await secondary.get('ConfigMap', PROGRESS))?.data, progress.data);
  assert.deepEqual(await recovered.outcome(), UNDISTURBED);
});

let releasePools: () => void;

step('phase 1, root first, keeps the recovered pod and its endpoints, and removes the automation', async () => {
  const { argo, api, kubelet, until } = secondary.cluster;
  releasePools = kubelet.hold((pod) => /-(ui|ingest-only)$/.test(poolOf(pod) ?? ''));
  await phaseOne(world, secondary, 'root first');
  await until('every pod is made', async () => (await secondary.pods()).length === 8);
  assert.deepEqual(await recovered.outcome(), UNDISTURBED);

  await until('the failover Application and all that it made are gone', async () => {
    const kinds = ['ConfigMap', 'Deployment', 'Pod', 'Role', 'RoleBinding', 'ServiceAccount'] as const;
    const objects = (await Promise.all(kinds.map((kind) => api.list(kind)))).flat();
    return !(await argo.application('failover')) && !objects.some(({ metadata }) => /^failover/.test(metadata.name));
  });
  await watcher.stop();
});

step('phase 2 waits for the new pools, and then leaves neither Service empty', async () => {
  const plan = await project.step('promote', 'secondary');
  assert.deepEqual(findingsOf(plan), ['secondary pools-ready']);
  // With one Application changed, and not the root, this phase has no order to get wrong.
  assert.deepEqual([...new Set(plan.sites.flatMap(({ objects }) => objects.map(({ kind }) => kind)))], ['Service']);
  assert.match(await precondition('secondary', 'pools-ready', 'fail'), /dr-secondary-ui has 0 of 2 pods ready/);
  releasePools();
  await secondary.converged();
  await mergePhaseTwo(world, secondary);
  assert.deepEqual(await recovered.outcome(), UNDISTURBED);
  const everInUi = (await recovered.endpoints.values()).flatMap(({ ui }) => ui);
  assert.deepEqual(
    everInUi.filter((name) => name.includes('ingest-only')),
    [],
  );
  note(`fewest ready endpoints since DNS moved: ${JSON.stringify(await fewestEndpoints(recovered.endpoints))}`);
});

step('status names the one pod that still has alerts off, until it is replaced', async () => {
  const quiet = async () => (await secondary.pods()).filter((pod) => alertsOf(pod) !== 'true').map(uidOf);
  assert.deepEqual(await quiet(), [uidOf(recovered.pod)]);
  const report = await status([], { ...PRIMARY_UNREAD, 'secondary alerts': 'warn' });
  assert.match(report.says('secondary alerts'), new RegExp(`^${recovered.pod.metadata.name} started before`));

  await secondary.cluster.api.delete(recovered.pod);
  await secondary.cluster.until('the pod is replaced', async () => {
    return (await secondary.pods()).filter(isReady).length === 8;
  });
  assert.deepEqual(await quiet(), []);
  assert.deepEqual(await recovered.outcome(), { ...UNDISTURBED, podKept: false });
});

step('the old site comes back to its fence, which removes its pods and keeps Kafka', async () => {
  await precondition('primary', 'fenced', 'unknown');
  restorePrimary();
  await primary.synced();
  // Its stand-ins may have been cut off in the middle of a call.
  primary.cluster.problems.clear();
  await primary.converged();
  assert.deepEqual([await primary.pods(), await primary.operatorReplicas()], [[], 0]);
  assert.equal(await primary.get('HumioCluster', 'dr-primary'), undefined);
  await primary.cluster.until(
    'the internal TLS Secret is gone',
    async () => !(await primary.get('Secret', 'dr-primary')),
  );
  assert.deepEqual([await kafkaOf(primary), primaryKafka.length], [primaryKafka, 2]);
  const report = await status([], { standby: 'warn' });
  assert.deepEqual([report.serving, report.says('primary role')], ['secondary', 'Is fenced.']);
});

step('rearming gives a standby at 0 replicas, on a new bucket and new topics', async () => {
  const [replicas, pods] = await Promise.all([primary.replicaHistory(), primary.podHistory()]);
  assert.deepEqual(findingsOf(await project.step('rearm', 'primary')), ['primary fenced']);
  await precondition('primary', 'fenced', 'ok');
  const serving = (await secondary.pods()).map(uidOf);
  await project.merge();
  await Promise.all([primary.converged(), secondary.converged()]);
  assert.deepEqual([await replicas.values(), await pods.values()], [[0], [[]]]);
  assert.deepEqual((await secondary.pods()).map(uidOf), serving);

  watcher = await world.watcherOf(primary);
  // The runbook's Terraform apply, which would give this site a function too, is not part of the drill.
  const report = await status([], { 'primary alarms': 'fail' });
  assert.equal(report.says('primary unspent'), 'Generation 2 has never started.');
});

step('the rearmed site fails over in its turn', async () => {
  const [replicas, pods] = await Promise.all([primary.replicaHistory(), primary.podHistory()]);
  // As a cluster that was fenced under another cert-manager would have it. The watcher must be allowed to delete it.
  const staleTls = uidOf(await primary.cluster.api.create(ref('Secret', 'dr-primary', 'logging')));
  const outageAt = Date.now();
  world.outage('secondary');
  await watcher.logged('switched', patiently);
  assert.deepEqual([oci.enabled(), await replicas.values()], [['dr-primary'], [0, 1]]);
  assert.equal(new Set((await pods.values()).flat().map(({ uid }) => uid)).size, 1);
  assert.notEqual(uidOf((await primary.get('Secret', 'dr-primary'))!), staleTls);

  recovered = await watchRecovered(primary);
  const environment = primary.cluster.kubelet.environmentOf(recovered.pod);
  assert.deepEqual(
    [environment.S3_RECOVER_FROM_BUCKET, environment.S3_STORAGE_BUCKET, environment.ENABLE_ALERTS],
    ['dr-secondary-logscale-data', 'dr-primary-logscale-data-g2', 'false'],
  );
  assert.match(environment.HUMIO_KAFKA_TOPIC_PREFIX, /g2/);

  const startedAt = replicas.firstAt((count) => count === 1);
  const readyAt = pods.firstAt((all) => all[0]?.ready);
  const movedAt = oci.asked(/^PUT /).at(-1)!.at;
  assert.ok(startedAt - outageAt >= HOLD_OFF_SECONDS * 1000, 'it did not wait out the hold-off');
  note(`outage to DNS: ${seconds(movedAt - outageAt)}`);
  note(`  hold-off                        ${seconds(HOLD_OFF_SECONDS * 1000)}`);
  note(`  noticing, checking and scaling  ${seconds(startedAt - outageAt - HOLD_OFF_SECONDS * 1000)}`);
  note(`  operator and pod (stand-ins)    ${seconds(readyAt - startedAt)}`);
  note(`  ready pod to DNS                ${seconds(movedAt - readyAt)}`);
});

step('both phases, children first, keep the recovered pod and its endpoints', async () => {
  await phaseOne(world, primary, 'children first');
  await watcher.stop();
  await Promise.all([project.step('promote', 'primary'), primary.converged()]);
  await mergePhaseTwo(world, primary);
  assert.deepEqual(await recovered.outcome(), UNDISTURBED);
  const report = await status(['primary'], { 'encryption-key': 'unknown', 'primary alerts': 'warn' });
  assert.equal(report.serving, 'primary');
});

step.run();
