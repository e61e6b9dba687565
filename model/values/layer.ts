import { isMap, isScalar, isSeq, type Pair, type YAMLMap } from 'yaml';
import { childPath } from '../json.js';
import { error, InputError, quote, type Location, type Problem } from '../problem.js';
import { nearest } from '../spelling.js';
import { keysOf, type Field } from './fields.js';
import { typedScalar } from './scalars.js';
import { valuesSchema } from './schema.js';
import { parseYamlFile } from './yaml-file.js';

/** One values file, typed by the schema but not yet validated. */
export interface Layer {
  readonly file: string;
  readonly data: unknown;
  /** By dotted path, like `network.publicLbCidrs[0]`. */
  readonly locations: ReadonlyMap<string, Location>;
  readonly problems: readonly Problem[];
}

// What aliases may expand to, in characters; far above any real file.
const EXPANSION_BUDGET = 4_000_000;
const COST_OF_A_NODE = 32;
const MAX_DEPTH = 64;

export function readLayer(file: string, bytes: Uint8Array): Layer {
  const yaml = parseYamlFile(file, bytes);
  const locations = new Map<string, Location>();
  const problems: Problem[] = [];
  let budget = EXPANSION_BUDGET;

  function spend(node: unknown, depth: number): void {
    budget -= COST_OF_A_NODE + (isScalar(node) ? String(node.value).length : 0);
    if (budget > 0 && depth < MAX_DEPTH) return;
    const message = 'The aliases or nesting here expand without a reasonable bound.';
    throw new InputError([error(yaml.locate(node), message, 'Write the values out.')]);
  }

  function read(written: unknown, field: Field, path: string, depth: number): unknown {
    const node = yaml.follow(written);
    spend(node, depth);
    if (isMap(node)) return Object.fromEntries(readEntries(node, field, path, depth));
    if (isSeq(node)) {
      return node.items.map((item, index) => {
        locations.set(`${path}[${index}]`, yaml.locate(item));
        return read(item, field.items ?? {}, `${path}[${index}]`, depth + 1);
      });
    }
    const text = isScalar(node) ? String(node.value) : '';
    const quoted = isScalar(node) && (node.type !== 'PLAIN' || node.tag === 'tag:yaml.org,2002:str');
    const blank = !quoted && (text === '' || (/^(~|null)$/i.test(text) && typeof field.type === 'string'));
    // A map whose children are all commented out is not a mistake. Any other blank may be, so it fails validation.
    if (blank && field.type !== undefined) return field.type === 'object' ? undefined : null;
    return field.items ? [typedScalar(text, quoted, field.items)] : typedScalar(text, quoted, field);
  }

  function* readEntries(map: YAMLMap, field: Field, path: string, depth: number): Generator<[string, unknown]> {
    for (const [key, pair] of pairsOf(map, path, depth)) {
      const child = fieldOf(field, key);
      if (!child) {
        problems.push(
          error(yaml.locate(pair.key), `${quote(childPath(path, key))} is not a key.`, hint(key, field, path)),
        );
        continue;
      }
      locations.set(childPath(path, key), yaml.locate(pair.key));
      const value = read(pair.value, child, childPath(path, key), depth + 1);
      if (value !== undefined) yield [key, value];
    }
  }

  /** A map's own pairs, then those that `<<` merges in. */
  function pairsOf(map: YAMLMap, path: string, depth: number): Map<string, Pair> {
    const pairs = new Map<string, Pair>();
    for (const pair of map.items) {
      spend(pair.key, depth);
      const key = String(isScalar(pair.key) ? pair.key.value : pair.key);
      const earlier = pairs.get(key);
      if (earlier) {
        const fix = `It is also on line ${yaml.locate(earlier.key).line}. Keep one.`;
        problems.push(error(yaml.locate(pair.key), `${childPath(path, key)} is set twice.`, fix));
      }
      pairs.set(key, pair);
    }
    const merged = yaml.follow(pairs.get('<<')?.value);
    const sources = isSeq(merged) ? merged.items.map((item) => yaml.follow(item)) : [merged];
    if (!sources.every(isMap)) return pairs;
    pairs.delete('<<');
    for (const source of sources) {
      for (const [key, pair] of pairsOf(source, path, depth + 1)) if (!pairs.has(key)) pairs.set(key, pair);
    }
    return pairs;
  }

  return { file, data: read(yaml.root, valuesSchema, '', 0) ?? {}, locations, problems };
}

function fieldOf({ properties, additionalProperties }: Field, key: string): Field | undefined {
  if (properties) return Object.hasOwn(properties, key) ? properties[key] : undefined;
  return typeof additionalProperties === 'object' ? additionalProperties : {};
}

function hint(key: string, parent: Field, path: string): string {
  const siblings = Object.keys(parent.properties ?? {});
  const everywhere = [...keysOf(valuesSchema)].map(([known]) => known);
  if (everywhere.includes(childPath(path, key))) return 'Nest the keys, one under the other, instead of using dots.';
  const sibling = nearest(key, siblings);
  const match = sibling ? childPath(path, sibling) : everywhere.find((known) => `.${known}`.endsWith(`.${key}`));
  return match ? `Did you mean ${match}?` : `The keys here are ${siblings.join(', ')}.`;
}
