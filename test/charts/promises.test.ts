// The design's promises, over random values.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { test } from 'uvu';
import { parse } from 'yaml';
import { toYaml } from '../../charts/yaml.js';
import { allocatable, shortfall } from '../../model/nodes.js';
import { SIZES, TOPOLOGIES } from '../../model/sizes.js';
import { render } from '../../project/render.js';
import { envWith, exampleText, pairWith } from '../support/env.js';
import { MATRIX, OPTIONS } from '../support/matrix.js';
import { renderWith, STAGES, type Objects } from '../support/render.js';

const seeded = (numRuns: number) => ({ seed: 20261221, numRuns });

const commonValues = fc.record({
  logscale: fc.record({
    size: fc.constantFrom(...SIZES),
    topology: fc.constantFrom(...TOPOLOGIES),
    localDiskPercent: fc.integer({ min: 1, max: 99 }),
    replicationFactor: fc.integer({ min: 1, max: 3 }),
    env: fc.dictionary(fc.stringMatching(/^X_[A-C]{1,3}$/), fc.string(), { noNullPrototype: true }),
  }),
  secrets: fc.record({
    source: fc.constantFrom('vault', 'existing'),
    imagePullSecret: fc.constantFrom(undefined, 'regcred'),
  }),
});
const standbyValues = fc.record({
  region: fc.constantFrom('us-chicago-1', 'us-phoenix-1'),
  generation: fc.integer({ min: 1, max: 4 }),
  recoverFrom: fc.record({ replica: fc.boolean() }),
});

/** The digest pool's spec, less the fields that the operator's pod hash does not see. */
function digestPodInputs(site: Objects) {
  const { nodeCount, nodePools, updateStrategy, targetReplicationFactor, ...inputs } = site.get('HumioCluster').spec;
  return inputs;
}

test('promotion leaves the recovered pod alone', () => {
  fc.assert(
    fc.property(commonValues, standbyValues, (common, own) => {
      const [standby, ...promoted] = [{}, STAGES.phase1.secondary, STAGES.phase2.secondary].map((step) => {
        return digestPodInputs(renderWith({ common, secondary: { ...own, ...step } }).secondary);
      });
      for (const phase of promoted) assert.deepEqual(phase, standby);
    }),
    seeded(12),
  );
});

test("fencing and rearming one site changes nothing in the other's manifests", () => {
  fc.assert(
    fc.property(commonValues, standbyValues, (common, own) => {
      const rearmed = { dr: 'standby', generation: 2, recoverFrom: { site: 'secondary', generation: own.generation } };
      const [first, ...later] = [{ dr: 'active' }, { dr: 'fenced' }, rearmed].map((primary) => {
        return renderWith({ common, primary, secondary: { ...own, dr: 'active' } }).secondary.all;
      });
      for (const objects of later) assert.deepEqual(objects, first);
    }),
    seeded(8),
  );
});

test('nothing hangs on the names primary and secondary', () => {
  const rename = (text: string) => text.replace(/(?<![-\w])primary/g, 'zulu').replace(/(?<![-\w])secondary/g, 'alpha');
  const env = envWith({ common: { secrets: { homeSite: 'primary' } } });
  const renamed = new Map(
    [...env].map(([file, bytes]) => [rename(file), Buffer.from(rename(Buffer.from(bytes).toString()))]),
  );
  const manifests = (files: ReadonlyMap<string, string>) =>
    new Map([...files].filter(([file]) => file.endsWith('.yaml')));
  const expected = new Map([...manifests(render(env).files)].map(([file, text]) => [rename(file), rename(text)]));
  assert.deepEqual(manifests(render(renamed).files), expected);
});

test('every state, topology, size and option renders and passes its own checks', () => {
  for (const [name, changes] of Object.entries({ ...MATRIX, ...OPTIONS })) {
    assert.ok(
      render(envWith(changes)).sites.every(({ objects }) => objects.length > 40),
      name,
    );
  }
});

test("in every size each pod has a node that holds it, on local disks or the user's own class", () => {
  for (const size of SIZES) {
    for (const storage of [{}, { className: 'own' }]) {
      const pools = pairWith({ common: { logscale: { size }, storage } }).sites[0]!.nodePools.filter(
        (pool) => pool.holds,
      );
      assert.equal(pools.length, 4);
      for (const pool of pools)
        assert.deepEqual([shortfall(pool.holds!, allocatable(pool)), pool.count], [[], pool.holds!.count]);
    }
  }
});

const LOOKALIKES =
  '1.10 007 0o17 0x1F 0b11 1e3 1_000 +1 -1 .5 1:30 .inf .NaN 2026-12-21 y N yes NO on Off true null Null ~ = <<'.split(
    ' ',
  );

test('text stays text, from a bare value in env/ to a YAML 1.1 or 1.2 reader', () => {
  const lines = LOOKALIKES.map((text, index) => `    V${index}: ${text}\n`).join('');
  const { files } = render(
    envWith({ files: { 'env/common.yaml': `${exampleText('env/common.yaml')}  env:\n${lines}` } }),
  );
  const output = files.get('dist/primary/logscale/humiocluster-dr-primary.yaml')!;
  for (const version of ['1.1', '1.2'] as const) {
    const variables = parse(output, { version }).spec.commonEnvironmentVariables.filter(({ name }: any) =>
      /^V\d/.test(name),
    );
    assert.deepEqual(
      variables.map(({ value }: any) => value),
      LOOKALIKES,
    );
  }
});

test('any text survives as a key or a value, with nothing in the file that Kubernetes or Argo CD would act on', () => {
  const pieces = fc.constantFrom(
    ...LOOKALIKES,
    'a',
    ' ',
    '\n',
    '\t',
    '\r',
    '#',
    ': ',
    '---',
    '"',
    "'",
    '\\',
    '\u0085',
    '\u2028',
    '\u007f',
    '+argocd:skip-file-rendering',
  );
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: pieces, maxLength: 6 }),
    fc.string({ unit: pieces }).map((rest) => `a${rest}\n`),
  );
  fc.assert(
    fc.property(text, text, (key, value) => {
      const written = toYaml({ data: { [key]: [value] } });
      assert.deepEqual(parse(written, { version: '1.1' }).data, { [key]: [value] });
      assert.doesNotMatch(written, /^---|[\u007f-\u009f\u2028\u2029]|\+argocd:skip/m);
    }),
    seeded(2000),
  );
});

test.run();
