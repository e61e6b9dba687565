// Walks the schema directly. Compiling these with ajv would take longer than all the rest of `synth`.
import { DEFINITIONS } from '../imports/schemas.js';
import { childPath, isRecord } from '../model/json.js';
import type { Structure } from '../model/kind.js';
import { quote } from '../model/problem.js';
import { nearest } from '../model/spelling.js';

const TYPES: Record<string, readonly [name: string, test: (value: unknown) => boolean]> = {
  string: ['a string', (value) => typeof value === 'string'],
  integer: ['a whole number', Number.isInteger],
  number: ['a number', Number.isFinite],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  array: ['a list', Array.isArray],
  object: ['a map', isRecord],
  either: ['a number or a string', (value) => Number.isInteger(value) || typeof value === 'string'],
};

/** One sentence for each way in which `value` departs from the schema. As in the API server, an unknown field is one. */
export function* departures(value: unknown, schema: Structure, path = ''): Generator<string, void, void> {
  if (schema.$ref) {
    const definition = DEFINITIONS[schema.$ref];
    if (!definition) throw new Error(`There is no schema called ${schema.$ref}.`);
    return yield* departures(value, definition, path);
  }
  const type = TYPES[schema['x-kubernetes-int-or-string'] ? 'either' : (schema.type ?? '')];
  if (type && !type[1](value)) return yield `${path} is ${quote(value)}, but must be ${type[0]}.`;
  if (schema.enum && !schema.enum.includes(value)) {
    return yield `${path} is ${quote(value)}, but must be one of ${schema.enum.join(', ')}.`;
  }
  if (Array.isArray(value) && schema.items) {
    for (const [index, item] of value.entries()) yield* departures(item, schema.items, `${path}[${index}]`);
  }
  if (isRecord(value)) yield* fieldDepartures(value, schema, path);
}

function* fieldDepartures(
  value: Record<string, unknown>,
  schema: Structure,
  path: string,
): Generator<string, void, void> {
  const { properties = {}, additionalProperties, required = [] } = schema;
  for (const key of required) if (!(key in value)) yield `${childPath(path, key)} is missing.`;
  for (const [key, child] of Object.entries(value)) {
    const known = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    if (typeof known === 'object') yield* departures(child, known, childPath(path, key));
    else if (!known && !schema['x-kubernetes-preserve-unknown-fields']) {
      const meant = nearest(key, Object.keys(properties));
      yield `${childPath(path, key)} is not a known field.${meant ? ` Did you mean ${meant}?` : ''}`;
    }
  }
}
