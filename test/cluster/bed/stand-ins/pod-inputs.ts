import type { Api } from '../api.js';
import type { Kind } from '../kinds.js';
import { textOf, type KubeObject, type Labels } from '../objects.js';

export interface PodInputs {
  /** What the pod needs and the cluster lacks, such as `Secret licence`. */
  readonly missing: string[];
  /** The environment of the pod's first container. */
  readonly environment: Labels;
}

/** Looks up every Secret, ConfigMap and claim that a pod names, as a kubelet does before it starts the pod. */
export async function readInputs(api: Api, pod: KubeObject): Promise<PodInputs> {
  const missing = new Set<string>();

  async function read(kind: Kind, name: string, { optional = false, key, items }: any): Promise<Labels> {
    const object = await api.get(kind, name, pod.metadata.namespace);
    const data = textOf(object);
    const keys: string[] = key ? [key] : (items ?? []).map((item) => item.key);
    if (optional) return data;
    if (!object) missing.add(`${kind} ${name}`);
    else for (const absent of keys.filter((each) => !(each in data))) missing.add(`key ${absent} of ${kind} ${name}`);
    return data;
  }

  async function valueOf({ value = '', valueFrom = {} }: any): Promise<string | undefined> {
    const { secretKeyRef, configMapKeyRef, fieldRef } = valueFrom;
    const source = secretKeyRef ?? configMapKeyRef;
    if (source) return (await read(secretKeyRef ? 'Secret' : 'ConfigMap', source.name, source))[source.key];
    return fieldRef ? fieldRef.fieldPath.split('.').reduce((part, field) => part?.[field], pod) : value;
  }

  async function environmentOf({ envFrom = [], env = [] }: any): Promise<Labels> {
    const environment: Labels = {};
    for (const { secretRef, configMapRef, prefix = '' } of envFrom) {
      const source = secretRef ?? configMapRef;
      const data = await read(secretRef ? 'Secret' : 'ConfigMap', source.name, source);
      for (const [key, value] of Object.entries(data)) environment[prefix + key] = value;
    }
    for (const variable of env) {
      const value = await valueOf(variable);
      if (value !== undefined) environment[variable.name] = value;
    }
    return environment;
  }

  const sources = (pod.spec.volumes ?? []).flatMap((volume) => volume.projected?.sources ?? [volume]);
  for (const { name, secret, configMap, persistentVolumeClaim, ephemeral } of sources) {
    if (secret) await read('Secret', secret.secretName ?? secret.name, secret);
    if (configMap) await read('ConfigMap', configMap.name, configMap);
    if (persistentVolumeClaim) await read('PersistentVolumeClaim', persistentVolumeClaim.claimName, {});
    if (ephemeral) await read('PersistentVolumeClaim', `${pod.metadata.name}-${name}`, {});
  }
  const containers = [...pod.spec.containers, ...(pod.spec.initContainers ?? [])];
  const [environment] = await Promise.all(containers.map(environmentOf));
  return { missing: [...missing].sort(), environment };
}
