import assert from 'node:assert/strict';
import { test } from 'uvu';
import { resolvePair } from '../../model/pair.js';
import { STEPS } from '../../model/steps.js';
import { encodeText } from '../../model/text.js';
import { applyEdits, editsFor } from '../../project/edit-values.js';
import { removeKey, setKey } from '../../project/edit-yaml.js';
import { envWith, exampleText, refusal, type Changes } from '../support/env.js';

const SECONDARY = 'env/secondary/values.yaml';
const FENCED = exampleText(SECONDARY).replace('dr: standby', 'dr: fenced');

function rearm(changes: Changes, name = 'secondary') {
  const env = envWith(changes);
  const { pair } = resolvePair(env);
  const site = pair.sites.find((one) => one.name === name)!;
  const settings = STEPS.find(({ command }) => command === 'rearm')!.settings(site, pair);
  const edited = applyEdits(env, editsFor(env, pair, site, settings));
  const [primary, secondary] = resolvePair(edited).pair.sites;
  return { edited, primary, secondary, before: pair.sites };
}

const SETS = [
  ['a:   old   # why\nb: 1\n', 'a', 'a:   new   # why\nb: 1\n'],
  ["a: 'old'\n", 'a', "a: 'new'\n"],
  ['a: >-\n  old\nb: 1\n', 'a', 'a: new\nb: 1\n'],
  ['b: &x old\na: *x\n', 'a', 'b: &x old\na: new\n'],
  ['b: 1 # why\n\n# end\n', 'a', 'b: 1 # why\na: new\n\n# end\n'],
  ['b: 1', 'a', 'b: 1\na: new'],
  ['---\r\n  b:\r\n    - 1\r\n...\r\n', 'a', '---\r\n  b:\r\n    - 1\r\n  a: new\r\n...\r\n'],
  ['b: 1\rc: 2\r', 'a', 'b: 1\rc: 2\ra: new\r'],
  ['m:\n    b: 1 # why\nz: 1\n', 'm.a', 'm:\n    b: 1 # why\n    a: new\nz: 1\n'],
  ['m: {b: 1} # why\n', 'm.a', 'm: {b: 1, a: new} # why\n'],
  ['m: {}\n', 'm.a', 'm: { a: new }\n'],
  ['m: {\n  b: 1, # why\n}\n', 'm.a', 'm: {\n  b: 1, # why\n  a: new,\n}\n'],
  ['m: # later\n  # b: 1\nz: 1\n', 'm.a', 'm: { a: new } # later\n  # b: 1\nz: 1\n'],
  ['z: 1\n', 'm.a', 'z: 1\nm: { a: new }\n'],
  ['{\n  "z": 1\n}\n', 'm.a', '{\n  "z": 1,\n  "m": { "a": "new" }\n}\n'],
];

test('setting a key touches nothing else, in any style of YAML', () => {
  for (const [before, key, after] of SETS) assert.equal(setKey(before, key.split('.'), 'new'), after);
  assert.equal(setKey('a: x\n', ['a'], 'no'), 'a: "no"\n');
});

const REMOVALS = [
  ['m:\r\n  a: 1\r\n  b: 2\r\n', 'm:\r\n  b: 2\r\n'],
  ['m:\n  b: 2\n  a: 1 # why\n', 'm:\n  b: 2\n  # why\n'],
  ['m: { a: 1, b: 2 }\n', 'm: { b: 2 }\n'],
  ['m: { b: 2, a: 1 } # why\n', 'm: { b: 2 } # why\n'],
  ['m: {b: 2, a: 1}\n', 'm: {b: 2}\n'],
  ['m: {\n  b: 2,\n  a: 1\n}\n', 'm: {\n  b: 2\n}\n'],
  ['m: { b: 2 }\n', 'm: { b: 2 }\n'],
];

test('removing a key leaves its neighbours and the comments', () => {
  for (const [before, after] of REMOVALS) assert.equal(removeKey(before, ['m', 'a']), after);
});

test('a file keeps its encoding, byte-order mark and line ends', () => {
  const rearmed = exampleText(SECONDARY).replace(/^generation: 1/m, 'generation: 2');
  for (const name of ['utf-8', 'utf-16le', 'utf-16be'] as const) {
    for (const bom of [true, false]) {
      const saved = (text: string) => encodeText(`${text}# Zürich\n`.replaceAll('\n', '\r\n'), { name, bom });
      assert.deepEqual(rearm({ files: { [SECONDARY]: saved(FENCED) } }).edited.get(SECONDARY), saved(rearmed));
    }
  }
});

test('new keys go beside the ones that they belong with', () => {
  const file = 'env/primary/values.yaml';
  const text = `${exampleText(file).replace('dr: active', 'dr: fenced')}\nlogscale:\n  size: small\n`;
  const { edited } = rearm({ secondary: { dr: 'active' }, files: { [file]: text } }, 'primary');
  assert.deepEqual(Buffer.from(edited.get(file)!).toString().split('\n').slice(5, 11), [
    'dr: standby # active | standby | fenced | none',
    'dedicatedRouting: false',
    'generation: 2',
    'recoverFrom: { site: secondary, generation: 1 }',
    '',
    'logscale:',
  ]);
});

test('an inherited key is overridden for this site alone', () => {
  const { primary, secondary, before } = rearm({
    common: { dr: 'fenced', generation: 4 },
    primary: { dr: 'active', generation: undefined },
    secondary: { dr: undefined, generation: undefined },
  });
  assert.deepEqual([secondary.role, secondary.generation, secondary.values.recoverFrom?.generation], ['standby', 5, 4]);
  assert.deepEqual(primary.values, before[0].values);
});

test('rearm drops what recoverFrom gave outright, and keeps the replica', () => {
  const outright = {
    bucket: 'old',
    region: 'us-ashburn-1',
    endpoint: 'https://old.example.com',
    replaceBucket: 'a/b',
    replaceRegion: 'c/d',
  };
  const { secondary } = rearm({ secondary: { dr: 'fenced', recoverFrom: { ...outright, replica: true } } });
  assert.deepEqual(secondary.values.recoverFrom, { site: 'primary', generation: 1, replica: true });
});

test("a site that never recovered takes its peer's choice of a replica, and its endpoint in another realm", () => {
  const old = (secondary: object) =>
    rearm({ primary: { dr: 'fenced' }, secondary: { dr: 'active', ...secondary } }, 'primary').primary.recovery!;
  assert.equal(old({ recoverFrom: { replica: true } }).bucket, 'dr-secondary-logscale-data-replica');
  const endpoint = 'https://storage.example.com';
  assert.equal(old({ region: 'us-ashburn-1', storage: { endpoint } }).endpoint, endpoint);
});

test('an outright value in common.yaml goes too, and the peer keeps it', () => {
  const { primary, secondary, before } = rearm(
    { common: { recoverFrom: { replaceBucket: 'a/b' } }, primary: { dr: 'fenced' }, secondary: { dr: 'active' } },
    'primary',
  );
  assert.equal(primary.recovery?.replaceBucket, 'dr-secondary-logscale-data/dr-primary-logscale-data-g2');
  assert.deepEqual(secondary.values, before[1].values);
});

test('an edit that an anchor would carry to another key is refused, with the edits to make by hand', () => {
  const text = FENCED.replace(/^generation: 1/m, 'generation: &g 1').replace('generation: 1 }', 'generation: *g }');
  assert.match(
    refusal(() => rearm({ files: { [SECONDARY]: text } })),
    /values.yaml: This file cannot be edited safely.*\n.*set generation to 2/,
  );
});

test.run();
