import { resolve } from 'node:path';
import { initProject } from '../../project/init.js';
import { parseCall } from '../command.js';

export const help = `Usage: logscale-dr init [DIR]

Starts a project in DIR (default: the current folder) with example values, the Terraform roots
and the pull-request workflow. It overwrites nothing.

Example:
  logscale-dr init my-logscale`;

export function run(args: string[]): number {
  const [folder = '.'] = parseCall(args, {}, ['[DIR]']).positionals;
  const { written, kept, installed } = initProject(resolve(folder));
  for (const file of written) console.log(`wrote  ${file}`);
  for (const file of kept) console.log(`kept   ${file}`);

  const steps = [
    ...(installed ? [] : ['Add this package for the workflow to use: npm install --save-dev <its Git URL or tarball>']),
    'Put your own values in env/common.yaml and env/*/values.yaml.',
    'Render them: npx logscale-dr synth',
  ];
  console.log(
    `\nNext${folder === '.' ? '' : `, in ${folder}`}:\n${steps.map((step, index) => `  ${index + 1}. ${step}`).join('\n')}`,
  );
  return 0;
}
