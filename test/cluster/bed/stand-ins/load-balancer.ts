import type { Api } from '../api.js';
import { each, type Pass } from '../loop.js';

/** Gives each LoadBalancer Service the address it reserves, or else its own, and publishes that on every Ingress. */
export function loadBalancer(api: Api): Pass {
  return async () => {
    const services = (await api.list('Service')).filter((service) => service.spec.type === 'LoadBalancer');
    const statusOf = ({ spec }: any) => ({
      loadBalancer: { ingress: [{ ip: spec.loadBalancerIP ?? spec.clusterIP }] },
    });
    await each(services, (service) => api.setStatus(service, statusOf(service)));
    if (services.length === 0) return;
    await each(await api.list('Ingress'), (ingress) => api.setStatus(ingress, statusOf(services[0])));
  };
}
