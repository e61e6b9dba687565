import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Component } from '../charts/component.js';
import { isRecord, listAt, textAt, valueAt } from '../model/json.js';
import type { Kind } from '../model/kind.js';
import { error, InputError, reasonOf } from '../model/problem.js';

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

export async function loadConfig(root: string): Promise<Config> {
  const path = join(root, CONFIG_FILE);
  if (!existsSync(path)) return {};
  const refuse = (message: string): never => {
    const fix = 'It must end with: export default defineConfig({ components: [{ name, namespace, render }] })';
    throw new InputError([error({ file: CONFIG_FILE }, message, fix)]);
  };
  const { tsImport } = await import('tsx/esm/api');
  const loaded: unknown = await tsImport(pathToFileURL(path).href, import.meta.url).catch((thrown: unknown) =>
    refuse(`It could not be loaded: ${reasonOf(thrown)}`),
  );
  // Loaded as CommonJS, the default export is one level further down.
  const config = valueAt(loaded, 'default.default') ?? valueAt(loaded, 'default');
  return isConfig(config) ? config : refuse('Its default export is not a configuration.');
}

function isConfig(value: unknown): value is Config {
  const isComponent = (entry: unknown): boolean =>
    typeof valueAt(entry, 'render') === 'function' && !!textAt(entry, 'name') && !!textAt(entry, 'namespace');
  return (
    isRecord(value) &&
    Object.entries(value).every(([key, list]) => (key === 'components' || key === 'kinds') && Array.isArray(list)) &&
    listAt(value, 'components').every(isComponent) &&
    listAt(value, 'kinds').every((entry) => isRecord(valueAt(entry, 'schema')))
  );
}
