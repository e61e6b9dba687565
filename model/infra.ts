// What Terraform built, as `terraform output -json` printed it.
import { isIPv4 } from 'node:net';
import { isRecord, valueAt } from './json.js';
import { parseJson } from './json-text.js';
import { error, InputError, quote, warningsOrThrow, type Problem } from './problem.js';
import { decodeText } from './text.js';
import { ocid } from './values/fields.js';

type Outputs = Readonly<Record<string, unknown>>;

export interface SiteInfra {
  readonly clusterId: string;
  readonly compartmentId: string;
  readonly objectStorageNamespace: string;
  readonly loadBalancerIp: string;
  readonly loadBalancerSubnetId: string;
  readonly loadBalancerNsgId: string;
  readonly natIp: string;
  /** An adopted site that makes its own Secrets has none. */
  readonly vaultId: string | undefined;
  /** Every output by its Terraform name. */
  readonly outputs: Outputs;
}

/** A standby's function, as Kubernetes RBAC may see it. */
export interface FunctionIdentity {
  readonly functionId: string | undefined;
  readonly dynamicGroupId: string | undefined;
}

export interface GlobalInfra {
  readonly steeringPolicyId: string | undefined;
  /** By site. */
  readonly functions: ReadonlyMap<string, FunctionIdentity>;
  readonly outputs: Outputs;
}

interface Format {
  readonly expected: string;
  test(text: string): boolean;
}

const ADDRESS: Format = { expected: 'an IPv4 address', test: isIPv4 };
const WORD: Format = { expected: 'letters and digits', test: (text) => /^[\w-]+$/.test(text) };

function id(kind: string): Format {
  const { pattern = '', expected } = ocid(kind);
  return { expected, test: (text) => new RegExp(pattern).test(text) };
}

export function readSiteInfra(file: string, bytes: Uint8Array): SiteInfra | undefined {
  const { outputs, required, optional, finish } = readOutputs(file, bytes);
  // Terraform prints {} before the first apply.
  if (Object.keys(outputs).length === 0) return undefined;
  return finish({
    clusterId: required('cluster_id', id('cluster')),
    compartmentId: required('compartment_id', id('compartment|tenancy')),
    objectStorageNamespace: required('object_storage_namespace', WORD),
    loadBalancerIp: required('load_balancer_ip', ADDRESS),
    loadBalancerSubnetId: required('load_balancer_subnet_id', id('subnet')),
    loadBalancerNsgId: required('load_balancer_nsg_id', id('networksecuritygroup')),
    natIp: required('nat_ip', ADDRESS),
    vaultId: optional('vault_id', id('vault')),
    outputs,
  });
}

export function readGlobalInfra(file: string, bytes: Uint8Array): GlobalInfra {
  const { outputs, optional, finish } = readOutputs(file, bytes);
  const identity = (site: string): FunctionIdentity => ({
    functionId: optional(`functions.${site}.function_id`, id('fnfunc')),
    dynamicGroupId: optional(`functions.${site}.dynamic_group_id`, id('dynamicgroup')),
  });
  return finish({
    steeringPolicyId: optional('steering_policy_id', id('[a-z-]+')),
    functions: new Map(
      Object.keys(isRecord(outputs.functions) ? outputs.functions : {}).map((site) => [site, identity(site)]),
    ),
    outputs,
  });
}

interface OutputReader {
  readonly outputs: Outputs;
  readonly optional: (path: string, format: Format) => string | undefined;
  readonly required: (path: string, format: Format) => string;
  /** Throws if anything read so far was wrong. */
  readonly finish: <T>(result: T) => T;
}

function readOutputs(file: string, bytes: Uint8Array): OutputReader {
  const redo = `Write it again with: terraform output -json > ${file}`;
  const entries = Object.entries(parseObject(file, decodeText(file, bytes), redo));
  warningsOrThrow(
    entries.flatMap(([name, output]) => {
      if (!isRecord(output) || !('value' in output))
        return error({ file }, `${quote(name)} is not a Terraform output.`, redo);
      const fix = 'This file is committed. Remove that output, and replace its value if it has been pushed.';
      return output.sensitive ? error({ file }, `The output ${quote(name)} is sensitive.`, fix) : [];
    }),
  );
  const outputs = Object.fromEntries(entries.map(([name, output]) => [name, valueAt(output, 'value')]));

  const problems: Problem[] = [];
  const required = (path: string, format: Format): string => {
    const value = valueAt(outputs, path);
    if (typeof value === 'string' && format.test(value)) return value;
    const fix = `If you keep this file by hand, correct it. Otherwise run: terraform output -json > ${file}`;
    problems.push(error({ file }, `The output ${path} is ${quote(value)}, but must be ${format.expected}.`, fix));
    return '';
  };
  return {
    outputs,
    required,
    optional: (path, format) => ((valueAt(outputs, path) ?? '') === '' ? undefined : required(path, format)),
    finish: (result) => (warningsOrThrow(problems), result),
  };
}

function parseObject(file: string, text: string, fix: string): Record<string, unknown> {
  // Taking it for "not built yet" would drop the site's manifests.
  const empty = 'This file is empty, which is what a failed "terraform output" leaves.';
  if (text.trim() === '') throw new InputError([error({ file }, empty, fix)]);
  const parsed = parseJson(file, text, fix);
  if (isRecord(parsed)) return parsed;
  throw new InputError([error({ file }, "This is not Terraform's output, which is a JSON object.", fix)]);
}
