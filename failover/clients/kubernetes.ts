import { readFile } from 'node:fs/promises';
import type { RequestOptions } from 'node:https';
import { join } from 'node:path';
import { isRecord, jsonOf, listAt, textAt, valueAt } from '../../model/json.js';
import { call, isMissing, read, type Request } from './http.js';

/** An API server, and how to authenticate the next request to it. */
export interface Connection {
  readonly server: string;
  readonly deadlineMs?: number;
  options(): Promise<RequestOptions>;
}

const RESOURCES = {
  ConfigMap: ['api/v1', 'configmaps'],
  Node: ['api/v1', 'nodes'],
  Pod: ['api/v1', 'pods'],
  Secret: ['api/v1', 'secrets'],
  Service: ['api/v1', 'services'],
  Deployment: ['apis/apps/v1', 'deployments'],
  Application: ['apis/argoproj.io/v1alpha1', 'applications'],
  Certificate: ['apis/cert-manager.io/v1', 'certificates'],
  HumioCluster: ['apis/core.humio.com/v1alpha1', 'humioclusters'],
  Kafka: ['apis/kafka.strimzi.io/v1', 'kafkas'],
} as const;
export type Kind = keyof typeof RESOURCES;
export type KubeObject = Record<string, unknown>;

export interface Namespace {
  /** Undefined when there is no such object. */
  get(kind: Kind, name: string): Promise<KubeObject | undefined>;
  list(kind: Kind, selector?: string): Promise<KubeObject[]>;
  /** A merge patch, refused unless the object is still at `version`. */
  patch(kind: Kind, name: string, version: string, change: { metadata?: object } & KubeObject): Promise<void>;
  delete(kind: Kind, name: string, uid: string): Promise<void>;
}

export function inNamespace(connection: Connection, namespace: string): Namespace {
  async function request(method: string, kind: Kind, suffix: string, body?: object): Promise<Request> {
    const [group, plural] = RESOURCES[kind];
    const scope = kind === 'Node' ? '' : `namespaces/${namespace}/`;
    const url = new URL(`${connection.server.replace(/\/$/, '')}/${group}/${scope}${plural}${suffix}`);
    const text = JSON.stringify(body);
    const content = body && {
      'content-type': method === 'PATCH' ? 'application/merge-patch+json' : 'application/json',
      'content-length': String(Buffer.byteLength(text)),
    };
    const headers = { accept: 'application/json', 'user-agent': 'logscale-dr', ...content };
    return { method, url, headers, body: text, deadlineMs: connection.deadlineMs, options: await connection.options() };
  }
  async function fetchObject(kind: Kind, suffix: string): Promise<KubeObject> {
    const object = jsonOf((await read(() => request('GET', kind, suffix))).text);
    if (isRecord(object)) return object;
    throw new Error(`${connection.server} did not answer as a Kubernetes API server`);
  }
  return {
    get: (kind, name) =>
      fetchObject(kind, `/${name}`).catch((thrown: unknown) => {
        if (isMissing(thrown)) return undefined;
        throw thrown;
      }),
    list: async (kind, selector) => {
      const query = selector ? `?labelSelector=${encodeURIComponent(selector)}` : '';
      return listAt(await fetchObject(kind, query), 'items').filter(isRecord);
    },
    patch: async (kind, name, resourceVersion, change) => {
      const body = { ...change, metadata: { ...change.metadata, resourceVersion } };
      await call(await request('PATCH', kind, `/${name}`, body));
    },
    delete: async (kind, name, uid) => {
      await call(await request('DELETE', kind, `/${name}`, { preconditions: { uid } }));
    },
  };
}

/** A pod's own identity. The token is read each time, because the kubelet replaces it. */
export function serviceAccountConnection(server: string, folder: string): Connection {
  return {
    server,
    options: async () => ({
      ca: await readFile(join(folder, 'ca.crt'), 'utf8'),
      headers: { authorization: `Bearer ${(await readFile(join(folder, 'token'), 'utf8')).trim()}` },
    }),
  };
}

export const nameOf = (object: unknown): string => textAt(object, 'metadata.name') ?? '';

export function countAt(object: unknown, path: string): number {
  const value = valueAt(object, path);
  return typeof value === 'number' ? value : 0;
}

/** Its Ready condition is true, and it is not being deleted. */
export function isReady(object: unknown): boolean {
  const ready = listAt(object, 'status.conditions').find((condition) => textAt(condition, 'type') === 'Ready');
  return textAt(ready, 'status') === 'True' && !valueAt(object, 'metadata.deletionTimestamp');
}
