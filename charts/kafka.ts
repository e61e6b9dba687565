import type { Chart } from 'cdk8s';
import { Kafka, KafkaNodePool } from '../imports/kafka.strimzi.io.js';
import { KAFKA_TLS_PORT } from '../model/kafka.js';
import { logscalePodLabels } from '../model/names.js';
import type { Site } from '../model/site.js';
import { VERSIONS } from '../model/versions.js';
import { onePerNode, spreadOver, ZONE } from './placement.js';
import { NEVER_REMOVED } from './sync.js';
import { guaranteed, pullSecrets } from './workload.js';

const MAX_MESSAGE_BYTES = 100 * 1024 * 1024;

/** At full size in every state, so that a failover never waits for Kafka. */
export function kafka(chart: Chart, site: Site): void {
  const { brokers } = site.kafka;
  if (!brokers) return;
  const member = { 'strimzi.io/cluster': site.names.kafka };

  new Kafka(chart, 'kafka', {
    metadata: { name: site.names.kafka, annotations: NEVER_REMOVED },
    spec: {
      kafka: {
        version: VERSIONS.kafka,
        listeners: [
          {
            name: 'tls',
            port: KAFKA_TLS_PORT,
            type: 'internal',
            tls: true,
            // The listener has no authentication.
            networkPolicyPeers: [{ podSelector: { matchLabels: logscalePodLabels(site.clusterName) } }],
          },
        ],
        rack: { topologyKey: ZONE },
        config: {
          'auto.create.topics.enable': true,
          'default.replication.factor': 3,
          'min.insync.replicas': 2,
          'offsets.topic.replication.factor': 3,
          'transaction.state.log.replication.factor': 3,
          'transaction.state.log.min.isr': 2,
          'message.max.bytes': MAX_MESSAGE_BYTES,
          'replica.fetch.max.bytes': MAX_MESSAGE_BYTES,
          'replica.selector.class': 'org.apache.kafka.common.replica.RackAwareReplicaSelector',
          'num.io.threads': Math.max(8, 2 * brokers.volumes),
        },
      },
    },
  });

  const nodePool = (name: string, replicas: number, roles: string[]): void => {
    new KafkaNodePool(chart, name, {
      metadata: { name, labels: member, annotations: NEVER_REMOVED },
      spec: {
        replicas,
        roles,
        resources: guaranteed(brokers),
        storage: {
          type: 'jbod',
          volumes: Array.from({ length: brokers.volumes }, (_, id) => ({
            id,
            type: 'persistent-claim',
            class: site.storageClass,
            size: `${brokers.diskGi}Gi`,
            deleteClaim: false,
            kraftMetadata: id === 0 ? 'shared' : undefined,
          })),
        },
        template: {
          pod: {
            affinity: onePerNode('kafka', member),
            topologySpreadConstraints: spreadOver(ZONE, { ...member, 'strimzi.io/pool-name': name }),
            imagePullSecrets: pullSecrets(site),
          },
        },
      },
    });
  };
  nodePool('dual-role', brokers.controllers, ['controller', 'broker']);
  if (brokers.count > brokers.controllers) nodePool('extra-brokers', brokers.count - brokers.controllers, ['broker']);
}
