import { styleText } from 'node:util';
import { formatProblem, type Problem } from '../model/problem.js';

export type Style = 'red' | 'yellow' | 'green' | 'bold' | 'dim';

/** Colour only on a terminal, and not when NO_COLOR is set. */
export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

export function printProblems(problems: readonly Problem[]): void {
  for (const problem of problems) {
    const [head = '', ...rest] = formatProblem(problem).split('\n');
    console.error([paint(problem.severity === 'error' ? 'red' : 'yellow', head, process.stderr), ...rest].join('\n'));
  }
}
