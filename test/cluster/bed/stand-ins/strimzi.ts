import type { Api } from '../api.js';
import { each, type Pass } from '../loop.js';
import { condition, ownedBy, secretData } from '../objects.js';
import type { Authority } from '../pki.js';

/** A Kafka whose node pools hold a controller and a broker is ready, and has its trust store. It has no pods. */
export function strimzi(api: Api, authority: Authority): Pass {
  const data = secretData({ 'ca.crt': authority.cert, 'ca.p12': 'stand-in', 'ca.password': 'stand-in' });
  return async () =>
    each(await api.list('Kafka'), async (kafka) => {
      const { name, namespace, generation } = kafka.metadata;
      const pools = await api.list('KafkaNodePool', namespace, { 'strimzi.io/cluster': name });
      const roles = pools.filter((pool) => pool.spec.replicas > 0).flatMap((pool) => pool.spec.roles);
      const ready = roles.includes('controller') && roles.includes('broker');
      if (ready) await api.ensure({ ...ownedBy(kafka, 'Secret', `${name}-cluster-ca-cert`), data });
      const state = ready
        ? condition(kafka, 'Ready', true)
        : condition(kafka, 'NotReady', true, { reason: 'Creating' });
      await api.setStatus(kafka, { observedGeneration: generation, conditions: [state] });
    });
}
