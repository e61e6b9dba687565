import { createHash } from 'node:crypto';
import type { Api } from '../api.js';
import { each, type Pass } from '../loop.js';
import { condition, ownedBy, secretData, type KubeObject, type Labels } from '../objects.js';

/** The secrets of one site's vault, by name. One that was never set has a made-up value, the same at every site. */
export class Vault {
  private readonly values = new Map<string, string | undefined>();

  set(name: string, value: string): void {
    this.values.set(name, value);
  }

  remove(name: string): void {
    this.values.set(name, undefined);
  }

  read(name: string, property?: string): string | undefined {
    if (!this.values.has(name)) return madeUp(`${name}${property ?? ''}`);
    const value = this.values.get(name);
    return value && property ? JSON.parse(value)[property] : value;
  }
}

/** A pull Secret must be JSON. A licence must be a JWT with a `uid`, but the operator does not check its signature. */
function madeUp(name: string): string {
  if (/registry|pull/.test(name)) return '{"auths":{}}';
  if (!/licen[cs]e/.test(name)) return sha256(name);
  const parts = ['{"alg":"ES256"}', '{"uid":"test-bed"}', 'unsigned'];
  return parts.map((part) => Buffer.from(part).toString('base64url')).join('.');
}

/** Makes each ExternalSecret's Secret from the vault, at once and not at the next refresh. */
export function externalSecrets(api: Api, vault: Vault): Pass {
  const report = (object: KubeObject, fault?: string) =>
    api.setStatus(object, { conditions: [condition(object, 'Ready', !fault, { message: fault ?? 'synced' })] });

  async function sync(external: KubeObject): Promise<unknown> {
    const { secretStoreRef: store, target = {}, data = [], dataFrom } = external.spec;
    const { name, namespace } = external.metadata;
    if (dataFrom) throw new Error(`ExternalSecret ${name} uses dataFrom, which is not modelled`);
    if (!(await api.get(store.kind ?? 'SecretStore', store.name, namespace))) {
      return report(external, `there is no store ${store.name}`);
    }
    const fetched: Labels = {};
    for (const { secretKey, remoteRef } of data) {
      const value = vault.read(remoteRef.key, remoteRef.property);
      if (value === undefined) return report(external, `the vault has no ${remoteRef.key}`);
      fetched[secretKey] = value;
    }
    const secret = ownedBy(external, 'Secret', target.name ?? name, target.template?.metadata);
    if (target.creationPolicy === 'Orphan') delete secret.metadata.ownerReferences;
    await api.ensure({ ...secret, type: target.template?.type, data: secretData(shape(fetched, target.template)) });
    return report(external);
  }

  return async () => {
    await each([...(await api.list('SecretStore')), ...(await api.list('ClusterSecretStore'))], (each) => report(each));
    await each(await api.list('ExternalSecret'), sync);
  };
}

function shape(fetched: Labels, template?: { data?: Labels; mergePolicy?: string }): Labels {
  if (!template?.data) return fetched;
  const fill = (text: string) => text.replace(/{{(.*?)}}/g, (_whole, pipeline) => evaluate(pipeline, fetched));
  const filled = Object.entries(template.data).map(([key, text]) => [key, fill(text)]);
  return { ...(template.mergePolicy === 'Merge' && fetched), ...Object.fromEntries(filled) };
}

const templateFunctions: Record<string, (text: string, argument: string) => string> = {
  sha256sum: sha256,
  trunc: (text, length) => text.slice(0, Number(length)),
};

/** As much of Go's templates as the charts use: `.key | function argument | ...`. */
function evaluate(pipeline: string, fetched: Labels): string {
  const [[field], ...calls] = pipeline.split('|').map((stage) => stage.trim().split(/\s+/));
  const value = /^\.\w+$/.test(field) ? fetched[field.slice(1)] : undefined;
  if (value === undefined) throw new Error(`the template {{${pipeline}}} does not start with a fetched key`);
  return calls.reduce((text, [name, argument]) => {
    if (!(name in templateFunctions)) throw new Error(`the template function ${name} is not modelled`);
    return templateFunctions[name](text, argument);
  }, value);
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
