// Turns drafts into YAML. An existing file is edited, so that what tfvars cannot say stays, with its comments.
import { isDeepStrictEqual } from 'node:util';
import {
  Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  parseDocument,
  Scalar,
  stringify,
  visit,
  YAMLMap,
} from 'yaml';
import type { Node } from 'yaml';
import type { EnvFiles } from '../model/env-files.js';
import { valueAt } from '../model/json.js';
import { error, InputError, reasonOf } from '../model/problem.js';
import { decodeText } from '../model/text.js';
import { parseYamlFile } from '../model/values/yaml-file.js';
import { scalarText } from './cluster.js';
import { FIELDS, type Draft, type Setting } from './draft.js';
import { MAPPED } from './variables.js';

/** These belong to one site even when both have the same. */
const OWN = /^(clusterName|region|host|dr|publicFqdn|dedicatedRouting|recoverFrom|failover|storage\.bucket)\b/;

/** The user may have put more in these than tfvars has. */
const ADDED_TO = ['logscale.env', 'oci.tags', 'images.dnsWebhook'];

/** Keys on which tfvars has the last word: where it is silent, an older value goes. */
const DECIDED = [
  ...Object.values(MAPPED).map(([key]) => key),
  'kafka.controllers',
  'kubernetes.nodes.ingress.count',
].filter((key) => FIELDS.has(key) && !ADDED_TO.includes(key));

const ORDER = [...FIELDS.keys()];
// As in `env/` itself, every scalar stays text, so that 1.10 or 007 is written back as it was.
const AS_TEXT = { schema: 'failsafe', uniqueKeys: false } as const;

export interface ValuesFiles {
  readonly files: ReadonlyMap<string, string>;
  /** Keys for which the import had nothing better than what `env/` had. */
  readonly kept: ReadonlyMap<string, unknown>;
}

/** `example` is the shared values that a new project starts with. */
export function valuesFiles(drafts: readonly Draft[], env: EnvFiles, example: unknown): ValuesFiles {
  const common = open(env, 'env/common', '..', "What the sites share. A site's own values.yaml overrides it.");
  const sites = drafts.map((draft) => ({ draft, ...open(env, `env/${draft.name}/values`, '../..') }));
  const kept = new Map<string, unknown>();
  const plans = sites.map((site) => {
    const settings = [...site.draft.settings].map(([key, setting]): [string, Setting] => {
      const node: unknown = site.document.getIn(setting.path, true) ?? common.document.getIn(setting.path, true);
      const earlier: unknown = isNode(node) ? node.toJS(site.document) : undefined;
      if (!setting.yields || earlier === undefined || earlier === '') return [key, setting];
      if (earlier === scalarText(setting.value)) return [key, setting];
      // What init wrote is not the user's answer.
      if (setting.value === null && isDeepStrictEqual(earlier, valueAt(example, key))) return [key, setting];
      kept.set(key, earlier);
      return [key, { path: setting.path, value: node }];
    });
    return { ...site, settings: new Map(settings.filter(([, { value }]) => value !== undefined)) };
  });

  const isShared = (key: string, { value }: Setting): boolean =>
    !OWN.test(key) && plans.every((plan) => isDeepStrictEqual(plan.settings.get(key)?.value, value));
  const shared = new Map([...(plans[0]?.settings ?? [])].filter(([key, setting]) => isShared(key, setting)));
  const files = new Map([[common.file, rewrite(common, shared, [])]]);
  for (const plan of plans) {
    const own = new Map([...plan.settings].filter(([key]) => !shared.has(key)));
    const stale = [...shared.values()].map(({ path }) => path);
    if (![...own.keys()].some((key) => key.startsWith('recoverFrom'))) stale.push(['recoverFrom']);
    files.set(plan.file, rewrite(plan, own, stale));
  }
  return { files, kept };
}

interface OpenFile {
  readonly file: string;
  readonly document: Document;
}

function open(env: EnvFiles, stem: string, root: string, purpose?: string): OpenFile {
  const file = env.has(`${stem}.yml`) ? `${stem}.yml` : `${stem}.yaml`;
  const bytes = env.get(file);
  if (bytes && isMap(parseYamlFile(file, bytes).root)) {
    const document = parseDocument(decodeText(file, bytes).replace(/\r\n?/g, '\n'), AS_TEXT);
    freeLinesAfterBlanks(document);
    return { file, document };
  }
  const document = new Document(new YAMLMap(), AS_TEXT);
  const header = [
    `yaml-language-server: $schema=${root}/node_modules/logscale-dr/values.schema.json`,
    ...(purpose ? [purpose] : []),
  ];
  document.commentBefore = header.map((line) => ` ${line}`).join('\n');
  return { file, document };
}

/** The parser hangs the empty lines and comments below a blank value on that value, so they would go with it. */
function freeLinesAfterBlanks(document: Document): void {
  let blank: Scalar | undefined;
  visit(document, {
    Pair(_, { key, value }) {
      const [own, ...below] = blank?.comment?.split('\n') ?? [];
      if (blank && below.length > 0 && isScalar(key)) {
        blank.comment = own;
        key.spaceBefore = below[0] === '';
        key.commentBefore = below.filter(Boolean).join('\n') || key.commentBefore;
      }
      blank = isScalar(value) && value.type === Scalar.PLAIN && value.source === '' ? value : undefined;
    },
  });
}

function rewrite(
  { file, document }: OpenFile,
  settings: ReadonlyMap<string, Setting>,
  stale: readonly (readonly string[])[],
): string {
  try {
    const unset = DECIDED.filter((key) => !settings.has(key)).map((key) => key.split('.'));
    const placed = [...settings.values()].sort((a, b) => rank(a.path) - rank(b.path));
    for (const path of [...unset, ...stale]) remove(document.contents, path);
    for (const setting of placed) put(document, setting);
    return document.toString({ lineWidth: 0, flowCollectionPadding: false });
  } catch (thrown) {
    const message = `This file cannot be edited, as when an anchor ties one key to another: ${reasonOf(thrown)}.`;
    throw new InputError([error({ file }, message, 'Write its aliases out, or move it aside.')]);
  }
}

/** The place in the schema of a key, or of the map that holds a key of the user's own. */
function rank(path: readonly string[]): number {
  const index = ORDER.indexOf(path.join('.'));
  return index >= 0 || path.length <= 1 ? index : rank(path.slice(0, -1));
}

/** Also removes the maps that this leaves empty. */
function remove(map: unknown, [key, ...rest]: readonly string[]): void {
  if (!isMap(map)) return;
  const child: unknown = map.get(key, true);
  if (rest.length > 0) remove(child, rest);
  if (rest.length > 0 && !(isMap(child) && child.items.length === 0)) return;
  const [first, second] = map.items;
  // A file's heading hangs on its first key.
  if (isScalar(first?.key) && first.key.value === key && first.key.commentBefore && isScalar(second?.key)) {
    second.key.commentBefore = [first.key.commentBefore, second.key.commentBefore].filter(Boolean).join('\n');
  }
  map.delete(key);
}

function put(document: Document, { path, value, comment }: Setting): void {
  let map: unknown = document.contents;
  for (const [depth, key] of path.entries()) {
    if (!isMap(map)) return;
    const earlier: unknown = map.get(key, true);
    const last = depth === path.length - 1;
    if (isNode(earlier) && !isScalar(earlier) && !isCollection(earlier)) throw new Error(`${key} is an alias`);
    const node = last ? nodeFor(value) : isMap(earlier) ? earlier : new YAMLMap();
    if (last && isNode(node)) annotate(node, comment, earlier);
    const name = nodeFor(key);
    // A blank line sets each section apart.
    if (depth === 0 && isNode(name)) name.spaceBefore = (!last || isCollection(node)) && map.items.length > 0;
    const pair = map.items.find((item) => isScalar(item.key) && item.key.value === key);
    if (pair) pair.value = node;
    else map.add({ key: name, value: node });
    map = node;
  }
}

/** The user's own comment on the key stays, unless there is a new one. */
function annotate(node: Node, comment: string | undefined, earlier: unknown): void {
  const old = isNode(earlier) && !earlier.comment?.includes('TODO') ? earlier.comment : undefined;
  if (comment && isCollection(node) && !node.flow) node.commentBefore = ` ${comment}`;
  else node.comment = comment ? ` ${comment}` : (node.comment ?? old);
}

/** Quoted wherever any YAML reader would take it for something else. */
function nodeFor(value: unknown): unknown {
  if (isNode(value)) return value;
  if (value === null) return Object.assign(new Scalar(''), { type: Scalar.PLAIN });
  const short = typeof value === 'object' && JSON.stringify(value).length < 90;
  const options = { version: '1.1', blockQuote: false, lineWidth: 0 } as const;
  return parseDocument(stringify(value, { ...options, collectionStyle: short ? 'flow' : 'any' }), AS_TEXT).contents;
}
