// The example's infra.json files are real Terraform's output, with the stand-in's identifiers renamed.
import type { Deployment } from './deployment.js';

/** Outputs whose OCID would otherwise have the same name as another's. */
const SUFFIXES = { worker_nsg_id: 'worker', api_nsg_id: 'api', function_subnet_id: 'pods' };

export function exampleFiles(deployment: Deployment): Record<string, string> {
  const names = new Map<string, string>();
  const name = (id: string, word: string) => names.set(id, names.get(id) ?? `example${word}`);
  const OCID = /(ocid1\.\w+\.oc1\.[\w-]*\.)(\w+)/g;
  const idsIn = (value: unknown) => JSON.stringify(value).match(OCID) ?? [];

  const global = deployment.outputs('global');
  const nodeImage = deployment.outputs('primary').node_image_id;
  for (const id of [global.compartment_id, global.steering_policy_id, nodeImage]) name(id, '');
  name(global.functions.secondary.balancer_id, 'primary');
  for (const site of ['primary', 'secondary']) {
    const outputs = deployment.outputs(site);
    for (const [output, suffix] of Object.entries(SUFFIXES)) name(outputs[output], site + suffix);
    for (const id of idsIn([outputs, global.functions[site]])) name(id, site);
  }
  return Object.fromEntries(
    Object.entries(deployment.saved).map(([file, text]) => [
      file,
      text!
        .replace(OCID, (id, prefix) => prefix + names.get(id))
        .replaceAll('standin', 'examplenamespace')
        .replace(/failover:[\w-]+/, 'failover:example'),
    ]),
  );
}
