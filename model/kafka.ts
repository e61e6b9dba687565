import { clusterNames, NAMESPACES } from './names.js';
import { FIGURES, type PodFigures } from './sizes.js';
import type { Values } from './values/schema.js';

export const KAFKA_TLS_PORT = 9093;

export interface Brokers extends PodFigures {
  readonly volumes: number;
  /** How many of the brokers are also KRaft controllers. */
  readonly controllers: number;
}

export interface Kafka {
  /** Absent when the user brings their own Kafka. */
  readonly brokers: Brokers | undefined;
  readonly bootstrapServers: string;
  readonly tls: boolean;
  readonly trustStoreSecret: string | undefined;
  /** Empty in the first generation, so that a running cluster keeps its topics. */
  readonly topicPrefix: string;
}

export function kafkaOf({ kafka, clusterName, generation, logscale }: Values): Kafka {
  const { bootstrapServers, tls, trustStoreSecret, topicPrefix: base = '', ...overrides } = kafka;
  const topicPrefix = generation > 1 ? `${base}${clusterName}-g${generation}-` : base;
  if (bootstrapServers) {
    return {
      brokers: undefined,
      bootstrapServers: bootstrapServers.replaceAll(' ', ''),
      tls,
      trustStoreSecret,
      topicPrefix,
    };
  }
  const size = FIGURES[logscale.size];
  const figures = { ...size.kafka, volumes: size.kafkaVolumes, ...overrides };
  const name = clusterNames(clusterName).kafka;
  return {
    brokers: figures,
    bootstrapServers: `${name}-kafka-bootstrap.${NAMESPACES.logscale}.svc.cluster.local:${KAFKA_TLS_PORT}`,
    tls: true,
    trustStoreSecret: `${name}-cluster-ca-cert`,
    topicPrefix,
  };
}
