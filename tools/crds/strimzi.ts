import { builtIn, fields, flag, integer, list, oneOf, open, text, type CustomResource } from './shapes.js';

const apiVersion = 'kafka.strimzi.io/v1';

const listener = fields({
  'name!': text,
  'port!': integer,
  'type!': oneOf('internal', 'cluster-ip', 'nodeport', 'loadbalancer', 'ingress'),
  'tls!': flag,
  'authentication configuration': open,
  networkPolicyPeers: list(builtIn('networking.k8s.io/v1.NetworkPolicyPeer')),
});

const volume = { id: integer, 'class size sizeLimit': text, deleteClaim: flag, kraftMetadata: oneOf('shared') };

const pod = fields({
  affinity: builtIn('v1.Affinity'),
  imagePullSecrets: list(builtIn('v1.LocalObjectReference')),
  metadata: open,
  'priorityClassName schedulerName tmpDirSizeLimit': text,
  securityContext: builtIn('v1.PodSecurityContext'),
  terminationGracePeriodSeconds: integer,
  tolerations: list(builtIn('v1.Toleration')),
  topologySpreadConstraints: list(builtIn('v1.TopologySpreadConstraint')),
  volumes: list(open),
});

export const strimzi: CustomResource[] = [
  {
    apiVersion,
    kind: 'Kafka',
    namespaced: true,
    spec: fields({
      'kafka!': fields({
        'version metadataVersion image brokerRackInitImage': text,
        'listeners!': list(listener),
        rack: fields({ topologyKey: text }),
        'config authorization jvmOptions jmxOptions metricsConfig logging template quotas': open,
        'livenessProbe readinessProbe tieredStorage': open,
      }),
      'entityOperator clusterCa clientsCa cruiseControl kafkaExporter': open,
      maintenanceTimeWindows: list(text),
    }),
  },
  {
    apiVersion,
    kind: 'KafkaNodePool',
    namespaced: true,
    spec: fields({
      'replicas!': integer,
      'roles!': list(oneOf('controller', 'broker')),
      'storage!': fields({
        ...volume,
        'type!': oneOf('jbod', 'persistent-claim', 'ephemeral'),
        volumes: list(fields({ ...volume, 'type!': oneOf('persistent-claim', 'ephemeral') })),
      }),
      resources: builtIn('v1.ResourceRequirements'),
      jvmOptions: open,
      template: fields({ pod, 'podSet persistentVolumeClaim kafkaContainer initContainer': open }),
    }),
  },
];
