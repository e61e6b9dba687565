// Patches are also how these tests plant faults for the object checks to find.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { errorsWith, renderWith, STAGES } from '../support/render.js';

const patch = (kind: string, name: string, ...ops: object[]) => ({ patches: [{ kind, name, ops }] });
const set = (path: string, value: unknown) => ({ op: 'add', path, value });
const cluster = (path: string, value: unknown) => patch('HumioCluster', 'dr-primary', set(path, value));
const operator = (path: string, value: unknown) =>
  patch('Deployment', 'humio-operator', set(`/spec/template/spec${path}`, value));

test('a patch changes its object and no other', () => {
  const { primary, secondary } = renderWith({
    common: cluster('/spec/tolerations', [{ key: 'logscale', operator: 'Exists' }]),
  });
  assert.deepEqual(primary.get('HumioCluster').spec.tolerations, [{ key: 'logscale', operator: 'Exists' }]);
  assert.deepEqual(secondary.all, renderWith().secondary.all);
});

test('a patch never blocks a step, and is the same for the digest pod before and after promotion', () => {
  const ops = [set('/spec/nodePools/0/spec/priorityClassName', 'high'), set('/spec/priorityClassName', 'high')];
  const common = {
    patches: [
      { kind: 'HumioCluster', name: 'dr-secondary', ops },
      ...patch('Role', 'failover', set('/metadata/labels/a', 'b')).patches,
    ],
  };
  const classes = Object.values(STAGES).map((stage) => {
    const spec = renderWith({ ...stage, common }).secondary.find('HumioCluster')?.spec;
    return `${spec?.priorityClassName} ${spec?.nodePools?.[0].spec.priorityClassName}`;
  });
  assert.deepEqual(classes, ['high undefined', 'high high', 'high high', 'undefined undefined', 'high high']);
});

test('a patch that would fail at promotion fails on the standby', () => {
  const secondary = patch('HumioCluster', 'dr-secondary', set('/spec/nodePools/0/spec/nodeCuont', 3));
  assert.match(errorsWith({ secondary }), /nodeCuont is not a known field/);
});

test('a patch that would spoil a recovery is warned about', () => {
  const { warningText } = renderWith({ secondary: patch('HumioCluster', 'dr-secondary', set('/spec/nodeCount', 3)) });
  assert.match(
    warningText,
    /makes spec.nodeCount 3 in the standby's HumioCluster.\n {2}Recovery needs exactly one pod/,
  );
});

const FAULTS: [object, RegExp][] = [
  [patch('Deployment', 'humio-operater'), /never rendered.\n {2}Did you mean Deployment humio-operator\?/],
  [
    patch('Deployment', 'humio-operator', { op: 'replace', path: '/spec/nothing/here', value: 1 }),
    /patches\[0\].ops\[0\] cannot replace/,
  ],
  [patch('Deployment', 'humio-operator', { op: 'remove', path: '/metadata' }), /no apiVersion, kind or name/],
  [patch('Deployment', 'humio-operator', set('/__proto__/polluted', 1)), /cannot add/],
  [
    cluster('/spec/nodeCuont', 3),
    /^env\/primary\/values.yaml:\d+: HumioCluster logging\/dr-primary: spec.nodeCuont is not a known field. Did you mean nodeCount\?/,
  ],
  [cluster('/spec/nodeCount', 'three'), /spec.nodeCount is "three", but must be a whole number/],
  [cluster('/spec/updateStrategy/type', 'Sometimes'), /must be one of OnDelete/],
  [cluster('/spec/affinity/nodeAfinity', {}), /spec.affinity.nodeAfinity is not a known field/],
  [patch('HumioCluster', 'dr-primary', { op: 'remove', path: '/spec/license' }), /spec.license is missing/],
  [cluster('/kind', 'HumioClutser'), /is not a known kind/],
  [cluster('/metadata/labels/team', 'a b'), /which no label can hold/],
  [cluster('/metadata/namespace', 'nowhere'), /names Namespace nowhere, which nothing makes/],
  [cluster('/spec/license/secretKeyRef/name', 'other'), /names Secret logging\/other, which nothing makes/],
  [cluster('/spec/license/secretKeyRef/key', 'data'), /names "data" in Secret logging\/dr-primary-license/],
  [cluster('/spec/environmentVariablesSource', [{ configMapRef: { name: 'more' } }]), /names ConfigMap logging\/more/],
  [
    cluster('/spec/dataVolumeSource/ephemeral/volumeClaimTemplate/spec/storageClassName', 'slow'),
    /names StorageClass slow/,
  ],
  [
    cluster('/spec/nodePools/0/spec/nodeCount', 0),
    /Service logging\/dr-primary-ui-cip: its selector .* matches no pod/,
  ],
  [operator('/serviceAccountName', 'nobody'), /names ServiceAccount logging\/nobody/],
  [operator('/containers/0/image', 'humio/humio-operator:0.34.1'), /must be a fully qualified image/],
  [patch('Deployment', 'humio-operator', set('/spec/selector/matchLabels/a', 'b')), /does not match its own pods/],
  [patch('KafkaNodePool', 'dual-role', set('/spec/storage/volumes/0/class', 'slow')), /names StorageClass slow/],
  [patch('Certificate', 'logscale-dr.example.com', set('/spec/issuerRef/name', 'other')), /names ClusterIssuer other/],
  [
    patch('Ingress', 'dr-primary-ui', set('/spec/rules/0/http/paths/0/backend/service/port/number', 80)),
    /names "80" in Service/,
  ],
  [patch('RoleBinding', 'humio-operator', set('/roleRef/name', 'other')), /names Role logging\/other/],
  [
    patch('Service', 'dr-primary-ui-cip', set('/metadata/name', 'dr-primary-ingest-cip')),
    /there is another dist\/primary\/routing\/service-/,
  ],
];
for (const [primary, expected] of FAULTS) {
  test(`found: ${expected.source}`, () => assert.match(errorsWith({ primary }), expected));
}

test('an object listed under supplied may be named', () => {
  const supplied = [{ kind: 'ServiceAccount', name: 'own', namespace: 'logging' }];
  const { primary } = renderWith({ primary: { ...operator('/serviceAccountName', 'own'), supplied } });
  assert.equal(primary.get('Deployment', 'humio-operator').spec.template.spec.serviceAccountName, 'own');
});

test.run();
