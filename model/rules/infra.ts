import { isDeepStrictEqual } from 'node:util';
import { GLOBAL_INFRA_FILE, siteInfraFile } from '../env-files.js';
import { listAt, recordAt, textAt, valueAt } from '../json.js';
import { error, quote, warning, type Problem } from '../problem.js';
import { isBuilt, peerOf, type BuiltSite, type Pair, type Site } from '../site.js';
import { alarmsOf, imageName } from '../tfvars/function.js';
import { needsSteering, workloadsOf } from '../tfvars/global.js';
import { globalOutputs, mismatches, siteOutputs } from '../tfvars/outputs.js';
import { bucketsOf, clientCidrs, nodePoolVars, okeVersion } from '../tfvars/site.js';
import { replicationOf } from '../tfvars/storage.js';
import { secretsReadBy } from '../tfvars/vault.js';
import { accountRules, buildableRules } from './terraform.js';

/** What Terraform needs of the values, and whether its outputs have kept up with them. */
export function* infraRules(site: Site, pair: Pair): Generator<Problem> {
  yield* accountRules(site, pair);
  yield* buildableRules(site, pair);
  if (site === pair.home) yield* globalRules(pair);
  if (!isBuilt(site)) return;
  if (site.values.secrets.source === 'vault' && !site.infra.vaultId) {
    const message = 'The output vault_id is missing, and secrets.source is vault.';
    yield error({ file: siteInfraFile(site.name) }, message, 'Add it, or set secrets.source: existing.');
  }
  const foreign = [...foreignOutputs(site, pair)];
  yield* foreign.length > 0 ? foreign : lagging(siteInfraFile(site.name), `infra/site for ${site.name}`, siteLag(site));
}

function isExample(id: string | undefined): boolean {
  return id?.includes('example') ?? false;
}

function* foreignOutputs(site: BuiltSite, pair: Pair): Generator<Problem> {
  const at = { file: siteInfraFile(site.name) };
  const fix = `Select ${site.name}'s state in infra/site and write this file again, or delete it until the site is built.`;
  const peer = peerOf(pair, site);
  const owner = textAt(site.infra.outputs, 'cluster_name');
  const [mismatch] = mismatches(site);
  if (peer && owner === peer.clusterName && owner !== site.clusterName) {
    yield error(at, `These are the outputs of ${peer.name} (${owner}), not of ${site.name}.`, fix);
  } else if (site !== pair.sites[0] && !owner && site.infra.loadBalancerIp === peer?.infra?.loadBalancerIp) {
    yield error(at, `The output load_balancer_ip is ${site.infra.loadBalancerIp} here and for ${peer.name}.`, fix);
  } else if (mismatch && !isExample(site.infra.clusterId)) {
    const { output, found, key, wanted } = mismatch;
    const message = `The output ${output} is ${quote(found)}, but ${key} is ${quote(wanted)}.`;
    yield error(at, message, `A built site cannot change ${key}. If the value is right: ${fix}`);
  }
}

function* globalRules(pair: Pair): Generator<Problem> {
  const at = { file: GLOBAL_INFRA_FILE };
  const compartment = textAt(pair.infra?.outputs, 'compartment_id');
  const wanted = pair.home.values.oci.compartmentId;
  if (valueAt(pair.infra?.outputs, 'cluster_id')) {
    yield error(at, 'These are the outputs of infra/site, not of infra/global.', 'Write this file from infra/global.');
  } else if (compartment && wanted && compartment !== wanted && !isExample(compartment)) {
    const message = `The output compartment_id is ${quote(compartment)}, but oci.compartmentId is ${quote(wanted)}.`;
    yield error(at, message, "These are another pair's outputs. Write this file again from this pair's infra/global.");
  }
  const outputs = globalOutputs(pair);
  const home = textAt(outputs, 'home_site');
  if (home && home !== pair.home.name && !isExample(compartment)) {
    const message = `The encryption key is in the Vault of ${quote(home)}, but the home site is now ${pair.home.name}.`;
    yield error(pair.home.locate('secrets.homeSite'), message, `Set secrets.homeSite: ${home} in env/common.yaml.`);
  }
  // Until every site is built there is nothing to apply it with.
  if (!pair.sites.every(siteOutputs)) return;
  // Outputs written by hand, for infrastructure that was adopted, name no compartment.
  const hasPolicy = pair.infra?.steeringPolicyId && (outputs ?? !compartment);
  const lag = [...(needsSteering(pair) && !hasPolicy ? ['the steering policy'] : []), ...globalLag(pair)];
  yield* lagging(GLOBAL_INFRA_FILE, 'infra/global', lag);
  if (outputs) yield* unansweredSites(pair, outputs);
}

function* lagging(file: string, root: string, lag: Iterable<string>): Generator<Problem> {
  const items = [...lag];
  if (items.length === 0) return;
  yield warning(
    { file },
    `Terraform has not yet built ${items.join('; ')}.`,
    `Apply ${root}, then write this file again.`,
  );
}

function* missing(what: string, wanted: readonly string[], built: readonly unknown[]): Generator<string> {
  const absent = wanted.filter((name) => !built.includes(name));
  if (absent.length > 0) yield `${what} ${absent.join(', ')}`;
}

function* siteLag(site: Site): Generator<string> {
  const outputs = siteOutputs(site);
  if (!outputs?.cluster_name) return;
  yield* missing('the bucket', bucketsOf(site), listAt(outputs, 'buckets'));
  for (const [role, pool] of Object.entries(nodePoolVars(site))) {
    const built = valueAt(outputs, `node_pools.${role}`);
    if (!built) yield `the ${role} node pool`;
    else if (!isDeepStrictEqual(built, pool)) yield `the new size of the ${role} node pool`;
  }
  yield* missing('Kubernetes', [okeVersion(site)], [outputs.kubernetes_version]);
  if (!isDeepStrictEqual(new Set(listAt(outputs, 'client_cidrs')), new Set(clientCidrs(site)))) {
    yield 'the rules for network.publicLbCidrs';
  }
}

function* globalLag(pair: Pair): Generator<string> {
  const outputs = globalOutputs(pair);
  if (!outputs) return;
  for (const site of pair.sites) {
    const built = (name: string): readonly unknown[] => listAt(outputs, `sites.${site.name}.${name}`);
    yield* missing('the replication of', Object.keys(replicationOf(pair, site)), built('replicated'));
    yield* missing(`${site.name}'s grant for`, Object.keys(workloadsOf(pair, site)), built('workloads'));
    yield* missing(`${site.name}'s access to the Vault secret`, secretsReadBy(site), built('secrets'));
    yield* functionLag(site, recordAt(outputs, `functions.${site.name}`));
  }
}

function* functionLag(site: Site, built: Record<string, unknown>): Generator<string> {
  if (alarmsOf(site).length === 0) return;
  const image = textAt(built, 'image');
  if (!image) {
    yield `${site.name}'s failover function (push its image first)`;
    return;
  }
  yield* missing(`${site.name}'s`, alarmsOf(site), listAt(built, 'alarms'));
  if (image !== imageName(site) && !isExample(textAt(built, 'function_id'))) {
    yield `${site.name}'s function with the image ${imageName(site)} (push it first)`;
  }
}

function* unansweredSites(pair: Pair, outputs: object): Generator<Problem> {
  if (!needsSteering(pair) || !pair.infra?.steeringPolicyId) return;
  for (const { name, infra } of pair.sites) {
    if (listAt(outputs, 'steering_addresses').includes(infra?.loadBalancerIp)) continue;
    const message = `The steering policy has no answer for ${name} (${infra?.loadBalancerIp}), so it cannot be failed over to.`;
    const fix = 'Terraform never edits the answers. See "Replacing a site" in docs/infrastructure.md.';
    yield warning({ file: GLOBAL_INFRA_FILE }, message, fix);
  }
}
