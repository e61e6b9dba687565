import { createInterface } from 'node:readline';
import { Api, type Credentials } from './api.js';
import { collectionPath, type Kind } from './kinds.js';
import type { KubeObject } from './objects.js';

interface Mirror {
  readonly objects: Map<string, KubeObject>;
  /** How far the watch has come. */
  version: number;
}

const keyOf = ({ metadata }: KubeObject) => `${metadata.namespace}/${metadata.name}`;
const versionOf = (object?: KubeObject) => Number(object?.metadata.resourceVersion ?? 0);

/** Reads from list-and-watch mirrors, as a controller does, so an idle stand-in makes no calls. */
export class CachedApi extends Api {
  private readonly starting = new Map<Kind, Promise<Mirror>>();
  private readonly mirrors = new Map<Kind, Mirror>();

  /** With a namespace, the mirrors cover only that one. */
  constructor(
    credentials: Credentials,
    private readonly namespace?: string,
  ) {
    super(credentials);
  }

  override async get(kind: Kind, name: string, namespace?: string): Promise<KubeObject | undefined> {
    return (await this.all(kind, namespace)).find((object) => object.metadata.name === name);
  }

  /** A writer sees its own writes at once, or it would make the same pod twice. */
  override async send(method: string, path: string, body?: object): Promise<any> {
    const answer = await super.send(method, path, body);
    const mirror = this.mirrors.get(answer.kind);
    if (mirror && versionOf(answer) > mirror.version) remember(mirror, answer);
    return answer;
  }

  protected override async all(kind: Kind, namespace?: string): Promise<KubeObject[]> {
    if (!this.starting.has(kind)) this.starting.set(kind, this.mirror(kind));
    const objects = [...(await this.starting.get(kind)!).objects.values()];
    return objects.filter(({ metadata }) => !namespace || !metadata.namespace || metadata.namespace === namespace);
  }

  /** When the watch ends, the mirror is forgotten and the next read lists again. */
  private async mirror(kind: Kind): Promise<Mirror> {
    const forget = () => [this.starting, this.mirrors].forEach((map) => map.delete(kind));
    try {
      const path = collectionPath(kind, this.namespace);
      const { items, metadata } = await this.send('GET', path);
      const mirror: Mirror = { objects: new Map(), version: Number(metadata.resourceVersion) };
      for (const item of items) remember(mirror, { ...item, kind });
      const events = await this.open('GET', `${path}?watch=true&resourceVersion=${mirror.version}`);
      events.on('close', forget);
      createInterface({ input: events })
        .on('error', () => events.destroy())
        .on('line', (line) => follow(mirror, JSON.parse(line)));
      this.mirrors.set(kind, mirror);
      return mirror;
    } catch (error) {
      forget();
      throw error;
    }
  }
}

function follow(mirror: Mirror, { type, object }: { type: string; object: KubeObject }): void {
  if (type === 'ERROR') return;
  mirror.version = versionOf(object);
  if (remember(mirror, object) && type === 'DELETED') mirror.objects.delete(keyOf(object));
}

function remember(mirror: Mirror, object: KubeObject): boolean {
  const isNewest = versionOf(object) >= versionOf(mirror.objects.get(keyOf(object)));
  if (isNewest) mirror.objects.set(keyOf(object), object);
  return isNewest;
}
