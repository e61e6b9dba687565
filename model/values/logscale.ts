import { Type } from '@sinclair/typebox';
import { SIZES, TOPOLOGIES } from '../sizes.js';
import { VERSIONS } from '../versions.js';
import { amount, choice, dictionary, flag, optional, record, section, SHAPES, text, whole } from './fields.js';

export interface KeyReference {
  readonly name: string;
  readonly key: string;
}

export type EnvValue = string | { readonly secretKeyRef: KeyReference };

const envValue = Type.Unsafe<EnvValue>({
  ...record(
    {
      secretKeyRef: record(
        { name: text(SHAPES.objectName, 'The Secret.'), key: text(SHAPES.secretKey, 'Its key.') },
        'A value held in a Secret in the LogScale namespace.',
      ),
    },
    'A value, or a reference to one.',
  ),
  type: ['string', 'object'],
  expected: 'a value, or { secretKeyRef: { name, key } }',
});

const podFigures = {
  count: optional(whole(1, 500, 'Number of pods. Default: by size.')),
  cpu: optional(amount(0.5, 256, 'CPUs for each pod. Default: by size.')),
  memoryGi: optional(whole(1, 4096, 'Memory for each pod, in GiB. Default: by size.')),
  diskGi: optional(whole(1, 100_000, 'Size of each volume, in GiB. Default: by size.')),
};

export const logscale = section(
  {
    version: text(
      { pattern: '^\\d+\\.\\d+\\.\\d+$', expected: `a full release number, like ${VERSIONS.logscale}` },
      'The LogScale release. Set it, so that upgrading this package never upgrades LogScale.',
      VERSIONS.logscale,
    ),
    size: choice(SIZES, 'Sets the figures of every pool, and of Kafka.', 'xsmall'),
    topology: choice(TOPOLOGIES, 'Digest pods only; plus UI pods; plus UI and ingest pods.', 'advanced'),
    localDiskPercent: whole(1, 99, 'How full a local disk gets before LogScale drops its copies of old segments.', 80),
    replicationFactor: whole(1, 9, 'Copies of each segment on a serving site. A standby always has 1.', 2),
    digestPartitions: whole(1, 10_000, 'Ingest queue partitions. Read once, when the topics are made.', 840),
    pools: section(
      {
        digest: section(podFigures, 'The pods that store and search.'),
        ui: section(podFigures, 'The pods that serve the UI and the API.'),
        ingest: section(podFigures, 'The pods that parse incoming events.'),
      },
      'Overrides for the figures that `size` sets.',
    ),
    update: section(
      {
        strategy: choice(
          ['RollingUpdate', 'RollingUpdateBestEffort', 'ReplaceAllOnUpdate'],
          'How a serving site replaces pods. A standby always has OnDelete.',
          'RollingUpdate',
        ),
        maxUnavailable: whole(1, 100, 'Pods of one pool, in one zone, that a rolling update takes down at once.', 1),
        minReadySeconds: whole(0, 3600, 'How long a new pod must be ready before the next one goes.', 120),
      },
      'How changes reach running pods.',
    ),
    env: dictionary(
      { pattern: '^[A-Za-z_][\\w.-]*$', expected: 'a variable name: letters, digits and underscores' },
      envValue,
      'Your own variables for every pod: a value, or `{ secretKeyRef: { name, key } }`.',
    ),
    saml: optional(
      record(
        {
          signOnUrl: optional(text(SHAPES.https, "The identity provider's sign-on URL.")),
          entityId: optional(text(SHAPES.line, "The identity provider's entity ID.")),
          certificateFile: optional(text(SHAPES.line, 'Its signing certificate in PEM, relative to `env/`.')),
          metadataFile: optional(
            text(SHAPES.line, 'Its metadata XML, relative to `env/`, in place of the three above.'),
          ),
          autoCreateUsers: flag('Create a LogScale user at the first successful login.', false),
          allowExpired: flag('Only warn about an expired certificate, so that it cannot hold up a promotion.', false),
        },
        'Single sign-on, in place of the built-in first login.',
      ),
    ),
  },
  'LogScale itself.',
);

const BROKER = '[A-Za-z0-9.-]+:\\d{1,5}';

export const kafka = section(
  {
    ...podFigures,
    volumes: optional(whole(1, 16, 'Volumes for each broker. Default: by size.')),
    controllers: choice(
      [3, 5, 7],
      'Brokers that also vote. It does not follow `size`, since Kafka cannot resize its quorum.',
      3,
    ),
    bootstrapServers: optional(
      text(
        { pattern: `^${BROKER}(, ?${BROKER})*$`, expected: 'host:port, or several with commas between' },
        'Your own Kafka. Strimzi and its nodes are then left out.',
      ),
    ),
    tls: flag('Whether your own Kafka speaks TLS.', true),
    trustStoreSecret: optional(
      text(SHAPES.objectName, 'A Secret with `ca.p12` and `ca.password`, if your own Kafka has a private CA.'),
    ),
    topicPrefix: optional(text(SHAPES.secretKey, 'Keeps two sites apart on one Kafka of your own.')),
  },
  'The Kafka that LogScale queues events in.',
);
