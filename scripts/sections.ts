import type { Section } from '../model/report.js';
import { paint } from './terminal.js';

/** Leaves out a section that has no lines. */
export function printSections(sections: readonly Section[]): void {
  const blocks = sections
    .filter(({ lines }) => lines.length > 0)
    .map(({ title, lines }) => [paint('bold', title), ...lines.map((line) => `  ${line}`)].join('\n'));
  console.log(blocks.join('\n\n'));
}
