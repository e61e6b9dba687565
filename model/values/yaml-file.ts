import { isAlias, isNode, LineCounter, parseDocument, visit, type Alias, type Node } from 'yaml';
import { error, InputError, type Location } from '../problem.js';
import { decodeText } from '../text.js';

export interface YamlFile {
  readonly root: unknown;
  locate(node: unknown): Location;
  /** The node that an alias stands for; any other node, itself. */
  follow(node: unknown): unknown;
}

const SYNTAX_FIXES: Partial<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Keep one document in the file: remove the extra "---".',
  TAG_RESOLVE_FAILED: 'Quote a value that starts with "!".',
};

/** What copying from a page or a merge leaves behind. The parser reports these as something else, often lines away. */
const PASTE_FIXES: readonly (readonly [RegExp, string])[] = [
  [/^```/m, 'Remove the Markdown fence (```) around the values.'],
  [/^<{7} /m, 'Resolve the Git conflict in this file.'],
  [/^[^#\n]*\u00a0/m, 'The file has a no-break space (U+00A0). Retype it as a plain one.'],
];

/** Parses YAML with every scalar left as text, since only the schema knows whether `1.10` is a number. */
export function parseYamlFile(file: string, bytes: Uint8Array): YamlFile {
  const lineCounter = new LineCounter();
  const text = decodeText(file, bytes).replace(/\r\n?/g, '\n');
  // The library's duplicate-key check and alias look-up are quadratic, so both are done on our own walk.
  const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter });
  const atOffset = (offset: number): Location => ({ file, line: lineCounter.linePos(offset).line });
  const locate = (node: unknown): Location => (isNode(node) && node.range ? atOffset(node.range[0]) : { file });

  const strayTags = document.warnings.filter(({ code, message }) => {
    return code === 'TAG_RESOLVE_FAILED' && !message.includes('tag:yaml.org');
  });
  // Faults after the first are mostly its echoes.
  const fault = document.errors[0] ?? strayTags[0];
  if (fault) {
    const pasted = PASTE_FIXES.find(([pattern]) => pattern.test(text))?.[1];
    const fix =
      pasted ?? SYNTAX_FIXES[fault.code] ?? 'Check the indentation and quotes on this line and the one before.';
    const cause = fault.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : fault.message;
    throw new InputError([error(atOffset(fault.pos[0]), `This is not valid YAML: ${cause}.`, fix)]);
  }

  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node>();
  visit(document, {
    Node(_, node) {
      if (!isAlias(node)) return void (node.anchor && anchors.set(node.anchor, node));
      const target = anchors.get(node.source);
      if (target) return void targets.set(node, target);
      const fix = 'Define the anchor first, or quote a value that starts with "*".';
      throw new InputError([error(locate(node), `The alias *${node.source} has no anchor.`, fix)]);
    },
  });
  return { root: document.contents, locate, follow: (node) => (isAlias(node) ? targets.get(node) : node) };
}
