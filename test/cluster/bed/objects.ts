import { kinds, type Kind } from './kinds.js';

export type Labels = Record<string, string>;

/** An object as the API server's JSON has it. */
export interface KubeObject {
  kind: Kind;
  metadata: { name: string; namespace?: string; labels?: Labels; annotations?: Labels; [field: string]: any };
  [field: string]: any;
}

export function ref(kind: Kind, name: string, namespace?: string): KubeObject {
  return { kind, metadata: { name, namespace } };
}

/** The start of an object that is deleted with its owner. */
export function ownedBy(owner: KubeObject, kind: Kind, name: string, metadata: object = {}): KubeObject {
  const { name: ownerName, namespace, uid } = owner.metadata;
  const { apiVersion } = kinds[owner.kind];
  const reference = { apiVersion, kind: owner.kind, name: ownerName, uid, controller: true, blockOwnerDeletion: true };
  return { kind, metadata: { name, namespace, ownerReferences: [reference], ...metadata } };
}

export function hasLabels(object: KubeObject, labels: Labels): boolean {
  return Object.entries(labels).every(([key, value]) => object.metadata.labels?.[key] === value);
}

export function conditionOf(object: KubeObject | undefined, type: string): Record<string, any> | undefined {
  return object?.status?.conditions?.find((condition) => condition.type === type);
}

/** True of a pod that would be sent traffic, and of any object with a true Ready condition. */
export function isReady(object: KubeObject | undefined): boolean {
  return conditionOf(object, 'Ready')?.status === 'True' && !object?.metadata.deletionTimestamp;
}

/** A condition for the object's status. It keeps its time for as long as it keeps its value. */
export function condition(object: KubeObject, type: string, holds: boolean, details: object = {}): object {
  const status = holds ? 'True' : 'False';
  const before = conditionOf(object, type);
  const now = new Date().toISOString().replace(/\.\d+/, '');
  return { type, status, lastTransitionTime: before?.status === status ? before.lastTransitionTime : now, ...details };
}

export function secretData(text: Labels): Labels {
  return Object.fromEntries(Object.entries(text).map(([key, value]) => [key, Buffer.from(value).toString('base64')]));
}

/** The keys and plain values of a Secret or ConfigMap. */
export function textOf(object: KubeObject | undefined): Labels {
  const plain = (value: string) => (object?.kind === 'Secret' ? Buffer.from(value, 'base64').toString() : value);
  return Object.fromEntries(Object.entries<string>(object?.data ?? {}).map(([key, value]) => [key, plain(value)]));
}

/** Whether `actual` has every field of `wanted`, so that writing `wanted` would change nothing. */
export function covers(actual: any, wanted: any): boolean {
  if (wanted === undefined) return true;
  if (wanted === null) return actual === undefined || actual === null;
  if (Array.isArray(wanted)) {
    return (actual ?? []).length === wanted.length && wanted.every((item, index) => covers(actual[index], item));
  }
  if (typeof wanted === 'object') return Object.entries(wanted).every(([key, value]) => covers(actual?.[key], value));
  return actual === wanted || (actual === undefined && !wanted);
}
