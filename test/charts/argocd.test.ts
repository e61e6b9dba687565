import assert from 'node:assert/strict';
import { test } from 'uvu';
import { groupOf } from '../../model/kind.js';
import { OPTIONS } from '../support/matrix.js';
import { renderWith, STAGES } from '../support/render.js';

const example = renderWith();
const stages = Object.entries(STAGES).map(([stage, changes]) => ({ stage, site: renderWith(changes).secondary }));
const options = Object.values(OPTIONS).map((changes) => renderWith(changes));
const annotation = (object: any, name: string) => object.metadata.annotations?.[`argocd.argoproj.io/${name}`];

test('every folder has one Application, and every Application of ours has a folder', () => {
  for (const { files, primary } of [example, ...options]) {
    const folders = new Set([...files.keys()].flatMap((file) => /^dist\/primary\/[^/]+(?=\/)/.exec(file) ?? []));
    const paths = primary
      .ofKind('Application')
      .map(({ spec }) => spec.source.path)
      .filter((path) => path?.startsWith('dist/'));
    assert.deepEqual(paths.sort(), [...folders].sort());
  }
});

test("Argo CD leaves the operator's replicas alone on a standby, and only there", () => {
  for (const { stage, site } of stages) {
    const ignoring = site.ofKind('Application').filter(({ spec }) => spec.ignoreDifferences);
    const respecting = site
      .ofKind('Application')
      .filter(({ spec }) => spec.syncPolicy.syncOptions.includes('RespectIgnoreDifferences=true'));
    assert.deepEqual(respecting, ignoring);
    const rule = {
      group: 'apps',
      kind: 'Deployment',
      name: 'humio-operator',
      namespace: 'logging',
      jsonPointers: ['/spec/replicas'],
    };
    const expected = stage === 'standby' ? [['humio-operator', [rule]]] : [];
    assert.deepEqual(
      ignoring.map(({ metadata, spec }) => [metadata.name, spec.ignoreDifferences]),
      expected,
      stage,
    );
  }
});

test("a standby's HumioCluster, which has no status, cannot break or block its Application", () => {
  const objects = example.sites[1]!.objects.filter(({ application }) => application === 'logscale').map(
    ({ manifest }) => manifest,
  );
  const cluster = example.secondary.get('HumioCluster');
  const wave = (object: any) => Number(annotation(object, 'sync-wave') ?? 0);
  assert.equal(annotation(cluster, 'ignore-healthcheck'), 'true');
  assert.equal(wave(cluster), Math.max(...objects.map(wave)));
  assert.doesNotMatch(JSON.stringify(example.secondary.all), /argoproj\.io\/hook|PruneLast/);
});

test('what holds data is never pruned, except the HumioCluster, which a fence prunes', () => {
  const { primary } = example;
  const kept = [
    ...['Kafka', 'KafkaNodePool', 'Namespace', 'StorageClass'].flatMap((kind) => primary.ofKind(kind)),
    primary.get('ExternalSecret', 'dr-primary-oci-storage-encryption'),
    primary.get('Service', 'nginx-ingress-controller'),
  ];
  for (const object of kept) assert.equal(annotation(object, 'sync-options'), 'Prune=false,Delete=false', object.kind);
  assert.equal(annotation(primary.get('HumioCluster'), 'sync-options'), 'Delete=false');
  assert.equal(primary.get('Application', 'logscale').spec.syncPolicy.automated.prune, true);
});

test('a fence does not wait for pods that the operator would remake', () => {
  for (const { site } of stages) {
    assert.ok(
      site.get('Application', 'logscale').spec.syncPolicy.syncOptions.includes('PrunePropagationPolicy=background'),
    );
  }
});

test("deleting an Application removes only what is stateless, such as a promoted site's watcher", () => {
  const cascading = example.secondary.ofKind('Application').filter(({ metadata }) => metadata.finalizers);
  assert.deepEqual(cascading.map(({ metadata }) => metadata.name).sort(), [
    'certificates',
    'external-dns',
    'failover',
    'image-cache',
  ]);
  for (const { stage, site } of stages) assert.equal(!!site.find('Role', 'failover'), stage === 'standby', stage);
});

test('upstream releases are pinned, applied server-side, and never pruned', () => {
  const upstream = example.primary.ofKind('Application').filter(({ spec }) => !spec.source.path?.startsWith('dist/'));
  assert.deepEqual(
    upstream.map(({ metadata }) => metadata.name),
    ['humio-crds', 'cert-manager', 'strimzi-kafka-operator', 'external-secrets', 'topolvm'],
  );
  for (const { spec } of upstream) {
    assert.match(spec.source.targetRevision, /^v?\d+\.\d+\.\d+$/);
    assert.equal(spec.syncPolicy.automated.prune, false);
    assert.ok(spec.syncPolicy.syncOptions.includes('ServerSideApply=true'));
  }
});

test('Applications retry until they work, Kafka comes before LogScale, and nothing comes before the operator', () => {
  const applications = example.primary.ofKind('Application');
  for (const { spec } of applications)
    assert.deepEqual([spec.syncPolicy.retry.limit, spec.syncPolicy.retry.refresh], [-1, true]);
  const wave = (name: string) => Number(annotation(example.primary.get('Application', name), 'sync-wave'));
  assert.ok(wave('strimzi-kafka-operator') < wave('kafka') && wave('kafka') < wave('logscale'));
  assert.equal(wave('humio-operator'), Math.min(...applications.map(({ metadata }) => wave(metadata.name))));
});

test('the project has no wildcard, and in every state allows what any other state would have to prune', () => {
  const everything = [...stages.map(({ site }) => site), ...options.map(({ secondary }) => secondary)].flatMap(
    (site) => site.all,
  );
  for (const { stage, site } of stages) {
    const { spec } = site.get('AppProject');
    assert.doesNotMatch(JSON.stringify(spec), /\*/);
    for (const { apiVersion, kind, metadata } of everything) {
      const allowed = metadata.namespace ? spec.namespaceResourceWhitelist : spec.clusterResourceWhitelist;
      assert.ok(
        allowed.some((entry: any) => entry.kind === kind && entry.group === groupOf(apiVersion)),
        `${stage}: ${kind}`,
      );
      assert.ok(!metadata.namespace || spec.destinations.some((entry: any) => entry.namespace === metadata.namespace));
    }
    for (const application of site.ofKind('Application'))
      assert.ok(spec.sourceRepos.includes(application.spec.source.repoURL));
  }
});

test('a project in a subfolder points Argo CD there', () => {
  const { primary } = renderWith({ common: { git: { path: 'platform/logscale/', revision: '1.10' } } });
  const { source } = primary.get('Application', 'logscale-dr').spec;
  assert.deepEqual([source.path, source.targetRevision], ['platform/logscale/dist/primary/argocd', '1.10']);
});

test.run();
