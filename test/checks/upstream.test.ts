// Holds the output, and our own descriptions of the custom resources, against the untouched CRDs in $UPSTREAM_CRDS.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { test } from 'uvu';
import { parse } from 'yaml';
import { KINDS } from '../../imports/schemas.js';
import { filesUnder } from '../../project/read.js';
import { MATRIX, OPTIONS } from '../support/matrix.js';
import { renderWith } from '../support/render.js';

const folder = process.env.UPSTREAM_CRDS;
const upstreamTest = folder ? test : test.skip;
const schemas = new Map<string, any>();
const customKinds = KINDS.filter((kind) => !kind.schema.$ref);

test.before(() => {
  for (const file of folder ? filesUnder(folder, '.') : []) {
    if (!file.endsWith('.yaml')) continue;
    const { spec } = parse(readFileSync(join(folder!, file), 'utf8'));
    for (const { name, served, schema } of spec.versions) {
      if (served)
        schemas.set(`${spec.group}/${name} ${spec.names.kind}`, { ...schema.openAPIV3Schema, scope: spec.scope });
    }
  }
});

/** Refuses unknown fields, as the API server's strict validation does. */
function strict(schema: any): any {
  const { properties, items, additionalProperties, format, ...rest } = schema;
  const closed = properties && !schema['x-kubernetes-preserve-unknown-fields'];
  return {
    ...rest,
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, strict(value)])),
    }),
    ...(items && { items: strict(items) }),
    additionalProperties: typeof additionalProperties === 'object' ? strict(additionalProperties) : !closed,
  };
}

const ajv = new Ajv({
  strict: false,
  allErrors: true,
  validateSchema: false,
  unicodeRegExp: false,
  code: { optimize: false },
});
const validators = new Map<string, any>();

function faults(object: any) {
  const id = `${object.apiVersion} ${object.kind}`;
  if (!validators.has(id))
    validators.set(id, ajv.compile(strict(schemas.get(id) ?? assert.fail(`no upstream CRD serves ${id}`))));
  const validate = validators.get(id);
  return validate(object) ? [] : validate.errors.map((fault: any) => `${fault.instancePath} ${fault.message}`);
}

upstreamTest('every custom resource is valid upstream, in every state, topology, size and option', () => {
  const seen = new Set<any>();
  for (const [name, changes] of Object.entries({ ...MATRIX, ...OPTIONS })) {
    const { primary, secondary } = renderWith(changes);
    for (const object of [...primary.all, ...secondary.all]) {
      if (seen.has(object) || !customKinds.some(({ kind }) => kind === object.kind)) continue;
      seen.add(object);
      assert.deepEqual(faults(object), [], `${name}: ${object.kind} ${object.metadata.name}`);
    }
  }
  assert.deepEqual(new Set([...seen].map((object) => object.kind)), new Set(customKinds.map(({ kind }) => kind)));
});

upstreamTest('that validation refuses a misspelt field', () => {
  const cluster = structuredClone(renderWith().primary.get('HumioCluster'));
  cluster.spec.nodePools[0].spec.nodeCuont = 1;
  assert.deepEqual(faults(cluster), ['/spec/nodePools/0/spec must NOT have additional properties']);
});

upstreamTest('every field that we describe exists upstream, with the same type, options and requirements', () => {
  const compare = (ours: any, theirs: any, path: string) => {
    assert.ok(theirs, `${path} is not upstream`);
    if (ours.type && theirs.type) assert.equal(ours.type, theirs.type, path);
    for (const option of ours.enum ?? []) assert.ok(theirs.enum.includes(option), `${path}: ${option}`);
    if (ours.properties) assert.deepEqual((ours.required ?? []).toSorted(), (theirs.required ?? []).toSorted(), path);
    for (const [key, field] of Object.entries(ours.properties ?? {}))
      compare(field, theirs.properties?.[key], `${path}.${key}`);
    if (ours.items) compare(ours.items, theirs.items, `${path}[]`);
  };
  for (const { apiVersion, kind, namespaced, schema } of customKinds) {
    const theirs = schemas.get(`${apiVersion} ${kind}`);
    assert.equal(theirs.scope, namespaced ? 'Namespaced' : 'Cluster', kind);
    compare(schema.properties!.spec, theirs.properties.spec, kind);
  }
});

test.run();
