import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import { childPath, dottedPath, isRecord, textAt, valueAt } from '../json.js';
import { error, InputError, quote, type Location, type Problem } from '../problem.js';
import { nearest } from '../spelling.js';
import type { Layer } from './layer.js';
import { valuesSchema, type Values } from './schema.js';

export interface SiteValues {
  readonly values: Values;
  /** Where a dotted key is set; for one left to its default, where its nearest parent is. */
  readonly locate: (key: string) => Location;
}

let validate: ValidateFunction<Values> | undefined;

/** The defaults, then `common`, then the site's own file. Maps merge and lists replace. */
export function mergeLayers(common: Layer | undefined, own: Layer): SiteValues {
  const locate = (key: string): Location => {
    const found = own.locations.get(key) ?? common?.locations.get(key);
    const parent = key.replace(/\.?[^.[]*$|\[\d+\]$/, '');
    return found ?? (parent && parent !== key ? locate(parent) : { file: own.file });
  };
  const values = structuredClone(merge(common?.data ?? {}, own.data));
  validate ??= new Ajv({
    allErrors: true,
    useDefaults: true,
    verbose: true,
    strict: false,
    meta: false,
    validateSchema: false,
    code: { optimize: false },
  }).compile<Values>(valuesSchema);
  if (validate(values)) return { values, locate };
  const faults = (validate.errors ?? []).filter((fault) => fault.keyword !== 'propertyNames');
  throw new InputError(faults.map((fault) => explain(fault, locate)));
}

function merge(base: unknown, override: unknown): unknown {
  if (!isRecord(base) || !isRecord(override)) return override;
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(override)) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}

function explain(fault: ErrorObject, locate: SiteValues['locate']): Problem {
  const path = dottedPath(fault.instancePath);
  const missing = textAt(fault.params, 'missingProperty');
  if (missing !== undefined) {
    const key = childPath(path, missing);
    const expected = textAt(fault.parentSchema, `properties.${missing}.expected`);
    return error(locate(key), `${key} is missing.`, `Set it to ${expected}.`);
  }
  const must = `It must be ${textAt(fault.parentSchema, 'expected')}.`;
  if (fault.propertyName !== undefined) {
    return error(
      locate(childPath(path, fault.propertyName)),
      `${path} has the key ${quote(fault.propertyName)}.`,
      must,
    );
  }
  if (fault.data === null) {
    const empty = valueAt(fault.parentSchema, 'type') === 'array' ? ' List its items, or write [] for none.' : '';
    return error(locate(path), `${path} has no value.`, must + empty);
  }
  const options = valueAt(fault.parentSchema, 'enum');
  const meant = Array.isArray(options) && typeof fault.data === 'string' && nearest(fault.data, options.map(String));
  const found = path ? `${path} is ${quote(fault.data)}.` : 'The file is not a map of keys.';
  return error(locate(path), found, meant ? `${must} Did you mean ${meant}?` : must);
}
