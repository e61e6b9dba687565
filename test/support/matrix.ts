import { SIZES, TOPOLOGIES } from '../../model/sizes.js';
import type { Changes } from './env.js';
import { STAGES } from './render.js';

const entries = Object.entries(STAGES).flatMap(([stage, changes]) =>
  TOPOLOGIES.flatMap((topology) =>
    SIZES.map((size) => [`${stage} ${topology} ${size}`, { ...changes, common: { logscale: { topology, size } } }]),
  ),
);

/** Every state in every topology and size. */
export const MATRIX: Record<string, Changes> = Object.fromEntries(entries);

/** Each option that changes what is rendered. */
export const OPTIONS: Record<string, Changes> = {
  'existing Secrets': { common: { secrets: { source: 'existing' } } },
  'a private mirror': { common: { secrets: { imagePullSecret: 'regcred' } } },
  'an own certificate': { common: { certificates: { existingSecret: 'wildcard' } } },
  'HTTP-01': { common: { certificates: { challenge: 'http01' } } },
  'an own Kafka': {
    common: { kafka: { bootstrapServers: 'kafka.example.com:9093', trustStoreSecret: 'kafka-ca' } },
    secondary: { kafka: { topicPrefix: 'b-' } },
  },
  'an own storage class': { common: { storage: { className: 'oci-bv' } } },
  'a network balancer': { common: { network: { loadBalancer: { type: 'nlb' } } } },
  'no external-dns': { common: { dns: { externalDns: false } } },
  'two regions': { secondary: { region: 'us-phoenix-1', recoverFrom: { replica: true } } },
  'a later generation': { secondary: { generation: 3 } },
  'one site': { primary: { dr: 'none', publicFqdn: 'logs.example.com' }, secondary: null },
  'own variables': {
    common: {
      secrets: { fromVault: { smtp: { password: 'smtp-password' } } },
      logscale: { env: { SMTP_PORT: '587', SMTP_PASSWORD: { secretKeyRef: { name: 'smtp', key: 'password' } } } },
    },
  },
};
