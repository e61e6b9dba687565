import assert from 'node:assert/strict';
import { test } from 'uvu';
import { loadPair } from '../../model/pair.js';
import { envWith, exampleText, pairWith, refusal, type Changes } from '../support/env.js';

const FILE = 'env/secondary/values.yaml';
const original = exampleText(FILE);
const valuesFrom = (files: Changes['files']) => pairWith({ files }).sites[1]!.values;
const errors = (files: Changes['files']) => refusal(() => loadPair(envWith({ files })));
const adding = (lines: string) => ({
  [FILE]: `clusterName: dr-secondary\nregion: us-chicago-1\nhost: b\ndr: fenced\n${lines}\n`,
});

const SAME: Record<string, Changes['files']> = {
  'a byte-order mark': { [FILE]: `\ufeff${original}` },
  CRLF: { [FILE]: original.replaceAll('\n', '\r\n') },
  'UTF-16': { [FILE]: Buffer.from(`\ufeff${original}`, 'utf16le') },
  'big-endian UTF-16 with no mark': { [FILE]: Buffer.from(original, 'utf16le').swap16() },
  'the ending .yml': { [FILE]: null, 'env/secondary/values.yml': original },
  'a capital in a choice': { [FILE]: original.replace('dr: standby', 'dr: Standby') },
  'a quoted boolean': { [FILE]: original.replace('false', '"false"') },
  'no for false': { [FILE]: original.replace('false', 'No') },
  'a quoted number': { [FILE]: original.replace('180', '"180"') },
  'a section with everything commented out': { [FILE]: `${original}logscale:\n  # size: small\n` },
  'a document marker': { [FILE]: `---\n${original}...\n` },
};
for (const [name, files] of Object.entries(SAME)) {
  test(`a values file reads the same with ${name}`, () => assert.deepEqual(valuesFrom(files), valuesFrom({})));
}

test('maps merge and lists replace', () => {
  const { network } = valuesFrom(adding('network: { publicLbCidrs: 198.51.100.0/24 }'));
  assert.deepEqual([network.publicLbCidrs, network.bastionCidrs], [['198.51.100.0/24'], ['203.0.113.7/32']]);
});

test('aliases and merge keys work', () => {
  const { pools } = valuesFrom(
    adding('logscale: { pools: { ui: &ui { count: 4, cpu: 2 }, ingest: { <<: *ui, cpu: 3 } } }'),
  ).logscale;
  assert.deepEqual(pools.ingest, { count: 4, cpu: 3 });
});

test('an empty dr means none, but a blank one is refused', () => {
  const primary = (dr: string) => ({
    'env/primary/values.yaml': `clusterName: a1\nregion: us-chicago-1\npublicFqdn: a.example.com\ndr: ${dr}\n`,
  });
  assert.equal(pairWith({ secondary: null, files: primary('""') }).sites[0]!.role, 'none');
  assert.match(errors(primary('')), /values.yaml:4: dr has no value/);
});

const REFUSED: [lines: string, error: RegExp][] = [
  ['dedicatedRuoting: true', /values.yaml:5: "dedicatedRuoting" is not a key.\n {2}Did you mean dedicatedRouting\?/],
  ['logscale:\n  local_disk_percent: 70', /values.yaml:6: .*\n {2}Did you mean logscale.localDiskPercent\?/],
  ['topology: basic', /Did you mean logscale.topology\?/],
  ['logscale.size: small', /Nest the keys/],
  ['constructor: 1', /"constructor" is not a key/],
  ['logscale: { size: smal }', /:5: logscale.size is "smal".\n.*Did you mean small\?/],
  ['logscale: { version: 1.250 }', /logscale.version is "1.250"/],
  ['generation: 1.5', /generation is 1.5.\n {2}It must be a whole number from 1 to 999/],
  ['dedicatedRouting: maybe', /It must be true or false/],
  ['failover: { logRetentionDays: 14 }', /It must be one of 30, 60/],
  ['failover:\n  triggers:', /:6: failover.triggers has no value.\n.*write \[\] for none/],
  ['logscale:\n  env:\n    A B: x', /:7: logscale.env has the key "A B"/],
  ['logscale: { env: { A: { secretKeyRef: { name: a } } } }', /logscale.env.A.secretKeyRef.key is missing/],
  ['images: { nginx: "nginx:latest" }', /fully qualified image/],
  ['version: 2', /a later format needs a later logscale-dr/],
  ['dr: active', /:5: dr is set twice.\n {2}It is also on line 4/],
  ['dns:\n\tzone: x', /:6: This is not valid YAML.*\n {2}Indent with spaces/],
  ['```', /Remove the Markdown fence/],
  ['<<<<<<< HEAD\na: 1\n=======', /Resolve the Git conflict/],
  ['generation:\u00a02\nversion: 1', /no-break space/],
  ['---\ndr: active', /:5: .*a second document/],
  ['logscale: { env: { A: *b } }', /:5: The alias \*b has no anchor/],
  ['logscale:\n  env:\n    A: !important', /:7: .*\n {2}Quote a value that starts with "!"/],
  ['patches: &a [{ ops: [{ value: *a }] }]', /expand without a reasonable bound/],
];
for (const [lines, error] of REFUSED) {
  test(`refused with its place and cause: ${lines}`, () => assert.match(errors(adding(lines)), error));
}

test('all errors come at once, and one that both sites inherit comes once', () => {
  const text = errors({
    ...adding('generation: 0\nhots: x'),
    'env/common.yaml': exampleText('env/common.yaml').replace('xsmall #', 'tiny #'),
  });
  assert.deepEqual(
    text
      .match(/^\S+ \S+/gm)
      ?.map((line) => line.split(' ')[1])
      .sort(),
    ['"hots"', 'generation', 'logscale.size'],
  );
});

test('aliases that expand without bound, and a file over 1 MB, are refused', () => {
  const levels = Array.from({ length: 12 }, (_, n) => `&l${n + 1} [${Array(9).fill(`*l${n}`).join(',')}]`);
  assert.match(
    errors(adding(`patches: [{ ops: [{ value: [&l0 x, ${levels.join(', ')}] }] }]`)),
    /expand without a reasonable bound/,
  );
  assert.match(errors(adding(`#${'x'.repeat(1 << 20)}`)), /values.yaml: The file is over 1 MB/);
});

test('a legacy code page is refused at its line, not guessed', () => {
  assert.match(errors({ [FILE]: Buffer.from('dr: standby\nhost: caf\xe9\n', 'latin1') }), /:2: This line is not UTF-8/);
});

test('files that would be ignored or that compete are refused', () => {
  assert.match(
    errors({ [FILE]: null, 'env/secondary/value.yaml': original }),
    /value.yaml: This file would not be read/,
  );
  assert.match(errors({ [FILE]: null }), /env\/secondary has no values.yaml/);
  assert.match(errors({ 'env/secondary/values.yml': original }), /exists too/);
  assert.match(errors({ 'env/third/values.yaml': original }), /There are 3 sites/);
});

test("Terraform's outputs are refused when sensitive, cut short or incomplete, and never quoted", () => {
  const file = 'env/primary/infra.json';
  const outputs = JSON.parse(exampleText(file));
  const sensitive = errors({ [file]: JSON.stringify({ ...outputs, key: { sensitive: true, value: 'hunter2' } }) });
  assert.match(sensitive, /The output "key" is sensitive/);
  assert.doesNotMatch(sensitive, /hunter2/);
  assert.match(errors({ [file]: exampleText(file).slice(0, 200) }), /terraform output -json/);
  assert.match(errors({ [file]: JSON.stringify({ ...outputs, nat_ip: undefined }) }), /nat_ip is not set/);
});

test.run();
