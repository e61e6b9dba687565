import { choice, flag, list, ocid, optional, record, section, SHAPES, text, whole } from './fields.js';

const REPLACEMENT = { pattern: '^[\\w.-]+/[\\w.-]+$', expected: 'old/new' };

export const recoverFrom = record(
  {
    site: optional(text(SHAPES.label, 'The peer whose bucket holds the snapshot.')),
    generation: whole(
      1,
      999,
      "Which of the peer's buckets. Pinned, so that rearming the peer restarts nothing here.",
      1,
    ),
    replica: flag("Recover from a replica of that bucket in this site's region.", false),
    bucket: optional(text(SHAPES.bucket, 'The bucket, outright.')),
    region: optional(text(SHAPES.region, 'Its region, outright.')),
    endpoint: optional(text(SHAPES.https, 'Its S3 endpoint, outright.')),
    replaceBucket: optional(text(REPLACEMENT, 'S3_RECOVER_FROM_REPLACE_BUCKET, outright.')),
    replaceRegion: optional(text(REPLACEMENT, 'S3_RECOVER_FROM_REPLACE_REGION, outright.')),
  },
  'Where a standby gets its snapshot. It stays after promotion, because removing it restarts every pod.',
);

export const TRIGGERS = ['lb-alarm', 'health-check-alarm', 'watcher'] as const;
export type Trigger = (typeof TRIGGERS)[number];

export const failover = section(
  {
    triggers: list(choice(TRIGGERS, 'A trigger.'), 'What may start a failover. Empty means by hand only.', [
      'lb-alarm',
      'watcher',
    ]),
    holdOffSeconds: whole(0, 3600, 'How long the peer must stay down first.', 180),
    cooldownSeconds: whole(0, 86_400, 'The least time between two automatic failovers.', 300),
    probeIntervalSeconds: whole(1, 60, 'How often the watcher asks the peer.', 3),
    readyPods: whole(1, 100, 'Ready LogScale pods needed before DNS moves.', 1),
    readyTimeoutSeconds: whole(0, 3600, 'How long pods may take to be ready before that is reported as a fault.', 300),
    skipStandbyCheck: flag("Fail over even if this site's own ingress is unhealthy. For simulations.", false),
    dnsRegion: optional(text(SHAPES.region, "The region whose DNS API moves the name. Default: this site's.")),
    image: optional(
      text(SHAPES.image, "Your own build of the failover image. Default: the one in this site's registry."),
    ),
    logRetentionDays: choice([30, 60, 90, 120, 150, 180], "How long OCI keeps the function's logs.", 30),
    functionMemoryMb: choice([128, 256, 512, 1024, 2048, 3072], "The function's memory.", 256),
    alarm: section(
      {
        pendingMinutes: whole(1, 60, 'How long the condition must hold before the alarm fires.', 1),
        repeatMinutes: whole(1, 43_200, 'How often a firing alarm calls the function again.', 1),
        absentMinutes: whole(1, 4320, 'How long silent metrics go on counting as an outage. Not a delay.', 1440),
      },
      'The OCI alarm, in either mode.',
    ),
    healthCheck: section(
      {
        intervalSeconds: choice([10, 30, 60], 'How often the vantage points probe the peer.', 60),
        monitorId: optional(text(ocid('httpmonitor'), 'Your own monitor of the peer. Default: Terraform makes one.')),
      },
      'The monitor behind `health-check-alarm`.',
    ),
  },
  'Automatic failover. Only a standby acts on it.',
);
