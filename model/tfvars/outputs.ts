// Outputs go back into Terraform only when they describe these values. The example's addresses, once in the steering
// policy, would stay there.
import { textAt } from '../json.js';
import type { Pair, Site } from '../site.js';

type Outputs = Readonly<Record<string, unknown>>;

export interface Mismatch {
  readonly output: string;
  readonly found: string;
  readonly key: string;
  readonly wanted: string;
}

/** Where a site's outputs name another cluster, region or compartment than its values do. */
export function mismatches({ infra, values }: Site): Mismatch[] {
  const identity = { cluster_name: 'clusterName', region: 'region', compartment_id: 'oci.compartmentId' };
  return Object.entries(identity).flatMap(([output, key]) => {
    const [found, wanted] = [textAt(infra?.outputs, output), textAt(values, key)];
    return found && wanted && found !== wanted ? [{ output, found, key, wanted }] : [];
  });
}

export function siteOutputs(site: Site): Outputs | undefined {
  return mismatches(site).length === 0 ? site.infra?.outputs : undefined;
}

export function globalOutputs({ infra, home }: Pair): Outputs | undefined {
  const compartment = textAt(infra?.outputs, 'compartment_id');
  return compartment && compartment === home.values.oci.compartmentId ? infra?.outputs : undefined;
}
