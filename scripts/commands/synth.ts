import { samlUrls } from '../../model/saml.js';
import { secretsOf, type SecretNeed } from '../../model/secrets.js';
import type { Site } from '../../model/site.js';
import { writeDist } from '../../project/dist.js';
import { syncInfra } from '../../project/infra.js';
import { renderProject } from '../../project/open.js';
import { parseCall } from '../command.js';
import { printSections } from '../sections.js';
import { paint, printProblems } from '../terminal.js';

export const help = `Usage: logscale-dr synth

Renders every site under env/, checks the result, and replaces dist/. Also brings infra/ up to
this package's version. It uses no network, and writes nothing if there is an error.

Example:
  logscale-dr synth && git add env dist`;

export async function run(args: string[]): Promise<number> {
  parseCall(args, {});
  const root = process.cwd();
  const { pair, sites, files, warnings } = await renderProject(root);
  syncInfra(root);
  const drift = writeDist(root, files);

  printProblems(warnings);
  const width = Math.max(...sites.map(({ site }) => site.name.length));
  for (const { site, objects } of sites) {
    const contents = objects.length > 0 ? `${objects.length} objects` : 'tfvars only';
    console.log(`${paint('bold', site.name.padEnd(width))}  ${site.role.padEnd(7)}  ${contents} in dist/${site.name}`);
  }
  console.log(
    drift.length > 0 ? `${drift.length} ${drift.length === 1 ? 'file' : 'files'} changed.` : 'Nothing changed.',
  );
  const once = (linesOf: (site: Site) => string[]): string[] => [...new Set(pair.sites.flatMap(linesOf))];
  console.log();
  printSections([
    { title: 'You supply:', lines: once(toSupply) },
    { title: 'Give your identity provider:', lines: once(forIdentityProvider) },
  ]);
  return 0;
}

function toSupply(site: Site): string[] {
  const lines = ({ name, namespace, keys, purpose, vault, filledBy }: SecretNeed): string[] => {
    if (!vault) return [`Secret ${namespace}/${name} (${keys.join(', ')}) on ${site.name}: ${purpose}`];
    return filledBy === 'user' ? Object.values(vault).map(({ secret }) => `Vault secret ${secret}: ${purpose}`) : [];
  };
  return secretsOf(site).flatMap(lines);
}

function forIdentityProvider(site: Site): string[] {
  if (!site.saml) return [];
  const { acs, metadata } = samlUrls(site);
  return [`ACS URL       ${acs}`, `Metadata URL  ${metadata}`];
}
