import type { Plan } from './plan.js';
import { reportOf, type Report, type Section } from './report.js';
import { shorten } from './wording.js';

/** GitHub takes 65,536 characters. The rest is room for what a workflow adds. */
export const MAX_COMMENT_BYTES = 60_000;

/** Tried in turn until the comment fits: the most lines of a diff, lines of a list, and characters of a line. */
const LIMITS = [
  [Infinity, Infinity, 2000],
  [400, 100, 2000],
  [150, 50, 2000],
  [40, 30, 1000],
  [10, 30, 300],
  [3, 5, 100],
] as const;

/** For a pull-request comment. */
export function planMarkdown(plan: Plan): string {
  const report = reportOf(plan, (id) => `add the label \`accept:${id}\``);
  let comment = '';
  for (const limits of LIMITS) {
    comment = layOut(report, limits);
    if (Buffer.byteLength(comment) <= MAX_COMMENT_BYTES) break;
  }
  return comment;
}

function layOut({ title, verdict, sections }: Report, limits: (typeof LIMITS)[number]): string {
  return [`## ${inline(title)}`, `**${inline(verdict)}**`, ...sections.map((one) => block(one, limits))].join('\n\n');
}

function block({ title, nested, style, lines }: Section, [diffs, items, width]: (typeof LIMITS)[number]): string {
  const shown = lines.slice(0, style === 'diff' ? diffs : items).map((line) => shorten(line, width));
  const hidden = lines.length - shown.length;
  const more = hidden > 0 ? [`… and ${hidden} more lines. Run \`logscale-dr plan\` to see them all.`] : [];
  const heading = `${nested ? '####' : '###'} ${inline(title)}`;
  if (style === 'diff') {
    // Markdown is not read inside <summary>, so the title, which names a site, stays outside it.
    const summary = `<details><summary>${lines.length} lines</summary>`;
    return [heading, summary, fenced('diff', shown), ...more, '</details>'].join('\n\n');
  }
  const body = {
    verbatim: () => fenced('text', shown),
    prose: () => shown.map(inline).join('\n\n'),
    list: () => shown.map((item) => `- ${item.split('\n').map(inline).join('<br>')}`).join('\n'),
  }[style]();
  return [heading, body, ...more].join('\n\n');
}

/** The fence is longer than any run of backticks inside it. */
function fenced(language: string, lines: readonly string[]): string {
  const text = lines.join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Code spans stay, closed even where the line was cut short, and nothing between them is markup. */
function inline(sentence: string): string {
  return sentence
    .split('`')
    .map((part, index) => (index % 2 === 1 ? `\`${part}\`` : part.replace(/[\\*_[\]<>&|~#]/g, '\\$&')))
    .join('');
}
