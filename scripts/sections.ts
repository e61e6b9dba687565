import type { Section } from '../model/report.js';
import { paint } from './terminal.js';

export function printSections(sections: readonly Section[]): void {
  const blocks = sections.map(({ title, lines }) =>
    [paint('bold', title), ...lines.map((line) => `  ${line}`)].join('\n'),
  );
  console.log(blocks.join('\n\n'));
}
