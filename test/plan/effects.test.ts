import assert from 'node:assert/strict';
import { test } from 'uvu';
import { diff } from '../../checks/plan/diff.js';
import { planText } from '../../checks/plan/text.js';
import { identity } from '../saml/provider.js';
import { exampleText } from '../support/env.js';
import { STAGES } from '../support/render.js';
import { patch, planOf, siteOf } from './support.js';

const POOLS = ['dr-primary', 'dr-primary-ui', 'dr-primary-ingest-only'];
const primaryWith = (primary: object) => siteOf(planOf({}, { primary }), 'primary');
const cluster = (...ops: [path: string, value: unknown][]) =>
  patch('HumioCluster', 'dr-primary', ...ops.map(([path, value]) => ({ op: 'add', path: `/spec/${path}`, value })));

test('an upgrade rolls every pool of the serving site, and waits on the standby', () => {
  const plan = planOf({}, { common: { logscale: { version: '1.260.0' } } });
  assert.deepEqual(
    siteOf(plan, 'primary').restarts.map(({ pool, fields, how, outage }) => [pool, fields, how, outage]),
    POOLS.map((pool) => [pool, ['image'], 'rolling', false]),
  );
  const { restarts, heldRestarts } = siteOf(plan, 'secondary');
  assert.deepEqual([restarts, heldRestarts.map(({ pool }) => pool)], [[], ['dr-secondary']]);
  assert.match(planText(plan), /Pool `dr-primary-ui` restarts its 2 pods, 1 at a time. No outage. Because of `image`/);
});

test('only the pool whose inputs change restarts, by a key or by a patch', () => {
  const { restarts } = primaryWith({
    logscale: { pools: { ui: { memoryGi: 20 } } },
    ...cluster(['tolerations', [{ key: 'dedicated', operator: 'Exists' }]]),
  });
  assert.deepEqual(
    restarts.map(({ pool, fields }) => [pool, fields]),
    [
      ['dr-primary', ['tolerations']],
      ['dr-primary-ui', ['resources.limits.memory', 'resources.requests.memory']],
    ],
  );
});

test('what is outside the pod hash restarts nothing', () => {
  const site = primaryWith({
    logscale: {
      replicationFactor: 3,
      digestPartitions: 420,
      update: { minReadySeconds: 10 },
      pools: { digest: { count: 4, diskGi: 2000 }, ingest: { count: 2 } },
    },
    patches: [
      ...cluster(['podLabels', { a: 'b' }], ['hostname', 'other.example.com'], ['terminationGracePeriodSeconds', 300])
        .patches,
      ...patch('HumioCluster', 'dr-primary', {
        op: 'move',
        from: '/spec/commonEnvironmentVariables/0',
        path: '/spec/commonEnvironmentVariables/3',
      }).patches,
    ],
  });
  assert.deepEqual(site.restarts, []);
  assert.match(site.notes.join('\n'), /`dr-primary` goes from 3 to 4 pods[^]*3 to 2 pods. The operator removes none/);
  assert.deepEqual(
    site.immutable.map(({ kind, effect }) => [kind, effect]),
    [['HumioCluster', 'ignored']],
  );
});

test("a pool's own variable hides a change to the common one", () => {
  const own = cluster(['environmentVariables', [{ name: 'LOCAL_STORAGE_PERCENTAGE', value: '80' }]]);
  const { restarts } = primaryWith({ ...own, logscale: { localDiskPercent: 70 } });
  assert.deepEqual(
    restarts.map(({ pool }) => pool),
    POOLS.slice(1),
  );
});

test('a top-level host name for the certificates restarts every pool', () => {
  const { restarts } = primaryWith(cluster(['tls/extraHostnames', ['logs.internal']]));
  assert.deepEqual(
    restarts.map(({ pool }) => pool),
    POOLS,
  );
});

test('a ConfigMap restarts pods as a whole source, but not behind a single key', () => {
  const withAlerts = (value: string, ...more: object[]) => ({
    primary: {
      patches: [
        ...more,
        ...patch('ConfigMap', 'dr-primary-alerts', { op: 'add', path: '/data/ENABLE_ALERTS', value }).patches,
      ],
    },
  });
  const behindKey = siteOf(planOf({}, withAlerts('false')), 'primary');
  assert.deepEqual(behindKey.restarts, []);
  assert.match(behindKey.notes[0], /`ENABLE_ALERTS` changes in a ConfigMap/);

  const [source] = cluster(['environmentVariablesSource', [{ configMapRef: { name: 'dr-primary-alerts' } }]]).patches;
  const { restarts } = siteOf(planOf(withAlerts('true', source), withAlerts('false', source)), 'primary');
  assert.deepEqual(
    restarts.map(({ pool, fields }) => [pool, fields]),
    [['dr-primary', ['sourcedFromConfigMap.ENABLE_ALERTS']]],
  );
});

test('the update strategy decides whether a restart is an outage', () => {
  const cases = [
    [{ strategy: 'ReplaceAllOnUpdate' }, '1.252.2', 'all-at-once', [true, true, true]],
    [{ strategy: 'RollingUpdateBestEffort' }, '1.252.2', 'rolling', [false, false, false]],
    [{ strategy: 'RollingUpdateBestEffort' }, '1.253.0', 'all-at-once', [true, true, true]],
    [{ maxUnavailable: 2 }, '1.253.0', 'rolling', [false, true, false]],
  ] as const;
  const at = (version: string, update = {}) => ({ secondary: null, primary: { logscale: { version, update } } });
  for (const [update, version, how, outages] of cases) {
    const plan = planOf(at('1.252.1'), at(version, update));
    assert.deepEqual(
      siteOf(plan, 'primary').restarts.map((restart) => [restart.how, restart.outage]),
      outages.map((outage) => [how, outage]),
    );
    assert.equal(planText(plan).includes('Expect an OUTAGE'), outages.some(Boolean));
  }
});

test('other workloads that restart are named too, but not a stopped operator', () => {
  const images = { nginx: 'registry.example.com/nginx:v2', humioOperator: 'registry.example.com/operator:1' };
  const plan = planOf({}, { common: { images, kafka: { memoryGi: 20 } } });
  const names = (site: string) => siteOf(plan, site).workloadRestarts.map(({ name }) => name);
  assert.deepEqual(names('primary'), ['nginx-ingress-controller', 'humio-operator', 'dual-role']);
  assert.ok(!names('secondary').includes('humio-operator'));
});

test('a deletion says what holds data, and what Argo CD will leave', () => {
  const fence = planOf({}, { primary: { dr: 'fenced' } });
  const [first, ...rest] = siteOf(fence, 'primary').deletions;
  assert.deepEqual([first.kind, first.kept, rest.filter(({ holds }) => holds)], ['HumioCluster', false, []]);
  assert.match(first.holds!, /local disks/);
  assert.match(siteOf(fence, 'primary').transition, /OUTAGE until `secondary` holds the global name/);

  const { deletions } = primaryWith({ kafka: { bootstrapServers: 'kafka.example.com:9093' } });
  assert.deepEqual(
    deletions.filter(({ holds }) => holds && holds.includes('events')).map(({ kind, kept }) => [kind, kept]),
    [
      ['Kafka', true],
      ['KafkaNodePool', true],
    ],
  );
});

test('a selector and a smaller claim are refused, and a new address replaces the balancer', () => {
  const relabel = ['/spec/selector/matchLabels/tier', '/spec/template/metadata/labels/tier'];
  const infra = 'env/primary/infra.json';
  const plan = planOf(
    {},
    {
      primary: {
        kafka: { diskGi: 512 },
        ...patch('Deployment', 'external-dns', ...relabel.map((path) => ({ op: 'add', path, value: 'edge' }))),
      },
      secondary: { kafka: { diskGi: 2048 } },
      files: { [infra]: exampleText(infra).replace('192.0.2.10', '192.0.2.99') },
    },
  );
  assert.deepEqual(
    siteOf(plan, 'primary').immutable.map(({ kind, effect, fields }) => [kind, effect, fields.at(-1)]),
    [
      ['Deployment', 'refused', 'spec.selector.matchLabels.tier'],
      ['KafkaNodePool', 'refused', 'spec.storage.volumes[0].size'],
      ['Service', 'replaced', 'spec.loadBalancerIP'],
    ],
  );
  assert.deepEqual(siteOf(plan, 'secondary').immutable, []);
});

test('only the Terraform roots whose inputs change are to be applied', () => {
  const roots = (plan: ReturnType<typeof planOf>) => plan.terraform.map(({ root, site }) => [root, site]);
  const bastion = planOf({}, { secondary: { network: { bastionCidrs: ['203.0.113.7/32', '203.0.113.8/32'] } } });
  assert.deepEqual(roots(bastion), [['infra/site', 'secondary']]);
  assert.ok(bastion.terraform[0].inputs.some(({ to }) => JSON.stringify(to).includes('203.0.113.8/32')));
  assert.deepEqual(roots(planOf({}, { common: { dns: { ttl: 60 } } })), [['infra/global', undefined]]);
  assert.deepEqual(roots(planOf(STAGES.phase1, STAGES.phase2)), []);
});

test('list items are matched by name, so one more variable is one line', () => {
  const { objects } = primaryWith({ logscale: { env: { A_FIRST: 'x' } } });
  assert.deepEqual(
    objects.map(({ kind, fields }) => [kind, fields.map(({ path }) => path)]),
    [['HumioCluster', ['spec.commonEnvironmentVariables[A_FIRST]']]],
  );
});

test('lists with no names are matched by content, and a new order is not lost', () => {
  assert.deepEqual(diff(['a', 'b', 'b'], ['c', 'a', 'b'], 'list'), [
    { path: 'list[]', from: 'b' },
    { path: 'list[]', to: 'c' },
  ]);
  assert.deepEqual(diff([{ a: 1, b: 1 }, { a: 2 }], [{ a: 3 }, { b: 1, a: 1 }], 'list'), [
    { path: 'list[].a', from: 2, to: 3 },
  ]);
  assert.deepEqual(diff([{ name: 'a' }, { name: 'b' }], [{ name: 'b' }, { name: 'a' }], 'list'), [
    { path: 'list[order]', from: ['a', 'b'], to: ['b', 'a'] },
  ]);
});

test('a change to failover is told in words, and by the setting that changed', () => {
  const off = siteOf(planOf({}, { secondary: { failover: { triggers: [] } } }), 'secondary');
  assert.match(
    off.transition,
    /AUTOMATIC FAILOVER GOES OFF. Failover is now by hand only; it was by lb-alarm or watcher/,
  );
  const slower = siteOf(planOf({}, { secondary: { failover: { holdOffSeconds: 3600 } } }), 'secondary');
  assert.deepEqual(
    slower.objects.flatMap(({ fields }) => fields),
    [{ path: 'data.settings.json.holdOffSeconds', from: 180, to: 3600 }],
  );
});

test('the verdict warns of an outage when no site is left serving, and only then', () => {
  const verdict = (after: object) => planText(planOf({}, after)).split('\n').at(-1)!;
  assert.match(verdict({ primary: { dr: 'fenced' } }), /Expect an OUTAGE/);
  assert.doesNotMatch(verdict({ secondary: { dr: 'fenced' } }), /OUTAGE/);
  assert.doesNotMatch(verdict({ primary: { dr: 'fenced' }, secondary: { dr: 'active' } }), /OUTAGE/);
});

test('routine deletions take one line, and each is still named', () => {
  const text = planText(planOf({}, { primary: { dr: 'fenced' }, secondary: { dr: 'active' } }));
  assert.match(text, /`HumioCluster logging\/dr-primary` is deleted\. It holds/);
  assert.match(text, /Removed\n +- \d+ objects are deleted, of the kinds `Application`, .*`Deployment`/);
  assert.match(text, /^ +- Deployment logging\/failover-watcher$/m);
});

test('a renewed SAML certificate restarts nothing, so the plan says which pods to delete', () => {
  const saml = { signOnUrl: 'https://idp.example.com/sso', entityId: 'idp', certificateFile: 'idp.pem' };
  const [before, after] = [identity(), identity()].map(({ pem }) => ({
    common: { logscale: { saml } },
    files: { 'env/idp.pem': pem },
  }));
  const notes = (from: object, site: string) => siteOf(planOf(from, after), site).notes.join();
  assert.match(notes(before, 'primary'), /certificate changes.*Delete those that serve the UI/);
  assert.deepEqual([notes(before, 'secondary'), notes({}, 'primary')], ['', '']);
});

test('a plan warns against applying infra/site to a site that it did not build', () => {
  const { cluster_name: _, ...byHand } = JSON.parse(exampleText('env/secondary/infra.json'));
  const adopted = { files: { 'env/secondary/infra.json': JSON.stringify(byHand) } };
  const warned = (before: object, change: object) =>
    planOf(before, { ...before, ...change })
      .warnings.filter(({ message }) => message.includes('second cluster'))
      .map(({ at }) => at?.file);
  const promotion = { primary: { dr: 'fenced' }, secondary: { dr: 'active' } };
  assert.deepEqual(warned(adopted, promotion), ['env/secondary/infra.json']);
  assert.deepEqual([warned(adopted, {}), warned({}, promotion)], [[], []]);
});

test('a new global name warns that the old one stops working, on the site that serves it', () => {
  const warned = (after: object) =>
    planOf({}, after).warnings.flatMap(({ message }) => (message.includes('404') ? message : []));
  assert.deepEqual(warned({ common: { dns: { globalHost: 'logs' } } }), [
    'primary will serve logs.example.com in place of logscale-dr.example.com. Whoever still uses the old name gets 404.',
  ]);
  assert.deepEqual(warned(STAGES.phase1), []);
});

test.run();
