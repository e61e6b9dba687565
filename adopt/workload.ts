// What runs in a cluster: versions, size, topology and Kafka.
import { NAMES, NAMESPACES } from '../model/names.js';
import { quote } from '../model/problem.js';
import { FIGURES, SIZES, type Size, type SizeFigures } from '../model/sizes.js';
import { compareVersions, OLDEST_LOGSCALE, VERSIONS } from '../model/versions.js';
import { fits, type Draft } from './draft.js';

const minorOf = (version: string): number => Number(version.split('.')[1]);

export function mapVersions(draft: Draft): void {
  const { cluster } = draft;
  // Image tags may carry a build after the release, as in 1.240.0--build-7.
  const release = /^\d+\.\d+\.\d+/.exec(cluster.text('logscale_image_version'))?.[0];
  if (release && compareVersions(release, OLDEST_LOGSCALE) >= 0) draft.set('logscale.version', release);
  else {
    draft.set('logscale.version', VERSIONS.logscale, {
      comment: 'check that this is no older than what runs',
      yields: true,
    });
    draft.keepOurs(
      'logscale_image_version',
      release
        ? `Recovery needs ${OLDEST_LOGSCALE} or later. Upgrade first, in the steps that LogScale's release notes allow.`
        : 'Both sites must run one known release. If yours is newer, set that: LogScale cannot be downgraded.',
    );
  }

  // OKE keeps three minors, and ours is the middle one.
  const kubernetes = cluster.text('kubernetes_version').replace(/^v/, '');
  if (fits('kubernetes.version', kubernetes) && minorOf(kubernetes) >= minorOf(VERSIONS.kubernetes) - 1) {
    draft.set('kubernetes.version', kubernetes);
    draft.copy('worker_image_id');
  } else {
    draft.keepOurs('kubernetes_version', 'Upgrade the cluster, one minor at a time, before the add-ons are synced.');
    draft.skip(['worker_image_id'], 'a node image is for one Kubernetes version, and that changes');
  }
}

export function mapSize(draft: Draft): void {
  const { cluster } = draft;
  const size = SIZES.find((known) => known === cluster.text('logscale_cluster_size')) ?? 'small';
  const type = cluster.text('logscale_cluster_type');
  draft.set('logscale.size', size);
  // The vendor's `ingress` is its `basic` plus nodes for nginx.
  draft.set('logscale.topology', type === 'ingress' ? 'basic' : type);
  if (type === 'basic') draft.set('kubernetes.nodes.ingress.count', 0, { comment: 'nginx runs on the system nodes' });
  for (const name of ['logscale_cluster_size', 'logscale_cluster_type'] as const) {
    if (!cluster.gives(name)) draft.defaulted.add(name);
  }
  if (size !== 'xsmall') {
    draft.note(
      'logscale_cluster_size',
      `The pods of size ${size} are the vendor's, but the node shapes are not carried over.`,
      'Some of those cannot hold their pods. This matters only if infra/site builds your nodes: see kubernetes.nodes.',
    );
  }
  if (cluster.gives('image_pull_secret')) draft.copy('image_pull_secret');
  mapKafka(draft, size);
}

function mapKafka(draft: Draft, size: Size): void {
  const { cluster } = draft;
  if (!cluster.flag('provision_kafka_servers')) {
    draft.copy('byo_kafka_connection_string');
    draft.need('byo_kafka_connection_string');
    const advice = 'Set kafka.tls: false if it has no TLS, or kafka.trustStoreSecret if it has a private CA.';
    return draft.note('provision_kafka_servers', 'Your own Kafka is taken to speak TLS, with a public CA.', advice);
  }
  draft.skip(['byo_kafka_connection_string'], 'provision_kafka_servers is true');
  const brokers = FIGURES[size].kafka.count;
  const controllers = [7, 5].find((count) => count < brokers) ?? 3;
  if (controllers > 3) draft.set('kafka.controllers', controllers, { comment: 'a running quorum cannot be resized' });
  if (brokers > controllers) keepExtraVolume(draft, FIGURES[size]);
}

/** The vendor's broker-only pool has one more volume than its other, and dropping a volume drops its partitions. */
function keepExtraVolume(draft: Draft, { kafka, kafkaVolumes }: SizeFigures): void {
  const claim = { type: 'persistent-claim', class: NAMES.storageClass, size: `${kafka.diskGi}Gi`, deleteClaim: false };
  const ops = [{ op: 'add', path: '/spec/storage/volumes/-', value: { id: kafkaVolumes, ...claim } }];
  const comment = 'keeps a volume that these brokers already have; remove it for a new cluster';
  draft.set('patches', [{ kind: 'KafkaNodePool', name: 'extra-brokers', ops }], { comment, yields: true });
  draft.note(
    'logscale_cluster_size',
    "The vendor's extra-brokers have one more volume than the other brokers, which takes a patch to keep.",
    'Compare it with the running KafkaNodePool: see "Kafka" in docs/adopting.md.',
  );
}

/** The first Strimzi release that serves the API version that we render. */
const STRIMZI_WITH_V1 = '0.49.0';

/** Variables that set no value, but stand in the way of the first sync. */
export function noteObstacles(draft: Draft): void {
  const { cluster } = draft;
  const namespace = cluster.other('logscale_namespace') || NAMESPACES.logscale;
  if (namespace !== NAMESPACES.logscale) {
    draft.note(
      'logscale_namespace',
      `LogScale runs in ${quote(namespace)}, so a sync would start a second cluster in ${NAMESPACES.logscale}, on the same bucket.`,
      'Stop the old one first: see "Other names" in docs/adopting.md.',
    );
  }
  const strimzi = cluster.other('strimzi_operator_version') || '0.47.0';
  if (cluster.flag('provision_kafka_servers') && compareVersions(strimzi, VERSIONS.strimzi) < 0) {
    const gap = compareVersions(strimzi, STRIMZI_WITH_V1) < 0 ? ', with no API version in common' : '';
    draft.note(
      'strimzi_operator_version',
      `Strimzi goes from ${quote(strimzi)} to ${VERSIONS.strimzi}${gap}.`,
      'Upgrade it by hand before Argo CD takes over: see "Kafka" in docs/adopting.md.',
    );
  }
  const replication = cluster.other('target_replication_factor') ?? '2';
  if (replication !== '2') {
    const message = `target_replication_factor is ${quote(replication)}, but the vendor's code runs 2, and so will this.`;
    draft.note('target_replication_factor', message, 'To change it, set logscale.replicationFactor.');
  }
  if (cluster.other('oke_cluster_type') !== 'ENHANCED_CLUSTER') {
    draft.note(
      'oke_cluster_type',
      'The OKE cluster is a basic one, which has no workload identity.',
      'Vault, external-dns and the watcher need that. Upgrade the cluster to enhanced before you use them.',
    );
  }
}
