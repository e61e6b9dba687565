import { fits } from '../../adopt/draft.js';
import { importTfvars, SECRET_SOURCES } from '../../adopt/import.js';
import { reportOf } from '../../adopt/report.js';
import { writeValues } from '../../adopt/write.js';
import { readNamedFiles } from '../../project/named-files.js';
import { MANUAL, PACKAGE_ROOT } from '../../project/package.js';
import { readEnv } from '../../project/read.js';
import { oneOf, parseCall, UsageError } from '../command.js';
import { printSections } from '../sections.js';

export const help = `Usage: logscale-dr import-tfvars FILE… [--force] [--dry-run] [--secrets SOURCE] [--repo-url URL]

Writes env/ from the vendor's tfvars files, one for each cluster (.tfvars or .tfvars.json), and says what became
of every variable. No secret is written. A value that is missing, or a placeholder, is listed for you to fill in.

  --force           Replace existing values. What tfvars cannot say (git, infra.json, patches…) is kept
  --dry-run         Print the report, and write nothing
  --secrets SOURCE  existing (the default) keeps the clusters' Secrets; vault reads them from OCI Vault
  --repo-url URL    This repository, as Argo CD reaches it

Example:
  logscale-dr import-tfvars primary.tfvars secondary.tfvars --repo-url https://github.com/example/logscale.git`;

const OPTIONS = {
  force: { type: 'boolean' },
  'dry-run': { type: 'boolean' },
  secrets: { type: 'string' },
  'repo-url': { type: 'string' },
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseCall(args, OPTIONS, ['FILE…']);
  if (positionals.length > 2) throw new UsageError('A project has one site or two, so give one file or two.');
  const secrets = values.secrets === undefined ? undefined : oneOf('secrets', values.secrets, SECRET_SOURCES);
  const repoUrl = values['repo-url'];
  if (
    repoUrl !== undefined &&
    (!fits('git.repoUrl', repoUrl) || /^(https?:\/\/[^/]*|ssh:\/\/[^/]*:[^/]*)@/.test(repoUrl))
  ) {
    throw new UsageError('--repo-url must be an HTTPS or SSH Git URL with no credentials in it.');
  }

  const inputs = readNamedFiles(positionals);
  const imported = await importTfvars(inputs, {
    env: readEnv('.'),
    example: readEnv(PACKAGE_ROOT),
    force: values.force,
    secrets,
    repoUrl,
  });
  if (!values['dry-run']) writeValues('.', imported.files);

  printSections(reportOf(imported));
  const unfinished = imported.gaps.length > 0 || imported.findings.some(({ severity }) => severity === 'error');
  console.log(`\n${values['dry-run'] ? 'Would write' : 'Wrote'} ${[...imported.files.keys()].join(', ')}.`);
  console.log(
    `Next: ${unfinished ? 'settle the values above, ' : ''}read docs/adopting.md, and run logscale-dr synth.`,
  );
  console.log(MANUAL);
  return 0;
}
