import { resolve } from 'node:path';
import { initProject } from '../../project/init.js';
import { MANUAL } from '../../project/package.js';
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
    ...(installed
      ? []
      : [
          'Add this package where the workflow can reach it: npm install --save-dev <its Git URL, or a tarball in this folder>',
        ]),
    'Put your own values in env/common.yaml and env/*/values.yaml.',
    "Delete the example's Terraform outputs: rm env/infra.json env/*/infra.json",
    'Render: npx logscale-dr synth',
    'Go on with docs/setup.md, or with docs/adopting.md if your clusters already run.',
  ];
  console.log(
    `\nNext${folder === '.' ? '' : `, in ${folder}`}:\n${steps.map((step, index) => `  ${index + 1}. ${step}`).join('\n')}`,
  );
  console.log(MANUAL);
  return 0;
}
