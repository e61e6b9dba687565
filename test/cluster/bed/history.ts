import { createInterface } from 'node:readline';
import { isDeepStrictEqual } from 'node:util';
import type { Cluster } from './cluster.js';
import { collectionPath, type Kind } from './kinds.js';
import type { KubeObject } from './objects.js';

/**
 * Every value that a measure of some objects has had. It is taken after each event of one unbroken watch, so a state
 * that lasts for a single write is in it, however slow the machine.
 */
export class History<T> {
  private readonly seen: { value: T; at: number }[] = [];
  private readonly objects = new Map<string, KubeObject>();
  private version = 0;
  private failure?: unknown;

  private constructor(
    private readonly cluster: Cluster,
    private readonly path: string,
    private readonly measure: (objects: KubeObject[]) => T,
  ) {}

  static async of<T>(cluster: Cluster, kind: Kind, namespace: string, measure: (objects: KubeObject[]) => T) {
    const history = new History(cluster, collectionPath(kind, namespace), measure);
    const { items, metadata } = await cluster.api.send('GET', history.path);
    for (const item of items) history.objects.set(item.metadata.uid, item);
    history.note(metadata.resourceVersion);
    history.follow().catch((error) => (history.failure = error));
    return history;
  }

  /** The values in order and without repeats, up to at least the moment of this call. */
  async values(): Promise<T[]> {
    await this.cluster.until('the watch has caught up', async () => {
      if (this.failure) throw new Error(`The watch of ${this.path} broke, so it may have missed something.`);
      const { items } = await this.cluster.api.send('GET', this.path);
      const isKnown = ({ metadata }) =>
        this.objects.get(metadata.uid)?.metadata.resourceVersion === metadata.resourceVersion;
      return items.length === this.objects.size && items.every(isKnown);
    });
    return this.seen.map(({ value }) => value);
  }

  /** When a matching value first arrived here. */
  firstAt(matches: (value: T) => unknown): number {
    return this.seen.find(({ value }) => matches(value))?.at ?? NaN;
  }

  private async follow(): Promise<never> {
    for (;;) {
      const events = await this.cluster.api.open('GET', `${this.path}?watch=true&resourceVersion=${this.version}`);
      for await (const line of createInterface({ input: events })) {
        const { type, object } = JSON.parse(line);
        if (type === 'ERROR') throw new Error(object.message);
        if (type === 'DELETED') this.objects.delete(object.metadata.uid);
        else this.objects.set(object.metadata.uid, object);
        this.note(object.metadata.resourceVersion);
      }
    }
  }

  private note(version: string): void {
    this.version = Number(version);
    const value = this.measure([...this.objects.values()]);
    const isNew = this.seen.length === 0 || !isDeepStrictEqual(value, this.seen.at(-1)!.value);
    if (isNew) this.seen.push({ value, at: Date.now() });
  }
}
