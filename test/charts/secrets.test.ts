import assert from 'node:assert/strict';
import { test } from 'uvu';
import { secretsOf } from '../../model/secrets.js';
import { renderWith, STAGES, type Objects } from '../support/render.js';

const example = renderWith();
const store = (site: Objects) => site.get('ClusterSecretStore').spec.provider.oracle;

test('both sites read one encryption key and one first login, whatever their roles', () => {
  for (const changes of Object.values(STAGES)) {
    const { primary, secondary } = renderWith(changes);
    for (const name of ['oci-storage-encryption', 'static-users']) {
      const { data } = example.primary.get('ExternalSecret', `dr-primary-${name}`).spec;
      assert.deepEqual(primary.get('ExternalSecret', `dr-primary-${name}`).spec.data, data);
      assert.deepEqual(secondary.get('ExternalSecret', `dr-secondary-${name}`).spec.data, data);
    }
    assert.deepEqual(store(secondary), store(example.primary));
  }
});

test('a site in another region depends on nothing in the first', () => {
  const { secondary } = renderWith({ secondary: { region: 'us-phoenix-1' } });
  assert.equal(store(secondary).region, 'us-phoenix-1');
  assert.match(store(secondary).vault, /secondary$/);
  const { target, data } = secondary.get('ExternalSecret', 'oci-dns-credentials').spec;
  assert.deepEqual(target.template, { data: { region: 'us-phoenix-1' }, mergePolicy: 'Merge' });
  assert.deepEqual(
    data.map((entry: any) => entry.secretKey),
    ['tenancy', 'user', 'fingerprint', 'privateKey', 'privateKeyPassphrase'],
  );
});

test('a pull Secret reaches every namespace that pulls, and every pod', () => {
  const { primary } = renderWith({ common: { secrets: { imagePullSecret: 'regcred' } } });
  const made = primary.ofKind('ExternalSecret').filter(({ spec }) => spec.target.name === 'regcred');
  assert.deepEqual(
    made.map(({ metadata }) => metadata.namespace),
    ['logging', 'logging-ingress', 'logging-cert', 'topolvm-system'],
  );
  const pods = [
    primary.get('HumioCluster').spec,
    ...primary.ofKind('Deployment').map(({ spec }) => spec.template.spec),
  ];
  for (const pod of pods) assert.deepEqual(pod.imagePullSecrets, [{ name: 'regcred' }]);
});

test('with existing Secrets nothing reads a Vault, and each one is listed for the user', () => {
  const { primary, pair } = renderWith({ common: { secrets: { source: 'existing' } } });
  assert.deepEqual(
    primary.all.filter(({ apiVersion }) => apiVersion.startsWith('external-secrets')),
    [],
  );
  const listed = secretsOf(pair.sites[0]!).map(({ name }) => name);
  assert.deepEqual(
    listed,
    example.primary.ofKind('ExternalSecret').map(({ spec }) => spec.target.name),
  );
});

test('no Secret is rendered', () => {
  assert.deepEqual([...example.primary.ofKind('Secret'), ...example.secondary.ofKind('Secret')], []);
});

test.run();
