import type { Plan } from './plan.js';
import { reportOf, type Section } from './report.js';
import { shorten } from './wording.js';

/** GitHub takes 65,536 characters. The rest is room for what a workflow adds. */
const MAX_COMMENT_BYTES = 60_000;

/** Three sections are actionable, so together they always leave room for the rest. */
const MAX_ACTIONABLE_BYTES = 15_000;
const MAX_LINE_LENGTH = 2000;

/** For a pull-request comment. To make it fit, the longest sections lose their last lines. */
export function planMarkdown(plan: Plan): string {
  const { title, verdict, sections } = reportOf(plan, (id) => `add the label \`accept:${id}\``);
  for (let room = MAX_COMMENT_BYTES; ; room *= 0.8) {
    const blocks = sections.map((section) => block(section, section.actionable ? MAX_ACTIONABLE_BYTES : room));
    const comment = [`## ${inline(title)}`, `**${inline(verdict)}**`, ...blocks].join('\n\n');
    if (Buffer.byteLength(comment) <= MAX_COMMENT_BYTES || room < 1) return comment;
  }
}

function block({ title, nested, style, lines }: Section, room: number): string {
  const shown: string[] = [];
  for (const line of lines) {
    const text = shorten(line, MAX_LINE_LENGTH);
    room -= Buffer.byteLength(text);
    if (room < 0) break;
    shown.push(text);
  }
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
