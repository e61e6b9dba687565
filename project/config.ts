import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import type { Component } from '../charts/component.js';
import { childPath, isRecord, listAt, valueAt } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { error, InputError, reasonOf, warningsOrThrow, type Problem } from '../model/problem.js';
import { nearest } from '../model/spelling.js';

export const CONFIG_FILE = 'logscale-dr.config.ts';

/** The default export of `logscale-dr.config.ts`. */
export interface Config {
  /** Charts of your own. Each is checked, and gets a folder and an Application, like ours. */
  readonly components?: readonly Component[];
  /** Schemas for the kinds that they use and we do not know. */
  readonly kinds?: readonly Kind[];
}

/** Only gives the file its types. */
export function defineConfig(config: Config): Config {
  return config;
}

type Shape = 'string' | 'number' | 'boolean' | 'function' | 'object' | 'list';
type Field = readonly [shape: Shape, presence: 'optional' | 'required'];
type Fields<T> = Readonly<Record<keyof T, Field>>;

// The file is run without a type check, so its types are checked here.
const CONFIG_FIELDS: Fields<Config> = { components: ['list', 'optional'], kinds: ['list', 'optional'] };
const COMPONENT_FIELDS: Fields<Component> = {
  name: ['string', 'required'],
  namespace: ['string', 'required'],
  render: ['function', 'required'],
  when: ['function', 'optional'],
  keep: ['boolean', 'optional'],
  wave: ['number', 'optional'],
};
const KIND_FIELDS: Fields<Kind> = {
  apiVersion: ['string', 'required'],
  kind: ['string', 'required'],
  namespaced: ['boolean', 'required'],
  schema: ['object', 'required'],
};

const AT = { file: CONFIG_FILE };
const SEE_MANUAL = 'See docs/extending.md.';

export async function loadConfig(root: string): Promise<Config> {
  const path = join(root, CONFIG_FILE);
  if (!existsSync(path)) {
    const misnamed = readdirSync(root).filter((name) => /^logscale-dr\.config\.[cm]?[jt]s$/.test(name));
    warningsOrThrow(misnamed.map((file) => error({ file }, 'This file would not be read.', `Name it ${CONFIG_FILE}.`)));
    return {};
  }
  const { tsImport } = await import('tsx/esm/api');
  const loaded: unknown = await tsImport(pathToFileURL(path).href, import.meta.url).catch((thrown: unknown) => {
    const reason = reasonOf(thrown).replace(/\s*\n\s*/g, ' ');
    throw new InputError([error(AT, `It could not be loaded: ${reason}`, `Correct it. ${SEE_MANUAL}`)]);
  });
  // Loaded as CommonJS, the default export is one level further down.
  const config = valueAt(loaded, 'default.default') ?? valueAt(loaded, 'default');
  assertConfig(config);
  return config;
}

function assertConfig(value: unknown): asserts value is Config {
  // As CommonJS, a file with no default export gives all its other exports in that place.
  if (!isRecord(value) || '__esModule' in value) {
    const fix = 'It must end with: export default defineConfig({ components: [{ name, namespace, render }] })';
    throw new InputError([error(AT, 'Its default export is not a configuration.', fix)]);
  }
  const entries = (key: keyof Config, fields: Fields<Component> | Fields<Kind>): Problem[] =>
    listAt(value, key).flatMap((entry, index) => [...fieldProblems(entry, `${key}[${index}]`, fields)]);
  warningsOrThrow([
    ...fieldProblems(value, '', CONFIG_FIELDS),
    ...entries('components', COMPONENT_FIELDS),
    ...entries('kinds', KIND_FIELDS),
  ]);
}

function* fieldProblems(value: unknown, path: string, fields: Readonly<Record<string, Field>>): Generator<Problem> {
  if (!isRecord(value)) {
    yield error(AT, `${path} is not an object.`, SEE_MANUAL);
    return;
  }
  const names = Object.keys(fields);
  for (const key of Object.keys(value).filter((one) => !names.includes(one))) {
    const meant = nearest(key, names);
    yield error(AT, `${childPath(path, key)} is not a field.`, meant ? `Did you mean ${meant}?` : SEE_MANUAL);
  }
  for (const [key, [shape, presence]] of Object.entries(fields)) {
    const [field, name] = [value[key], childPath(path, key)];
    if (presence === 'required' && (field ?? '') === '') {
      yield error(AT, `${name} is missing.`, SEE_MANUAL);
    } else if (field !== undefined && (Array.isArray(field) ? 'list' : typeof field) !== shape) {
      yield error(AT, `${name} must be ${shape === 'object' ? 'an' : 'a'} ${shape}.`, SEE_MANUAL);
    } else if (types.isAsyncFunction(field)) {
      yield error(AT, `${name} is async, and rendering would not wait for it.`, 'Make it synchronous.');
    }
  }
}
