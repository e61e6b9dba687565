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
