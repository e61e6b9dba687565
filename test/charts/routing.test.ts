import assert from 'node:assert/strict';
import { test } from 'uvu';
import type { Changes } from '../support/env.js';
import { renderWith, STAGES } from '../support/render.js';

const example = renderWith();
const GLOBAL = 'logscale-dr.example.com';

function selectors(changes: Changes) {
  const { secondary } = renderWith(changes);
  return ['ui', 'ingest'].map((role) => secondary.get('Service', `dr-secondary-${role}-cip`).spec.selector);
}
const pools = (...names: string[]) => names.map((name) => ({ 'humio.com/node-pool': `dr-secondary${name}` }));
const GENERIC = [
  { 'app.kubernetes.io/name': 'humio', 'humio.com/feature': 'OperatorInternal' },
  { 'app.kubernetes.io/name': 'humio' },
];

test('selectors follow the role and dedicatedRouting', () => {
  const dedicated = pools('-ui', '-ingest-only');
  assert.deepEqual(selectors(STAGES.standby), GENERIC);
  assert.deepEqual(selectors({ secondary: { dedicatedRouting: undefined } }), GENERIC);
  assert.deepEqual(selectors({ secondary: { dedicatedRouting: true } }), dedicated);
  assert.deepEqual(selectors(STAGES.phase1), GENERIC);
  assert.deepEqual(selectors(STAGES.phase2), dedicated);
  assert.deepEqual(selectors({ secondary: { dr: 'active', dedicatedRouting: undefined } }), dedicated);
  assert.deepEqual(selectors(STAGES.none), dedicated);
});

test('a topology without a pool sends its traffic to the digest pods', () => {
  assert.deepEqual(
    selectors({ ...STAGES.phase2, common: { logscale: { topology: 'dedicated-ui' } } }),
    pools('-ui', ''),
  );
  assert.deepEqual(selectors({ ...STAGES.phase2, common: { logscale: { topology: 'basic' } } }), pools('', ''));
});

test('only ingest pods lose the label that the generic UI Service selects', () => {
  const { spec } = example.primary.get('HumioCluster');
  const features = [spec, ...spec.nodePools.map((pool: any) => pool.spec)].map((pool) => pool.nodePoolFeatures);
  assert.deepEqual(features, [undefined, undefined, { allowedAPIRequestTypes: [] }]);
});

test('every ingest path goes to the ingest Service, and nothing else does', () => {
  const ingress = example.primary.get('Ingress');
  // With use-regex, nginx tries the longest path first, each anchored at the start.
  const paths = ingress.spec.rules[0].http.paths.toSorted((a: any, b: any) => b.path.length - a.path.length);
  const serviceFor = (url: string) =>
    paths.find(({ path }: any) => new RegExp(`^${path}`).test(url)).backend.service.name;
  for (const url of [
    '/api/v1/ingest/hec',
    '/services/collector/raw',
    '/_bulk',
    '/api/v1/dataspaces/web/ingest',
    '/api/v1/repositories/web/ingest/messages',
    '/api/v2/repositories/web/logplex',
  ]) {
    assert.equal(serviceFor(url), 'dr-primary-ingest-cip', url);
  }
  for (const url of [
    '/',
    '/graphql',
    '/api/v1/status',
    '/api/v1/repositories/ingest/query',
    '/api/v1/repositories/web/ingesttokens',
  ]) {
    assert.equal(serviceFor(url), 'dr-primary-ui-cip', url);
  }
  assert.equal(ingress.metadata.annotations['nginx.ingress.kubernetes.io/use-regex'], 'true');
  assert.equal(ingress.metadata.annotations['nginx.ingress.kubernetes.io/backend-protocol'], 'HTTPS');
  assert.equal(ingress.metadata.labels['app.kubernetes.io/managed-by'], undefined, 'the operator would delete it');
});

test('both sites answer to the global name, and hold its certificate', () => {
  for (const site of [example.primary, example.secondary]) {
    assert.equal(site.get('Ingress').spec.rules[0].host, GLOBAL);
    assert.deepEqual(site.get('Ingress').spec.tls[0], { hosts: [GLOBAL], secretName: GLOBAL });
    assert.deepEqual(site.get('Certificate', GLOBAL).spec.dnsNames, [GLOBAL]);
    assert.equal(site.env.PUBLIC_URL, `https://${GLOBAL}`);
  }
  assert.equal(renderWith(STAGES.none).secondary.get('Ingress').spec.rules[0].host, 'logs.example.com');
});

test("external-dns publishes the site's own name in every role, and never the global one", () => {
  const none = { ...STAGES.none, secondary: { dr: 'none', publicFqdn: GLOBAL } };
  for (const changes of [STAGES.standby, STAGES.phase2, STAGES.fenced, none]) {
    const { secondary } = renderWith(changes);
    const { args } = secondary.get('Deployment', 'external-dns').spec.template.spec.containers[0];
    const prefix = args.find((arg: string) => arg.startsWith('--annotation-prefix=')).split('=')[1];
    const { annotations } = secondary.get('Service', 'nginx-ingress-controller').metadata;
    assert.equal(annotations[`${prefix}hostname`], 'logscale-secondary.example.com');
    for (const flag of [
      '--source=service',
      `--exclude-domains=${GLOBAL}`,
      '--txt-owner-id=dr-secondary',
      '--policy=upsert-only',
    ]) {
      assert.ok(args.includes(flag), flag);
    }
  }
});

test("the balancer has its reserved address, and lets in only the allow-list and the peer's watcher", () => {
  const { metadata, spec } = example.primary.get('Service', 'nginx-ingress-controller');
  assert.deepEqual(
    [spec.loadBalancerIP, metadata.annotations['oci.oraclecloud.com/reserved-ips']],
    ['192.0.2.10', '192.0.2.10'],
  );
  assert.deepEqual(spec.loadBalancerSourceRanges, ['203.0.113.0/24', '198.51.100.20/32']);
  assert.equal(
    metadata.annotations['service.beta.kubernetes.io/oci-load-balancer-security-list-management-mode'],
    'None',
  );
  assert.equal(metadata.annotations['oci.oraclecloud.com/node-label-selector'], 'k8s-app=logscale-ingress');
  assert.equal(spec.externalTrafficPolicy, 'Local');
  assert.doesNotMatch(JSON.stringify(metadata), /preserve-source/);
});

test('only the network balancer preserves the source address', () => {
  const { primary } = renderWith({ common: { network: { loadBalancer: { type: 'nlb' } } } });
  const { annotations } = primary.get('Service', 'nginx-ingress-controller').metadata;
  assert.equal(annotations['oci-network-load-balancer.oraclecloud.com/is-preserve-source'], 'true');
  assert.doesNotMatch(JSON.stringify(annotations), /service\.beta/);
});

test('with no ingress nodes, nginx and the balancer both move to the system nodes', () => {
  const { primary } = renderWith({ common: { kubernetes: { nodes: { ingress: { count: 0 } } } } });
  assert.deepEqual(primary.get('Deployment', 'nginx-ingress-controller').spec.template.spec.nodeSelector, {
    'k8s-app': 'system',
  });
  assert.equal(
    primary.get('Service', 'nginx-ingress-controller').metadata.annotations['oci.oraclecloud.com/node-label-selector'],
    'k8s-app=system',
  );
});

test('auto picks DNS-01 for a pair or a restricted balancer, and HTTP-01 otherwise', () => {
  const solver = (changes: Changes) =>
    Object.keys(renderWith(changes).primary.get('ClusterIssuer', 'letsencrypt-cluster-issuer').spec.acme.solvers[0]);
  const open = { network: { publicLbCidrs: ['0.0.0.0/0'] } };
  const alone = { primary: { dr: 'none', publicFqdn: 'logs.example.com' }, secondary: null };
  assert.deepEqual(solver({ common: open }), ['dns01']);
  assert.deepEqual(solver(alone), ['dns01']);
  assert.deepEqual(solver({ ...alone, common: open }), ['http01']);
  assert.equal(renderWith({ ...alone, common: open }).primary.find('APIService'), undefined);
});

test('the DNS-01 webhook has its PKI, its API and six RBAC objects', () => {
  const kinds = example.primary.all
    .filter(({ metadata }) => /webhook-oci|acme\.d-n\.be/.test(metadata.name))
    .map(({ kind }) => kind);
  const expected =
    'APIService Certificate Certificate ClusterRole ClusterRoleBinding ClusterRoleBinding Deployment Issuer Issuer Role RoleBinding RoleBinding Service ServiceAccount';
  assert.equal(kinds.sort().join(' '), expected);
  assert.equal(
    example.primary.get('APIService').metadata.annotations['cert-manager.io/inject-ca-from'],
    'logging-cert/cert-manager-webhook-oci-tls',
  );
});

test("with the user's own certificate there is no issuer, but cert-manager stays for the operator", () => {
  const { primary } = renderWith({ common: { certificates: { existingSecret: 'wildcard', email: undefined } } });
  assert.deepEqual(
    primary.get('Ingress').spec.tls.map((entry: any) => entry.secretName),
    ['wildcard', 'wildcard'],
  );
  assert.deepEqual([...primary.ofKind('Certificate'), ...primary.ofKind('ClusterIssuer')], []);
  assert.ok(primary.find('Application', 'cert-manager'));
});

test.run();
