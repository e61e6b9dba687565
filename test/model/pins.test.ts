import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { test } from 'uvu';
import { parse } from 'yaml';
import { VERSIONS } from '../../model/versions.js';
import { PACKAGE_ROOT } from '../../project/package.js';
import { editorSchema, referencePage } from '../../tools/values-reference.js';
import { exampleText } from '../support/env.js';

const read = (file: string) => readFileSync(join(PACKAGE_ROOT, file), 'utf8');

test("Renovate's pattern finds every pin but the three that follow others", () => {
  const [{ matchStrings }] = JSON.parse(read('renovate.json')).customManagers;
  const found = [...read('model/versions.ts').matchAll(new RegExp(matchStrings[0], 'g'))].map(
    (match) => match.groups!.currentValue,
  );
  const { kafka, kubernetes, humioHelper, ...pins } = VERSIONS;
  assert.deepEqual(found, Object.values(pins));
});

test("the editor's schema and the reference page are up to date", () => {
  assert.equal(read('values.schema.json'), editorSchema());
  assert.equal(read('docs/values-reference.md'), referencePage());
});

test("the editor's schema accepts each example file alone, and marks a misspelt key", () => {
  const validate = new Ajv({ strict: false }).compile(JSON.parse(editorSchema()));
  for (const file of ['common', 'primary/values', 'secondary/values'])
    assert.ok(validate(parse(exampleText(`env/${file}.yaml`))), file);
  assert.ok(!validate({ logscale: { sise: 'small' } }));
});

test.run();
