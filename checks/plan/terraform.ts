import { siteInfraFile } from '../../model/env-files.js';
import { textAt } from '../../model/json.js';
import { warning, type Problem } from '../../model/problem.js';
import { diff, type FieldChange } from './diff.js';
import type { Side } from './side.js';

export interface TerraformChange {
  /** The root module to apply. */
  readonly root: 'infra/site' | 'infra/global';
  /** Absent for the global root. */
  readonly site: string | undefined;
  readonly file: string;
  readonly action: 'add' | 'change' | 'remove';
  readonly inputs: readonly FieldChange[];
}

/** Sites first, since the global root reads their outputs. */
export function terraformChanges(base: Side, head: Side): TerraformChange[] {
  return [...new Set([...base.tfvars.keys(), ...head.tfvars.keys()])]
    .sort()
    .flatMap((file): TerraformChange[] => {
      const [from, to] = [base.tfvars.get(file), head.tfvars.get(file)];
      const action = !from ? 'add' : to ? 'change' : 'remove';
      const inputs = action === 'change' ? diff(from, to) : [];
      if (action === 'change' && inputs.length === 0) return [];
      const site = /^dist\/([^/]+)\//.exec(file)?.[1];
      return [{ root: site ? 'infra/site' : 'infra/global', site, file, action, inputs }];
    })
    .sort((a, b) => Number(!a.site) - Number(!b.site));
}

/** Outputs that name no cluster were written by hand, for infrastructure that was adopted. */
export function adoptionWarnings(changes: readonly TerraformChange[], head: Side): Problem[] {
  return [...head.sites.values()]
    .filter(({ site }) => site?.infra && !textAt(site.infra.outputs, 'cluster_name'))
    .filter(({ name }) => changes.some(({ site }) => site === name))
    .map(({ name }) =>
      warning(
        { file: siteInfraFile(name) },
        `infra/site did not build ${name}, so applying it would start a second cluster.`,
        'Where this plan says to apply Terraform, make the same change with your own tools.',
      ),
    );
}
