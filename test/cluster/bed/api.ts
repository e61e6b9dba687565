import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Agent, request } from 'node:https';
import { text } from 'node:stream/consumers';
import { collectionPath, kinds, type Kind } from './kinds.js';
import { covers, hasLabels, ref, type KubeObject, type Labels } from './objects.js';

export interface Credentials {
  readonly server: string;
  readonly ca: string;
  readonly token: string;
}

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/**
 * The API server as one user sees it, in plain JSON. The bed does not share the product's client library,
 * whose models rename and drop fields: a test should see what the server holds.
 */
export class Api {
  private readonly agent: Agent;

  constructor(readonly credentials: Credentials) {
    this.agent = new Agent({ ca: credentials.ca, keepAlive: true });
  }

  async list(kind: Kind, namespace?: string, labels: Labels = {}): Promise<KubeObject[]> {
    return (await this.all(kind, namespace)).filter((object) => hasLabels(object, labels));
  }

  async get(kind: Kind, name: string, namespace?: string): Promise<KubeObject | undefined> {
    return this.send('GET', pathOf(ref(kind, name, namespace))).catch(unlessMissing);
  }

  create(object: KubeObject, { dryRun = false } = {}): Promise<KubeObject> {
    const path = collectionPath(object.kind, object.metadata.namespace) + (dryRun ? '?dryRun=All' : '');
    return this.send('POST', path, { apiVersion: kinds[object.kind].apiVersion, ...object });
  }

  /** A JSON merge patch: null removes a field. */
  patch(object: KubeObject, changes: object): Promise<KubeObject> {
    return this.send('PATCH', pathOf(object), changes);
  }

  /** Creates the object, or updates the fields that it names. */
  async ensure(object: KubeObject): Promise<KubeObject> {
    const live = await this.get(object.kind, object.metadata.name, object.metadata.namespace);
    if (!live) return this.create(object);
    return covers(live, object) ? live : this.patch(live, object);
  }

  /** Merges into the status, unless the object has changed since it was read. */
  async setStatus(object: KubeObject, status: object): Promise<KubeObject> {
    if (covers(object.status, status)) return object;
    const metadata = { resourceVersion: object.metadata.resourceVersion };
    return this.send('PATCH', `${pathOf(object)}/status`, { metadata, status });
  }

  /** An object that was read carries its UID, so a successor of the same name is safe. */
  async delete(object: KubeObject, options: { gracePeriodSeconds?: number } = {}): Promise<void> {
    const preconditions = { uid: object.metadata.uid };
    await this.send('DELETE', pathOf(object), { preconditions, ...options }).catch(unlessMissing);
  }

  /** Posts to a subresource, such as a pod's `binding` or a ServiceAccount's `token`. */
  post(object: KubeObject, subresource: string, body: object): Promise<any> {
    return this.send('POST', `${pathOf(object)}/${subresource}`, body);
  }

  async send(method: string, path: string, body?: object): Promise<any> {
    const answer = await text(await this.open(method, path, body));
    return answer.startsWith('{') ? JSON.parse(answer) : answer;
  }

  close(): void {
    this.agent.destroy();
  }

  protected async all(kind: Kind, namespace?: string): Promise<KubeObject[]> {
    const { items } = await this.send('GET', collectionPath(kind, namespace));
    return items.map((item) => ({ ...item, kind }));
  }

  /** The response as a stream. A body that is text is YAML for a server-side apply. */
  async open(method: string, path: string, body: object | string = ''): Promise<IncomingMessage> {
    const payload = typeof body === 'string' ? body : JSON.stringify(body);
    const patchType = typeof body === 'string' ? 'apply-patch+yaml' : 'merge-patch+json';
    const headers = {
      authorization: `Bearer ${this.credentials.token}`,
      'content-type': `application/${method === 'PATCH' ? patchType : 'json'}`,
      'content-length': Buffer.byteLength(payload),
      'user-agent': 'test-bed',
    };
    const call = request(this.credentials.server + path, { method, headers, agent: this.agent });
    // After the response has begun, a broken connection is reported on the response as well.
    call.on('error', () => {});
    const [response] = await once(call.end(payload), 'response');
    if (response.statusCode < 300) return response;
    const answer = await text(response);
    const cause = answer.startsWith('{') ? JSON.parse(answer).message : answer;
    throw new ApiError(response.statusCode, `${method} ${path}: ${cause}`);
  }
}

function pathOf({ kind, metadata }: KubeObject): string {
  return `${collectionPath(kind, metadata.namespace)}/${metadata.name}`;
}

function unlessMissing(error: unknown): undefined {
  if (error instanceof ApiError && error.status === 404) return undefined;
  throw error;
}
