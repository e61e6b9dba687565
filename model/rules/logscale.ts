import { error, type Problem } from '../problem.js';
import type { Site } from '../site.js';
import { compareVersions, OLDEST_LOGSCALE } from '../versions.js';

/** Variables that recovery or promotion depends on, and what sets each. */
const MANAGED: readonly (readonly [RegExp, string])[] = [
  [/^ENABLE_ALERTS$/, 'It follows dr, in a way that lets promotion restart nothing.'],
  [/^S3_RECOVER_FROM_(BUCKET|REGION|ENDPOINT_BASE|REPLACE_\w+|ENCRYPTION_KEY)$/, 'Use recoverFrom.'],
  [/^S3_STORAGE_(BUCKET|REGION|ENDPOINT_BASE)$/, 'Use storage and region.'],
  [/^(S3_STORAGE_ENCRYPTION_KEY|AWS_ACCESS_KEY_ID|AWS_SECRET_ACCESS_KEY)$/, 'It comes from a Secret: see secrets.'],
  [/^(KAFKA_SERVERS|KAFKA_BOOTSTRAP_SERVERS)$/, 'Use kafka.bootstrapServers.'],
  [/^HUMIO_KAFKA_TOPIC_PREFIX$/, 'Use kafka.topicPrefix.'],
  [/^LOCAL_STORAGE_PERCENTAGE$/, 'Use logscale.localDiskPercent.'],
  [/^BUCKET_STORAGE_MULTIPLE_ENDPOINTS$/, 'Recovery needs it on.'],
  [/^USING_EPHEMERAL_DISKS$/, "A pod's disk goes with the pod, so it must be on."],
  [/^PUBLIC_URL$/, 'Use dns.globalHost, or publicFqdn outside a pair.'],
  [/^NODE_ROLES$/, 'Use logscale.topology.'],
  [/^DEFAULT_(DIGEST|SEGMENT)_REPLICATION_FACTOR$/, 'Use logscale.replicationFactor.'],
  [/^SAML_IDP_(CERTIFICATE|SIGN_ON_URL|ENTITY_ID)$/, 'Use logscale.saml.'],
];

/** What to do instead, for a variable that `logscale.env` may not set. */
export function managedVariable(name: string): string | undefined {
  return MANAGED.find(([pattern]) => pattern.test(name))?.[1];
}

export function* logscaleRules({ values: { logscale, kafka }, locate }: Site): Generator<Problem> {
  if (compareVersions(logscale.version, OLDEST_LOGSCALE) < 0) {
    const message = `logscale.version is ${logscale.version}, older than the recovery settings.`;
    yield error(locate('logscale.version'), message, `Use ${OLDEST_LOGSCALE} or later.`);
  }
  for (const [name, value] of Object.entries(logscale.env)) {
    const key = `logscale.env.${name}`;
    const samlByHand = name === 'AUTHENTICATION_METHOD' && (logscale.saml || value === 'saml');
    const instead = samlByHand ? 'logscale.saml sets it.' : managedVariable(name);
    if (instead) yield error(locate(key), `${key} is set by logscale-dr.`, `${instead} Remove this line.`);
  }
  if (!kafka.bootstrapServers && (kafka.trustStoreSecret || !kafka.tls)) {
    const key = kafka.tls ? 'kafka.trustStoreSecret' : 'kafka.tls';
    yield error(locate(key), `${key} is only for a Kafka of your own.`, 'Set kafka.bootstrapServers, or remove it.');
  }
}
