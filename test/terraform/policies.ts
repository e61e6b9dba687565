// Whether IAM allows a request, worked out from the statements that were applied. One that does not parse fails.
import assert from 'node:assert/strict';
import type { Tenancy } from './stand-in/tenancy.js';

/** `subject` is how a statement names the caller. The rest are policy variables. */
export type Request = Record<string, string>;

const VERBS = ['inspect', 'read', 'use', 'manage'];
const STATEMENT =
  /^Allow (any-user|(?:dynamic-)?group id \S+|service \S+) to (\w+) ([\w-]+) in (?:tenancy|compartment id ocid1\.compartment\.\S+)(?: where (.+))?$/;

function holds(condition: string, request: Request): boolean {
  const [, quantifier, inner] = /^(all|any) \{(.+)\}$/.exec(condition) ?? [];
  if (quantifier) {
    const results = inner.match(/(?:all|any) \{[^}]*\}|[^, ][^,]*/g)!.map((part) => holds(part, request));
    return quantifier === 'all' ? results.every(Boolean) : results.some(Boolean);
  }
  const [, variable, exact, prefix] =
    /^([\w.-]+) = (?:'([^']+)'|\/([^/*]+)\*\/)$/.exec(condition) ?? assert.fail(condition);
  return exact ? request[variable] === exact : (request[variable]?.startsWith(prefix) ?? false);
}

export function may(tenancy: Tenancy, caller: Request, action: string, target: Request = {}): boolean {
  const [verb, resource] = action.split(' ');
  const statements: string[] = tenancy.all('oci_identity_policy').flatMap((policy) => policy.statements);
  return statements
    .map((statement) => {
      const [, subject, granted, type, condition] = STATEMENT.exec(statement) ?? assert.fail(statement);
      const met = !condition || holds(condition, { ...caller, ...target });
      return (
        met &&
        ['any-user', caller.subject].includes(subject) &&
        type === resource &&
        VERBS.indexOf(granted) >= VERBS.indexOf(verb)
      );
    })
    .includes(true);
}

export function workload(clusterId: string, namespace: string, name: string): Request {
  return {
    'request.principal.type': 'workload',
    'request.principal.cluster_id': clusterId,
    'request.principal.namespace': namespace,
    'request.principal.service_account': name,
  };
}

export function user(tenancy: Tenancy, userId: string): Request {
  const { group_id } = tenancy.all('oci_identity_user_group_membership').find((one) => one.user_id === userId);
  return { subject: `group id ${group_id}` };
}

/** The content of a secret that Terraform filled. */
export function secretOf(tenancy: Tenancy, name: string) {
  return JSON.parse(
    Buffer.from(tenancy.named('oci_vault_secret', name).secret_content[0].content, 'base64').toString(),
  );
}

/** The caller that LogScale is on a site, by way of the S3 key in its Vault secret. */
export function logscaleOn(tenancy: Tenancy, clusterName: string): Request {
  const { accessKeyId } = secretOf(tenancy, `${clusterName}-s3-credentials`);
  return user(tenancy, tenancy.resources.get(accessKeyId)!.values.user_id);
}
