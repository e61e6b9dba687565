import { stringify, type ScalarTag, type Tags } from 'yaml';
import { stringifyString, stringTag } from 'yaml/util';
import { isRecord } from '../model/json.js';

// Kubernetes reads YAML 1.1, in which a great many strings are numbers, dates or booleans. So a string is left bare
// only if it starts as none of those can, and is not one of the reserved words.
const STARTS_AS_TEXT = /^([A-Za-z/]|--[a-z]|\d+(m|[KMGT]i)$)/;
const RESERVED = /^(y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$/i;
/** Lines of printable ASCII, none ending in a space. */
const BLOCK = /^(([ -~]*[!-~])?\n)+$/;
/** Argo CD skips, and so prunes, any file that contains this. */
const SKIP_MARKER = '+argocd:skip-file-rendering';

const text: ScalarTag = {
  ...stringTag,
  stringify(item, context, onComment, onChompKeep) {
    const value = String(item.value);
    const printable = /^[ -~]*$/.test(value) || (BLOCK.test(value) && !value.endsWith('\n\n'));
    const bare = printable && STARTS_AS_TEXT.test(value) && !RESERVED.test(value) && !value.includes(SKIP_MARKER);
    return bare ? stringifyString(item, context, onComment, onChompKeep) : quoted(value);
  },
};

/** JSON's escapes, plus those for what YAML 1.1 takes for a line break or refuses. */
function quoted(value: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]|\+(?=argocd:)/g, escape);
}

const FIRST = ['apiVersion', 'kind', 'name', 'namespace', 'metadata'];

/** What identifies a thing comes first, and the rest is in a fixed order, so that diffs show only real changes. */
function ordered(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(ordered);
  if (!isRecord(value)) return value;
  const keys = new Set([...FIRST.filter((key) => key in value), ...Object.keys(value).sort()]);
  return new Map([...keys].map((key) => [key, ordered(value[key])]));
}

const OPTIONS = { customTags: (tags: Tags) => [text, ...tags], lineWidth: 0, aliasDuplicateObjects: false };

// Writing YAML is half the cost of a render, and half of one site's objects are the same on the other.
const written = new Map<string, string>();
const MOST_REMEMBERED = 1000;

export function toYaml(value: unknown): string {
  const key = JSON.stringify(value);
  const yaml = written.get(key) ?? stringify(ordered(value), OPTIONS);
  if (written.size >= MOST_REMEMBERED) written.clear();
  written.set(key, yaml);
  return yaml;
}
