import { isRecord, textAt } from './json.js';

export interface Manifest {
  readonly apiVersion: string;
  readonly kind: string;
  readonly metadata: { readonly name: string; readonly namespace?: string };
  readonly [field: string]: unknown;
}

export interface RenderedObject {
  /** The folder under `dist/<site>/`. */
  readonly application: string;
  /** Its path from the project. */
  readonly file: string;
  readonly manifest: Manifest;
}

export function isManifest(value: unknown): value is Manifest {
  return isRecord(value) && ['apiVersion', 'kind', 'metadata.name'].every((path) => textAt(value, path) !== undefined);
}

/** How messages name an object: `Service logging/dr-primary-ui-cip`. */
export function describe(kind: string, { name, namespace }: Manifest['metadata']): string {
  return `${kind} ${namespace ? `${namespace}/` : ''}${name}`;
}
