import { NAMES, NAMESPACES } from '../model/names.js';
import { certificates } from './certificates.js';
import type { Component } from './component.js';
import { externalDns } from './external-dns.js';
import { failover } from './failover.js';
import { humioOperator } from './humio-operator.js';
import { imageCache } from './image-cache.js';
import { kafka } from './kafka.js';
import { localDisks } from './local-disks.js';
import { logscale } from './logscale/cluster.js';
import { namespaces } from './namespaces.js';
import { nginxIngress } from './nginx-ingress.js';
import { routing } from './routing.js';
import { secrets } from './secrets.js';

const { logscale: logging, ingress, disks } = NAMESPACES;

// Wave 1 is the upstream charts. The operator is in the first wave so that, where Argo CD waits for one Application
// before the next, nothing unhealthy can hold up a promotion or a fence.
export const COMPONENTS: readonly Component[] = [
  { name: 'namespaces', wave: 0, namespace: logging, render: namespaces, keep: true },
  { name: NAMES.operator, wave: 0, namespace: logging, render: humioOperator, keep: true },
  {
    name: 'secrets',
    wave: 2,
    namespace: logging,
    render: secrets,
    keep: true,
    when: (site) => site.values.secrets.source === 'vault',
  },
  { name: 'local-disks', wave: 2, namespace: disks, render: localDisks, keep: true, when: (site) => site.localDisks },
  { name: 'nginx-ingress', wave: 2, namespace: ingress, render: nginxIngress, keep: true },
  {
    name: NAMES.externalDns,
    wave: 2,
    namespace: ingress,
    render: externalDns,
    when: (site) => site.publishedNames.length > 0,
  },
  {
    name: 'certificates',
    wave: 2,
    namespace: NAMESPACES.certificates,
    render: certificates,
    when: (site) => !!site.challenge,
  },
  { name: 'kafka', wave: 3, namespace: logging, render: kafka, keep: true, when: (site) => !!site.kafka.brokers },
  { name: 'logscale', wave: 4, namespace: logging, render: logscale, keep: true },
  { name: 'routing', wave: 4, namespace: logging, render: routing, keep: true },
  { name: 'image-cache', wave: 4, namespace: logging, render: imageCache, when: (site) => site.state.armed },
  { name: 'failover', wave: 4, namespace: logging, render: failover, when: (site) => site.state.armed },
];

export const LAST_WAVE = 5;
