// What is made from the values schema: the editor's copy of it, and the reference page.
import { isRecord } from '../model/json.js';
import { keysOf, type Field } from '../model/values/fields.js';
import { valuesSchema } from '../model/values/schema.js';

/** Nothing is required in it, because a site's values are spread over two files. */
export function editorSchema(): string {
  const forEditors = (key: string, value: unknown): unknown => {
    if (key === 'required' || (key === 'expected' && typeof value === 'string')) return undefined;
    return isRecord(value) && value.pattern
      ? { ...value, patternErrorMessage: `It must be ${String(value.expected)}.` }
      : value;
  };
  return `${JSON.stringify({ $schema: 'http://json-schema.org/draft-07/schema#', ...valuesSchema }, forEditors, 2)}\n`;
}

const isLeaf = (field: Field): boolean => !field.properties && !field.items?.properties;

export function referencePage(): string {
  const root: Field = valuesSchema;
  const top = Object.entries(root.properties ?? {});
  const sections = top
    .filter(([, field]) => !isLeaf(field))
    .map(
      ([name, field]) =>
        `## ${name}\n\n${field.description}\n\n${table(field.items ?? field, name + (field.items ? '[].' : '.'))}`,
    );
  const site = table({ ...root, properties: Object.fromEntries(top.filter(([, field]) => isLeaf(field))) }, '');
  return `<!-- Generated from model/values/ by "npm run generate". -->

# Values reference

Every key that \`env/common.yaml\` and \`env/<site>/values.yaml\` take. [Values](values.md) explains how they combine.

## The site

${site}
${sections.join('\n')}`;
}

function table(parent: Field, prefix: string): string {
  const rows = [...keysOf(parent, prefix)]
    .filter(([, field]) => isLeaf(field))
    .map(([key, field]) => {
      const required = parent.required?.includes(key.slice(prefix.length)) ? 'required' : '';
      const fallback =
        field.default === undefined ? required : `\`${JSON.stringify(field.default).replaceAll('"', '')}\``;
      const takes = field.items ? `a list, each ${field.items.expected}` : (field.expected ?? 'anything');
      return `| \`${key}\` | ${field.description} | ${takes} | ${fallback} |`;
    });
  return `${['| Key | Meaning | Takes | Default |', '|---|---|---|---|', ...rows].join('\n')}\n`;
}
