import { error, quote, warningsOrThrow, type Problem } from './problem.js';
import { SHAPES } from './values/fields.js';

/** The files under `env/`, by their path from the project, like `env/primary/values.yaml`. */
export type EnvFiles = ReadonlyMap<string, Uint8Array>;

export const GLOBAL_INFRA_FILE = 'env/infra.json';

export function siteInfraFile(site: string): string {
  return `env/${site}/infra.json`;
}

export interface Layout {
  readonly common: string | undefined;
  /** Each site's values file, in order of name. */
  readonly sites: ReadonlyMap<string, string>;
}

/** Finds the values files. YAML under any other name is refused, since ignoring it would drop settings or a site. */
export function layoutOf(files: EnvFiles): Layout {
  const problems: Problem[] = [];
  const found = new Map<string, string>();
  for (const file of [...files.keys()].sort()) {
    if (!/^env\/([^/]+\/)?[^/]+\.ya?ml$/i.test(file)) continue;
    const match = /^env\/(?:common|([^/]+)\/values)\.ya?ml$/.exec(file);
    const site = match?.[1] ?? '';
    if (!match) {
      const fix = 'Values go in env/common.yaml or env/<site>/values.yaml. Rename it, or move it out of env/.';
      problems.push(error({ file }, 'This file would not be read.', fix));
    } else if (found.has(site)) {
      problems.push(error({ file }, `${found.get(site)} exists too.`, 'Keep one of the two.'));
    } else if (site && !new RegExp(SHAPES.label.pattern).test(site)) {
      problems.push(error({ file }, `The site's folder is ${quote(site)}.`, `It must be ${SHAPES.label.expected}.`));
    } else found.set(site, file);
  }
  const sites = new Map([...found].filter(([site]) => site));

  for (const file of files.keys()) {
    const site = /^env\/([^/]+)\/infra\.json$/.exec(file)?.[1];
    if (site && !sites.has(site) && problems.length === 0) {
      problems.push(error({ file }, `env/${site} has no values.yaml.`, 'Restore it, or remove the whole folder.'));
    }
  }
  if (sites.size === 0 && problems.length === 0) {
    const fix = 'Run this in the folder that holds env/, or start a project with: logscale-dr init';
    problems.push(error(undefined, 'There is no env/<site>/values.yaml here.', fix));
  }
  if (sites.size > 2) {
    const message = `There are ${sites.size} sites: ${[...sites.keys()].join(', ')}.`;
    problems.push(
      error({ file: 'env' }, message, 'A project has one site or two. Start another project for the rest.'),
    );
  }
  warningsOrThrow(problems);
  return { common: found.get(''), sites };
}
