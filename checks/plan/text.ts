import type { Plan } from './plan.js';
import { reportOf, type Section } from './report.js';

type Paint = (style: 'red' | 'yellow' | 'green' | 'bold', text: string) => string;

const VERDICT_COLOURS = { blocked: 'red', waiting: 'yellow', clear: 'green' } as const;

/** For a terminal. What the reader has to act on comes last, where it does not scroll away. */
export function planText(plan: Plan, paint: Paint = (_, text) => text): string {
  const { title, verdict, sections } = reportOf(plan, (id) => `pass \`--accept ${id}\``);
  const ordered = sections.toSorted((a, b) => Number(a.actionable ?? false) - Number(b.actionable ?? false));
  const block = ({ title, nested, style, lines, tone }: Section): string => {
    const indent = nested ? '    ' : '  ';
    const body = lines.map((line) =>
      style === 'list' ? `${indent}- ${line.replaceAll('\n', `\n${indent}  `)}` : indent + line,
    );
    return [nested ? `  ${title}` : `\n${paint(tone ?? 'bold', title.replaceAll('`', ''))}`, ...body].join('\n');
  };
  return [paint('bold', title), ...ordered.map(block), `\n${paint(VERDICT_COLOURS[plan.verdict], verdict)}`].join('\n');
}
