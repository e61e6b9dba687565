// The operator replaces a pod when any of these changes. So none may depend on the site's role or routing.
import type { k8s } from 'cdk8s-plus-28';
import { recoveryEndpoint, storageEndpoint } from '../../model/buckets.js';
import { SECRET_KEYS } from '../../model/names.js';
import type { BuiltSite } from '../../model/site.js';
import type { PoolRole } from '../../model/sizes.js';

type Variables = Record<string, string | k8s.EnvVarSource | undefined>;

export const TRUST_STORE_FOLDER = '/tmp/kafka';
export const ALERTS_KEY = 'ENABLE_ALERTS';

const POOL_VARIABLES: Record<PoolRole, Variables> = {
  digest: {},
  ui: { NODE_ROLES: 'httponly', INITIAL_DISABLED_NODE_TASKS: 'digest,storage' },
  ingest: { NODE_ROLES: 'ingestonly', INITIAL_DISABLED_NODE_TASKS: 'digest,query,storage' },
};

const secret = (name: string, key: string): k8s.EnvVarSource => ({ secretKeyRef: { name, key } });

export function commonEnvironment(site: BuiltSite): k8s.EnvVar[] {
  return listed({
    PUBLIC_URL: `https://${site.fqdn}`,
    // The operator's pod hash sees the reference, but not the value behind it.
    ENABLE_ALERTS: { configMapKeyRef: { name: site.names.alertsConfigMap, key: ALERTS_KEY } },
    USING_EPHEMERAL_DISKS: 'true',
    LOCAL_STORAGE_PERCENTAGE: String(site.values.logscale.localDiskPercent),
    LOCAL_STORAGE_MIN_AGE_DAYS: '1',
    ...kafkaVariables(site),
    ...bucketVariables(site),
    ...recoveryVariables(site),
    ...loginVariables(site),
    ...site.values.logscale.env,
  });
}

export function poolEnvironment(role: PoolRole): k8s.EnvVar[] | undefined {
  const variables = listed(POOL_VARIABLES[role]);
  return variables.length > 0 ? variables : undefined;
}

function kafkaVariables({ kafka }: BuiltSite): Variables {
  return {
    KAFKA_BOOTSTRAP_SERVERS: kafka.bootstrapServers,
    KAFKA_SERVERS: kafka.bootstrapServers,
    HUMIO_KAFKA_TOPIC_PREFIX: kafka.topicPrefix || undefined,
    KAFKA_COMMON_SECURITY_PROTOCOL: kafka.tls ? 'SSL' : 'PLAINTEXT',
    ...(kafka.trustStoreSecret && {
      KAFKA_COMMON_SSL_TRUSTSTORE_TYPE: 'PKCS12',
      KAFKA_COMMON_SSL_TRUSTSTORE_LOCATION: `${TRUST_STORE_FOLDER}/ca.p12`,
      KAFKA_COMMON_SSL_TRUSTSTORE_PASSWORD: secret(kafka.trustStoreSecret, 'ca.password'),
    }),
  };
}

/** What both the site's own bucket and the recovery bucket are opened with. */
function accessVariables(prefix: string, { names }: BuiltSite): Variables {
  return {
    [`${prefix}_PATH_STYLE_ACCESS`]: 'true',
    [`${prefix}_ACCESSKEY`]: secret(names.storageSecret, SECRET_KEYS.accessKeyId),
    [`${prefix}_SECRETKEY`]: secret(names.storageSecret, SECRET_KEYS.secretAccessKey),
    [`${prefix}_ENCRYPTION_KEY`]: secret(names.encryptionSecret, SECRET_KEYS.encryption),
  };
}

function bucketVariables(site: BuiltSite): Variables {
  return {
    AWS_ACCESS_KEY_ID: secret(site.names.storageSecret, SECRET_KEYS.accessKeyId),
    AWS_SECRET_ACCESS_KEY: secret(site.names.storageSecret, SECRET_KEYS.secretAccessKey),
    // Otherwise LogScale points every bucket that it knows at this site's endpoint.
    BUCKET_STORAGE_MULTIPLE_ENDPOINTS: 'true',
    S3_STORAGE_BUCKET: site.bucket,
    S3_STORAGE_REGION: site.region,
    S3_STORAGE_ENDPOINT_BASE: storageEndpoint(site.values, site.infra.objectStorageNamespace),
    S3_STORAGE_PREFERRED_COPY_SOURCE: String(site.recovery !== undefined),
    ...accessVariables('S3_STORAGE', site),
  };
}

function recoveryVariables(site: BuiltSite): Variables {
  const { recovery } = site;
  if (!recovery) return {};
  return {
    S3_RECOVER_FROM_BUCKET: recovery.bucket,
    S3_RECOVER_FROM_REGION: recovery.region,
    S3_RECOVER_FROM_ENDPOINT_BASE: recoveryEndpoint(site.values, recovery, site.infra.objectStorageNamespace),
    S3_RECOVER_FROM_REPLACE_BUCKET: recovery.replaceBucket,
    S3_RECOVER_FROM_REPLACE_REGION: recovery.replaceRegion,
    ...accessVariables('S3_RECOVER_FROM', site),
  };
}

function loginVariables({ authentication, saml, names }: BuiltSite): Variables {
  return {
    AUTHENTICATION_METHOD: authentication,
    STATIC_USERS: authentication === 'static' ? secret(names.usersSecret, SECRET_KEYS.users) : undefined,
    SAML_IDP_SIGN_ON_URL: saml?.signOnUrl,
    SAML_IDP_ENTITY_ID: saml?.entityId,
    AUTO_CREATE_USER_ON_SUCCESSFUL_LOGIN: saml && String(saml.autoCreateUsers),
  };
}

function listed(variables: Variables): k8s.EnvVar[] {
  return Object.entries(variables).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return typeof value === 'string' ? { name, value } : { name, valueFrom: value };
  });
}
