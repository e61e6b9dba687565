import { siteInfraFile } from '../model/env-files.js';
import { warning, warningsOrThrow } from '../model/problem.js';
import { samlProblems } from '../model/saml.js';
import { loadConfig } from './config.js';
import { readEnv } from './read.js';
import { render, type Rendering } from './render.js';

/** Renders the project in `root`, and adds the checks that need today's date. Writes nothing. */
export async function renderProject(root: string, now = new Date()): Promise<Rendering> {
  const rendering = render(readEnv(root), await loadConfig(root));
  const { sites } = rendering.pair;
  const unbuilt = sites
    .filter((site) => !site.infra)
    .map(({ name }) =>
      warning(
        { file: siteInfraFile(name) },
        `${name} has no Terraform outputs yet, so it has its tfvars but no manifests.`,
        `Next: apply infra/site with dist/${name}/terraform.tfvars.json, save "terraform output -json" as this file, and run synth again. If its cluster already runs, write the file by hand instead: see docs/adopting.md.`,
      ),
    );
  const expiry = sites.flatMap((site) => samlProblems(site, now));
  return { ...rendering, warnings: warningsOrThrow([...rendering.warnings, ...expiry, ...unbuilt]) };
}
