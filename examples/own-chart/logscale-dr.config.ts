import { ApiObject, defineConfig, k8s, NAMESPACES, type Component, type Kind } from 'logscale-dr';

/** Lets Prometheus scrape the humio-operator, on a site where it runs. */
const operatorMetrics: Component = {
  name: 'operator-metrics',
  namespace: NAMESPACES.logscale,
  when: (site) => site.state.logscale === 'full',
  render(chart, site) {
    const labels = { 'app.kubernetes.io/name': 'humio-operator' };
    new k8s.KubeService(chart, 'service', {
      metadata: { name: 'humio-operator-metrics', labels },
      spec: { selector: labels, ports: [{ name: 'metrics', port: 8080 }] },
    });
    new ApiObject(chart, 'monitor', {
      apiVersion: serviceMonitor.apiVersion,
      kind: serviceMonitor.kind,
      metadata: { name: 'humio-operator', labels: { site: site.name } },
      spec: { selector: { matchLabels: labels }, endpoints: [{ port: 'metrics' }] },
    });
  },
};

// A kind that logscale-dr does not know needs a schema: its CRD's openAPIV3Schema, or just the fields that you set.
const serviceMonitor: Kind = {
  apiVersion: 'monitoring.coreos.com/v1',
  kind: 'ServiceMonitor',
  namespaced: true,
  schema: {
    properties: {
      spec: {
        properties: {
          selector: { $ref: 'meta/v1.LabelSelector' },
          endpoints: { type: 'array', items: { properties: { port: { type: 'string' } } } },
        },
      },
    },
  },
};

export default defineConfig({ components: [operatorMetrics], kinds: [serviceMonitor] });
