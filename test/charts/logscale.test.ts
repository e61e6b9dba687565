import assert from 'node:assert/strict';
import { test } from 'uvu';
import { renderWith, STAGES } from '../support/render.js';

const example = renderWith();
const secret = (name: string, key: string) => ({ secretKeyRef: { name, key } });

test('an active site runs every pool at full size', () => {
  const { spec } = example.primary.get('HumioCluster', 'dr-primary');
  assert.deepEqual([spec.nodeCount, spec.targetReplicationFactor, spec.digestPartitionsCount], [3, 2, 840]);
  assert.deepEqual(
    spec.nodePools.map((pool: any) => [pool.name, pool.spec.nodeCount]),
    [
      ['ui', 2],
      ['ingest-only', 3],
    ],
  );
  assert.deepEqual(spec.resources, { requests: { cpu: '6', memory: '48Gi' }, limits: { cpu: '6', memory: '48Gi' } });
  assert.equal(spec.updateStrategy.type, 'RollingUpdate');
  assert.equal(example.primary.get('Deployment', 'humio-operator').spec.replicas, 1);
  assert.deepEqual(
    Object.keys(example.primary.env).filter((name) => name.includes('RECOVER')),
    [],
  );
});

test('a standby asks for one pod that is never replaced, and has no operator running', () => {
  const { spec } = example.secondary.get('HumioCluster', 'dr-secondary');
  assert.deepEqual([spec.nodeCount, spec.targetReplicationFactor, spec.nodePools], [1, 1, undefined]);
  assert.deepEqual(spec.updateStrategy, { type: 'OnDelete' });
  assert.equal(example.secondary.get('Deployment', 'humio-operator').spec.replicas, 0);
});

test('a fenced site loses its HumioCluster, and keeps Kafka, its ingress and its address', () => {
  const { secondary } = renderWith(STAGES.fenced);
  assert.equal(secondary.find('HumioCluster'), undefined);
  assert.equal(secondary.get('Deployment', 'humio-operator').spec.replicas, 0);
  for (const kind of ['Kafka', 'KafkaNodePool', 'Ingress'])
    assert.deepEqual(secondary.get(kind), example.secondary.get(kind));
  assert.equal(secondary.get('Service', 'nginx-ingress-controller').spec.loadBalancerIP, '192.0.2.20');
  assert.ok(secondary.find('Application', 'logscale'), 'the Application must stay, to prune the HumioCluster');
});

test('alerts come from a ConfigMap key that syncs first, and are on only where the site is at full size', () => {
  const expected = { standby: 'false', phase1: 'true', phase2: 'true', fenced: 'false', none: 'true' };
  for (const [stage, changes] of Object.entries(STAGES)) {
    const alerts = renderWith(changes).secondary.get('ConfigMap', 'dr-secondary-alerts');
    assert.equal(alerts.data.ENABLE_ALERTS, expected[stage as keyof typeof expected], stage);
    assert.equal(alerts.metadata.annotations['argocd.argoproj.io/sync-wave'], '-1');
  }
  assert.deepEqual(example.secondary.env.ENABLE_ALERTS, {
    configMapKeyRef: { name: 'dr-secondary-alerts', key: 'ENABLE_ALERTS' },
  });
});

test("a standby recovers from the peer's bucket, with the key that it writes with", () => {
  const { env } = example.secondary;
  assert.equal(env.S3_RECOVER_FROM_BUCKET, 'dr-primary-logscale-data');
  assert.equal(env.S3_RECOVER_FROM_REPLACE_BUCKET, 'dr-primary-logscale-data/dr-secondary-logscale-data');
  assert.equal(env.S3_RECOVER_FROM_REPLACE_REGION, 'us-chicago-1/us-chicago-1');
  assert.equal(
    env.S3_RECOVER_FROM_ENDPOINT_BASE,
    'https://examplenamespace.compat.objectstorage.us-chicago-1.oraclecloud.com',
  );
  assert.deepEqual(
    env.S3_RECOVER_FROM_ENCRYPTION_KEY,
    secret('dr-secondary-oci-storage-encryption', 'oci-storage-encryption-key'),
  );
  assert.deepEqual(env.S3_STORAGE_ENCRYPTION_KEY, env.S3_RECOVER_FROM_ENCRYPTION_KEY);
  assert.deepEqual([env.BUCKET_STORAGE_MULTIPLE_ENDPOINTS, env.LOCAL_STORAGE_PERCENTAGE], ['true', '80']);
});

test("across regions it reads the peer's region, or a replica in its own", () => {
  const recovery = (recoverFrom: object) => {
    const { env } = renderWith({ secondary: { region: 'us-phoenix-1', recoverFrom } }).secondary;
    return ['BUCKET', 'REGION', 'REPLACE_BUCKET', 'REPLACE_REGION', 'ENDPOINT_BASE'].map(
      (name) => env[`S3_RECOVER_FROM_${name}`],
    );
  };
  const source = 'dr-primary-logscale-data';
  const endpoint = (region: string) => `https://examplenamespace.compat.objectstorage.${region}.oraclecloud.com`;
  const regions = 'us-chicago-1/us-phoenix-1';
  assert.deepEqual(recovery({}), [
    source,
    'us-chicago-1',
    `${source}/dr-secondary-logscale-data`,
    regions,
    endpoint('us-chicago-1'),
  ]);
  assert.deepEqual(recovery({ replica: true }), [
    `${source}-replica`,
    'us-phoenix-1',
    `${source}/${source}-replica`,
    regions,
    endpoint('us-phoenix-1'),
  ]);
  assert.deepEqual(
    recovery({ bucket: 'old', region: 'us-ashburn-1', endpoint: 'https://s3.example.com', replaceBucket: 'old/old' }),
    ['old', 'us-ashburn-1', 'old/old', 'us-ashburn-1/us-phoenix-1', 'https://s3.example.com'],
  );
});

test('a later generation has a new bucket and new topics, and the first keeps the plain ones', () => {
  const { env } = renderWith({ secondary: { generation: 2 } }).secondary;
  assert.deepEqual(
    [env.S3_STORAGE_BUCKET, env.HUMIO_KAFKA_TOPIC_PREFIX],
    ['dr-secondary-logscale-data-g2', 'dr-secondary-g2-'],
  );
  assert.equal(example.secondary.env.HUMIO_KAFKA_TOPIC_PREFIX, undefined);
});

test("every pool mounts Kafka's CA and has its own image, nodes and disk", () => {
  const { spec } = example.primary.get('HumioCluster');
  const pools = [spec, ...spec.nodePools.map((pool: any) => pool.spec)];
  const nodes = (pool: any) =>
    pool.affinity.nodeAffinity.requiredDuringSchedulingIgnoredDuringExecution.nodeSelectorTerms[0].matchExpressions.at(
      -1,
    ).values[0];
  assert.deepEqual(pools.map(nodes), ['logscale-digest', 'logscale-ui', 'logscale-ingest']);
  assert.deepEqual(
    pools.map((pool) => pool.dataVolumeSource.ephemeral.volumeClaimTemplate.spec.resources.requests.storage),
    ['1500Gi', '60Gi', '60Gi'],
  );
  for (const pool of pools) {
    assert.match(pool.image, /^docker\.io\/humio\/humio-core:1\.\d+\.\d+$/);
    assert.equal(pool.extraVolumes[0].secret.secretName, 'dr-primary-strimzi-kafka-cluster-ca-cert');
    assert.equal(
      `${pool.extraHumioVolumeMounts[0].mountPath}/ca.p12`,
      example.primary.env.KAFKA_COMMON_SSL_TRUSTSTORE_LOCATION,
    );
  }
  assert.deepEqual(pools[2].environmentVariables, [
    { name: 'NODE_ROLES', value: 'ingestonly' },
    { name: 'INITIAL_DISABLED_NODE_TASKS', value: 'digest,query,storage' },
  ]);
});

test("a drain may take one pod of a pool, but never a standby's only one", () => {
  const budgets = (site: typeof example.primary) =>
    site
      .ofKind('PodDisruptionBudget')
      .flatMap(({ spec }) =>
        spec.minAvailable ? [[spec.selector.matchLabels['humio.com/node-pool'], spec.minAvailable]] : [],
      );
  assert.deepEqual(budgets(example.primary), [
    ['dr-primary', 2],
    ['dr-primary-ui', 1],
    ['dr-primary-ingest-only', 2],
  ]);
  assert.deepEqual(budgets(example.secondary), [['dr-secondary', 1]]);
});

test("a pool's figures can be overridden, and its nodes grow to hold it", () => {
  const { primary, pair } = renderWith({
    common: { logscale: { pools: { digest: { count: 4, cpu: 7.5, memoryGi: 120 } } } },
  });
  const { spec } = primary.get('HumioCluster');
  assert.deepEqual([spec.nodeCount, spec.resources.requests], [4, { cpu: '7500m', memory: '120Gi' }]);
  const { count, ocpus, memoryGb } = pair.sites[0]!.nodePools[0]!;
  assert.deepEqual([count, ocpus, memoryGb], [4, 16, 192]);
});

test("the user's variables are added, and may replace a default", () => {
  const env = {
    SMTP_HOST: 'smtp.example.com',
    SMTP_PASSWORD: secret('smtp', 'password'),
    AUTHENTICATION_METHOD: 'oauth',
  };
  const { primary } = renderWith({ common: { logscale: { env } } });
  for (const [name, value] of Object.entries(env)) assert.deepEqual(primary.env[name], value);
  assert.equal(primary.env.STATIC_USERS, undefined);
  assert.equal(primary.get('HumioCluster').spec.commonEnvironmentVariables.length, Object.keys(primary.env).length);
});

test("Kafka's brokers are split into a fixed quorum and the rest, with equal volumes", () => {
  const pools = renderWith({ common: { logscale: { size: 'medium' } } }).secondary.ofKind('KafkaNodePool');
  assert.deepEqual(
    pools.map(({ spec }) => [spec.replicas, spec.roles, spec.storage.volumes.length]),
    [
      [3, ['controller', 'broker'], 4],
      [12, ['broker'], 4],
    ],
  );
});

test("the user's own Kafka and storage class replace Strimzi and TopoLVM", () => {
  const own = {
    kafka: { bootstrapServers: 'a.example.com:9092, b.example.com:9092', tls: false },
    storage: { className: 'fast' },
  };
  const { primary } = renderWith({ primary: own });
  assert.equal(primary.env.KAFKA_BOOTSTRAP_SERVERS, 'a.example.com:9092,b.example.com:9092');
  assert.equal(primary.env.KAFKA_COMMON_SECURITY_PROTOCOL, 'PLAINTEXT');
  assert.equal(
    primary.get('HumioCluster').spec.dataVolumeSource.ephemeral.volumeClaimTemplate.spec.storageClassName,
    'fast',
  );
  assert.deepEqual(
    primary.all.filter((object) => /strimzi|topolvm/.test(JSON.stringify(object))).map(({ kind }) => kind),
    ['AppProject'],
  );
});

test.run();
