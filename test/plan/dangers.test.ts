import assert from 'node:assert/strict';
import { test } from 'uvu';
import { DANGERS } from '../../checks/plan/findings.js';
import { PRECONDITIONS } from '../../model/states.js';
import { exampleText, type Changes } from '../support/env.js';
import { STAGES } from '../support/render.js';
import { ids, patch, patchedVariable, planOf } from './support.js';

const { phase1, phase2, fenced, none } = STAGES;
const on = (base: Changes, site: 'primary' | 'secondary' | 'common', values: object): Changes => ({
  ...base,
  [site]: { ...base[site], ...values },
});
const logscale = (values: object, base: Changes = {}) => on(base, 'common', { logscale: values });

const fromSecondary = { dr: 'standby', recoverFrom: { site: 'secondary', generation: 1 } };
const rearmed = on(phase2, 'primary', { ...fromSecondary, generation: 2 });
const oldFenced: Changes = { primary: { dr: 'fenced' } };
const bothFenced = on(phase2, 'secondary', { dr: 'fenced' });
const onePod = { replicationFactor: 1, pools: { digest: { count: 1 } } };
const pinned = { secondary: patchedVariable('dr-secondary', 'S3_STORAGE_BUCKET', 'dr-secondary-logscale-data') };
const KEY = 'dr-primary-oci-storage-encryption';
const unbuilt = { files: { 'env/primary/infra.json': null, 'env/secondary/infra.json': null } };
const otherVault = {
  'env/primary/infra.json': exampleText('env/primary/infra.json').replace(/(ocid1.vault[^"]*)/, '$1b'),
};

/** What is done, from what, to what; then the dangers and preconditions, each as `site: id`. */
const CASES: [string, Changes, Changes, ...string[]][] = [
  ['a new CIDR', {}, { common: { network: { publicLbCidrs: ['203.0.113.0/24', '192.0.2.0/24'] } } }],
  [
    'a bigger size',
    {},
    logscale({ size: 'small' }),
    'primary: nodes-fit',
    'secondary: nodes-fit',
    'secondary: unstarted',
  ],
  ['an upgrade', {}, logscale({ version: '1.260.0' }), 'secondary: unstarted'],
  ['an upgrade after promotion', phase2, logscale({ version: '1.260.0' }, phase2)],
  ['dropping recoverFrom after promotion', phase2, on(phase2, 'secondary', { recoverFrom: undefined })],
  ['going back to generic routing', phase2, phase1],
  ['a new hold-off', {}, { secondary: { failover: { holdOffSeconds: 60 } } }],
  ['adding the standby', { secondary: null }, {}],
  ['renaming a cluster that was never built', unbuilt, on(unbuilt, 'primary', { clusterName: 'east' })],
  ['the first outputs of Terraform', unbuilt, {}],

  ['phase 1', {}, phase1, 'secondary: recovered'],
  ['phase 2', phase1, phase2, 'secondary: pools-ready'],
  ['rearming', phase2, rearmed, 'primary: fenced'],
  ['fencing the site that serves', {}, oldFenced, 'primary: handover'],
  ['fencing a standby, which may be serving', {}, fenced, 'secondary: handover'],
  ['calling off a switchover', oldFenced, {}, 'secondary: unstarted'],
  ['a new generation on a standby', {}, { secondary: { generation: 2 } }, 'secondary: unstarted'],
  ['leaving two sites active', {}, { secondary: { dr: 'active' } }, 'secondary: one-writer', 'secondary: recovered'],

  ['standby straight to dedicated routing', {}, phase2, 'secondary: recovered', 'secondary: skipped-phase'],
  [
    'standby straight to none',
    {},
    none,
    'secondary: only-pod-restart',
    'secondary: recovered',
    'secondary: skipped-phase',
  ],
  ['dedicated routing on a standby', {}, { secondary: { dedicatedRouting: true } }, 'secondary: skipped-phase'],
  [
    'dedicated routing by a patch in phase 1',
    {},
    on(
      phase1,
      'secondary',
      patch('Service', 'dr-secondary-ui-cip', {
        op: 'replace',
        path: '/spec/selector',
        value: { 'humio.com/node-pool': 'dr-secondary-ui' },
      }),
    ),
    'secondary: recovered',
    'secondary: skipped-phase',
  ],
  ['routing to pools that are only now added', logscale({ topology: 'basic' }), {}, 'primary: skipped-phase'],
  [
    'dropping recoverFrom in phase 1',
    {},
    on(phase1, 'secondary', { recoverFrom: undefined }),
    'secondary: only-pod-restart',
    'secondary: recovered',
  ],
  [
    'an upgrade in phase 1',
    {},
    logscale({ version: '1.260.0' }, phase1),
    'secondary: only-pod-restart',
    'secondary: recovered',
  ],
  ['an upgrade between the phases', phase1, logscale({ version: '1.260.0' }, phase1), 'secondary: only-pod-restart'],
  [
    'restarting a pool of one',
    logscale(onePod, fenced),
    logscale({ ...onePod, localDiskPercent: 70 }, fenced),
    'primary: only-pod-restart',
  ],
  ['active straight to standby', { secondary: phase2.secondary }, rearmed, 'primary: active-to-standby'],
  [
    'rearming in the same generation',
    phase2,
    on(phase2, 'primary', fromSecondary),
    'primary: fenced',
    'primary: generation-reused',
  ],
  [
    'rearming under a patch that pins the bucket',
    phase2,
    on(rearmed, 'primary', patchedVariable('dr-primary', 'S3_STORAGE_BUCKET', 'dr-primary-logscale-data')),
    'primary: fenced',
    'primary: generation-reused',
  ],
  [
    'lowering a generation',
    rearmed,
    on(rearmed, 'primary', { generation: 1 }),
    'primary: generation-lowered',
    'primary: unstarted',
  ],
  [
    'a new generation under a patch that pins the bucket',
    pinned,
    on(pinned, 'secondary', { generation: 2 }),
    'secondary: generation-reused',
    'secondary: unstarted',
  ],
  ['reverting a promotion', phase1, {}, 'primary: unfence', 'secondary: promotion-reverted'],
  [
    'unfencing beside an active peer',
    phase2,
    { secondary: phase2.secondary },
    'primary: one-writer',
    'primary: unfence',
  ],
  ['going back after a switchover has begun', oldFenced, fenced, 'primary: stale-data', 'secondary: handover'],
  ['swapping which site is fenced', phase2, fenced, 'primary: unfence', 'secondary: handover'],
  ['unfencing the site that served last', bothFenced, phase2],
  ['unfencing the site that served before it', bothFenced, { secondary: bothFenced.secondary }, 'primary: stale-data'],
  [
    'rearming the site that served last',
    bothFenced,
    on(bothFenced, 'secondary', { dr: 'standby', generation: 2, dedicatedRouting: false }),
    'secondary: fenced',
    'secondary: stale-data',
  ],

  ['a new bucket name', fenced, on(fenced, 'primary', { storage: { bucket: 'other' } }), 'primary: bucket-change'],
  ['a new generation on a serving site', fenced, on(fenced, 'primary', { generation: 2 }), 'primary: bucket-change'],
  ['a new generation on a fenced site', fenced, on(fenced, 'secondary', { generation: 2 }), 'secondary: bucket-change'],
  [
    'a new bucket by a patch',
    {},
    { primary: patchedVariable('dr-primary', 'S3_STORAGE_BUCKET', 'other') },
    'primary: bucket-change',
  ],
  [
    'a new key by a patch to the pods',
    {},
    { primary: patchedVariable('dr-primary', 'S3_STORAGE_ENCRYPTION_KEY', 'other') },
    'primary: key-change',
  ],
  [
    'a new key by a patch to its ExternalSecret',
    {},
    { primary: patch('ExternalSecret', KEY, { op: 'replace', path: '/spec/data/0/remoteRef/key', value: 'other' }) },
    'primary: key-change',
  ],
  [
    'refreshing the key more often',
    {},
    { primary: patch('ExternalSecret', KEY, { op: 'replace', path: '/spec/refreshInterval', value: '5m' }) },
  ],
  ...[{ homeSite: 'secondary' }, { encryptionKey: 'supplied' }, { source: 'existing' }].map(
    (secrets): (typeof CASES)[number] => [
      `moving secrets.${Object.keys(secrets)}`,
      {},
      { common: { secrets } },
      'primary: key-change',
      'secondary: key-change',
    ],
  ),
  ['spelling out the default home site', {}, { common: { secrets: { homeSite: 'primary' } } }],
  ['another Vault', {}, { files: otherVault }, 'primary: key-change', 'secondary: key-change'],
  [
    'a new cluster name',
    fenced,
    on(fenced, 'primary', { clusterName: 'east' }),
    'primary: bucket-change',
    'primary: cluster-replaced',
    'primary: kafka-removed',
  ],
  ['a new Service range', {}, { primary: { network: { servicesCidr: '10.97.0.0/16' } } }, 'primary: cluster-replaced'],
  [
    'a public API',
    {},
    { primary: { network: { apiAccess: 'public', controlPlaneCidrs: ['203.0.113.7/32'] } } },
    'primary: cluster-replaced',
  ],
  [
    'a downgrade',
    {},
    logscale({ version: '1.240.0' }),
    'primary: downgrade',
    'secondary: downgrade',
    'secondary: unstarted',
  ],
  [
    'a downgrade of one pool by a patch',
    {},
    {
      primary: patch('HumioCluster', 'dr-primary', {
        op: 'replace',
        path: '/spec/nodePools/0/spec/image',
        value: 'docker.io/humio/humio-core:1.99.0',
      }),
    },
    'primary: downgrade',
  ],
  [
    'removing Kafka',
    {},
    { primary: { kafka: { bootstrapServers: 'kafka.example.com:9093' } } },
    'primary: kafka-removed',
  ],
  ['other topics on a serving site', {}, { primary: { kafka: { topicPrefix: 'new-' } } }, 'primary: kafka-removed'],
  [
    'a pod that outgrows its node',
    {},
    { primary: { logscale: { pools: { digest: { memoryGi: 150 } } } } },
    'primary: nodes-fit',
  ],
  ['a bigger Kafka quorum', {}, { secondary: { kafka: { count: 5, controllers: 5 } } }, 'secondary: kafka-quorum'],
  [
    'fewer brokers',
    { primary: { kafka: { count: 5 } } },
    { primary: { kafka: { count: 4 } } },
    'primary: kafka-removed',
  ],
  ['fewer Kafka volumes', { primary: { kafka: { volumes: 2 } } }, {}, 'primary: kafka-removed'],
  ['more brokers and volumes', {}, { primary: { kafka: { count: 5, volumes: 2 } } }],
  ['other disks under Kafka', {}, { primary: { storage: { className: 'oci-bv' } } }, 'primary: kafka-removed'],
  ['another VCN', {}, { primary: { network: { vcnCidr: '10.1.0.0/16' } } }, 'primary: cluster-replaced'],
  [
    'another compartment',
    {},
    { common: { oci: { compartmentId: 'ocid1.compartment.oc1..other' } } },
    'primary: cluster-replaced',
    'secondary: cluster-replaced',
  ],
  ['an older Kubernetes', {}, { primary: { kubernetes: { version: '1.34.1' } } }, 'primary: downgrade'],
  ['following a tag', {}, { primary: { git: { revision: 'v1.0' } } }, 'primary: source-moved'],
  ['another Argo CD', {}, { primary: { argocd: { namespace: 'gitops' } } }, 'primary: source-moved'],
  ["losing the pair's outputs", {}, { files: { 'env/infra.json': null } }, 'secondary: outputs-lost'],
  [
    'another topology on a fenced site',
    { secondary: { dr: 'fenced', dedicatedRouting: true } },
    { secondary: { dr: 'fenced', dedicatedRouting: true, logscale: { topology: 'basic' } } },
  ],
  ['removing a site', {}, { secondary: null }, 'secondary: site-removed'],
  ['emptying infra.json', {}, { files: { 'env/secondary/infra.json': '{}' } }, 'secondary: site-removed'],
];

for (const [what, before, after, ...expected] of CASES) {
  test(`${what}: ${expected.join(', ') || 'passes'}`, () => {
    const plan = planOf(before, after);
    assert.deepEqual(ids([...plan.dangers, ...plan.preconditions]), expected);
    const dangerous = expected.some((finding) => finding.split(' ')[1] in DANGERS);
    assert.equal(plan.verdict, dangerous ? 'blocked' : expected.length > 0 ? 'waiting' : 'clear');
  });
}

test('every danger and precondition has a case above', () => {
  const seen = new Set(CASES.flatMap(([, , , ...expected]) => expected.map((finding) => finding.split(' ')[1])));
  assert.deepEqual(seen, new Set([...Object.keys(DANGERS), ...Object.keys(PRECONDITIONS)]));
});

test('accepting one id lets only that one through, and it stays in the plan', () => {
  const plan = planOf({}, phase2, ['skipped-phase', 'downgrade']);
  assert.equal(plan.verdict, 'waiting');
  assert.deepEqual([plan.dangers[0].accepted, plan.preconditions[0].accepted], [true, false]);
  assert.match(plan.warnings.at(-1)!.message, /downgrade is accepted, but this plan does not have it/);
});

test.run();
