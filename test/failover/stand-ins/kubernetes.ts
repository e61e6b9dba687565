// Just enough of an API server: named objects, label selectors, merge patches, preconditions, and the Roles it holds.
import { randomUUID } from 'node:crypto';
import { isRecord } from '../../../model/json.js';
import { certificateFor } from './certificate.js';
import { serve, type Answer, type Call } from './server.js';

export interface Subject {
  kind: string;
  name: string;
}

const status = (code: number, message: string): Answer => ({ status: code, body: { kind: 'Status', message } });
const pluralOf = (kind: string) => `${kind.toLowerCase()}s`;

function merged(target: any, patch: any): any {
  if (!isRecord(patch)) return patch;
  return {
    ...target,
    ...Object.fromEntries(Object.entries(patch).map(([key, value]) => [key, merged(target?.[key], value)])),
  };
}

function selects(selector: string | null, labels: Record<string, string> = {}) {
  const terms = selector ? selector.split(',').map((term) => term.split('=')) : [];
  return terms.every(([key, value]) => (value === undefined ? key in labels : labels[key] === value));
}

/** `identify` says who holds a token. The token "admin" may do anything. */
export async function startKubernetes(identify: (token: string) => Subject | undefined, secure = true) {
  let objects: any[] = [];
  let version = 0;
  const used = new Set<string>();
  const all = (kind: string) => objects.filter((object) => object.kind === kind);
  const get = (kind: string, name: string) => all(kind).find((object) => object.metadata.name === name);
  const remove = (kind: string, name?: string) =>
    void (objects = objects.filter((object) => object.kind !== kind || (name && object.metadata.name !== name)));

  /** Creates an object, or merges into the one that is there. */
  function put(change: any) {
    const { name, namespace } = change.metadata;
    const old = all(change.kind).find(
      ({ metadata }) => metadata.name === name && (!namespace || metadata.namespace === namespace),
    );
    const fresh = {
      metadata: { namespace: 'logging', uid: randomUUID(), creationTimestamp: new Date().toISOString() },
    };
    const object = merged(merged(old ?? fresh, change), { metadata: { resourceVersion: String(++version) } });
    objects = [...objects.filter((other) => other !== old), object];
    return object;
  }

  function allows(subject: Subject, verb: string, group: string, plural: string, namespace: string, name?: string) {
    const here = (kind: string) => all(kind).filter((object) => object.metadata.namespace === namespace);
    return here('RoleBinding')
      .filter(({ subjects }) => subjects.some((s: Subject) => s.kind === subject.kind && s.name === subject.name))
      .flatMap(({ roleRef }) => here('Role').find((role) => role.metadata.name === roleRef.name)?.rules ?? [])
      .some(
        (rule) =>
          rule.verbs.includes(verb) &&
          rule.apiGroups.includes(group) &&
          rule.resources.includes(plural) &&
          (!rule.resourceNames || rule.resourceNames.includes(name)),
      );
  }

  function handle({ method, url, headers, body }: Call): Answer {
    const [, apiVersion, namespace, plural, name] =
      /^\/apis?\/(.*?v\d\w*)(?:\/namespaces\/([^/]+))?\/([^/]+)(?:\/([^/]+))?$/.exec(url.pathname) ?? [];
    const token = headers.authorization?.replace('Bearer ', '') ?? '';
    if (token !== 'admin') {
      const subject = identify(token);
      const verb = method === 'GET' && !name ? 'list' : method.toLowerCase();
      if (!subject) return status(401, 'Unauthorized');
      if (!allows(subject, verb, apiVersion.replace(/\/?v[^/]+$/, ''), plural, namespace, name))
        return status(403, 'Forbidden');
      used.add(`${verb} ${plural} ${name ?? '*'}`);
    }
    const items = objects.filter(
      (o) =>
        o.apiVersion === apiVersion &&
        pluralOf(o.kind) === plural &&
        (!namespace || o.metadata.namespace === namespace),
    );
    if (!name) {
      const selector = url.searchParams.get('labelSelector');
      return { status: 200, body: { items: items.filter(({ metadata }) => selects(selector, metadata.labels)) } };
    }
    const object = items.find(({ metadata }) => metadata.name === name);
    if (!object) return status(404, 'Not found');
    if (method === 'GET') return { status: 200, body: object };
    const sent = JSON.parse(body);
    if (method === 'DELETE') {
      if ((sent.preconditions?.uid ?? object.metadata.uid) !== object.metadata.uid)
        return status(409, 'Precondition failed');
      remove(object.kind, name);
      return status(200, 'Success');
    }
    if (headers['content-type'] !== 'application/merge-patch+json') return status(415, 'Unsupported');
    const expected = sent.metadata?.resourceVersion ?? object.metadata.resourceVersion;
    return expected === object.metadata.resourceVersion
      ? { status: 200, body: put(merged(object, sent)) }
      : status(409, 'Modified');
  }

  const tls = certificateFor('kubernetes');
  /** `used` holds "verb resource name" for each thing that a Role has let through. */
  return { ...(await serve(handle, secure ? tls : undefined)), ca: tls.cert, used, all, get, put, remove };
}

export type Kubernetes = Awaited<ReturnType<typeof startKubernetes>>;

export function kubeconfigOf(clusters: Record<string, { url: string; ca: string }>, user: object) {
  const entries = Object.entries(clusters);
  return {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: entries.map(([name, { url, ca }]) => {
      const trust = url.startsWith('https:')
        ? { 'certificate-authority-data': Buffer.from(ca).toString('base64') }
        : { 'insecure-skip-tls-verify': true };
      return { name, cluster: { server: url, ...trust } };
    }),
    users: [{ name: 'user', user }],
    contexts: entries.map(([name]) => ({ name, context: { cluster: name, user: 'user' } })),
  };
}
