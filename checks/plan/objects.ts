import { describe, isManifest, type Manifest } from '../../model/manifest.js';
import { diff, type FieldChange } from './diff.js';
import { code } from './wording.js';

export interface ObjectName {
  readonly kind: string;
  readonly name: string;
  readonly namespace?: string;
}

export interface KubeObject extends ObjectName {
  /** The Argo CD Application, which is its folder under `dist/<site>/`. */
  readonly application: string;
  readonly manifest: Manifest;
}

export interface ObjectChange extends ObjectName {
  readonly application: string;
  readonly action: 'add' | 'change' | 'remove';
  readonly fields: readonly FieldChange[];
}

/** An object as it was and as it will be, of which one may be missing. */
export interface Match {
  readonly before: KubeObject | undefined;
  readonly after: KubeObject | undefined;
  readonly change: ObjectChange;
}

export function kubeObject(application: string, manifest: unknown): KubeObject | undefined {
  if (!isManifest(manifest)) return undefined;
  const { name, namespace } = manifest.metadata;
  return { application, kind: manifest.kind, name, namespace, manifest };
}

export function nameOf({ kind, name, namespace }: ObjectName): ObjectName {
  return { kind, name, namespace };
}

export function label(object: ObjectName): string {
  return describe(object.kind, object);
}

export function mention(object: ObjectName): string {
  return code(label(object));
}

export function find(objects: readonly KubeObject[], kind: string, name?: string): KubeObject | undefined {
  return objects.find((object) => object.kind === kind && (name === undefined || object.name === name));
}

/** The objects that differ, matched by kind, namespace and name, whatever file they are in. */
export function matchObjects(before: readonly KubeObject[], after: readonly KubeObject[]): Match[] {
  const byLabel = (objects: readonly KubeObject[]): Map<string, KubeObject> =>
    new Map(objects.map((object) => [label(object), object]));
  const [old, next] = [byLabel(before), byLabel(after)];
  return [...new Map([...old, ...next])]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([key, object]): Match[] => {
      const [from, to] = [old.get(key), next.get(key)];
      const fields =
        from && to
          ? [...diff(from.application, to.application, '(application)'), ...diff(from.manifest, to.manifest)]
          : [];
      if (from && to && fields.length === 0) return [];
      const action = !from ? 'add' : to ? 'change' : 'remove';
      return [
        { before: from, after: to, change: { ...nameOf(object), application: object.application, action, fields } },
      ];
    });
}
