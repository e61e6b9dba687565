import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import type { Api } from './api.js';
import { customKinds, type KindInfo } from './kinds.js';
import { conditionOf, type KubeObject } from './objects.js';
import type { Until } from './until.js';

const ownCrds = join(import.meta.dirname, '../../../imports/crds');
const anyFields = { type: 'object', 'x-kubernetes-preserve-unknown-fields': true };

/**
 * One CRD for each custom kind, and a sentence on how much they prove. Argo CD's are those of the version that runs.
 * The rest are upstream's if UPSTREAM_CRDS is set; if not, the repository's own, or one that accepts any field.
 */
export function chooseCrds(argocdCrds: string): { crds: KubeObject[]; notice: string } {
  const upstream = process.env.UPSTREAM_CRDS;
  if (upstream && !existsSync(upstream)) throw new Error(`UPSTREAM_CRDS is "${upstream}", which does not exist.`);
  const found = [...read(argocdCrds), ...(upstream ? read(upstream) : read(ownCrds).map(withOpenStatus))];
  const crdOf = (kind: string) => found.find((crd) => crd.spec.names.kind === kind);
  const unchecked = Object.keys(customKinds).filter((kind) => !crdOf(kind));
  if (upstream && unchecked.length > 0) {
    throw new Error(`UPSTREAM_CRDS is "${upstream}", which has no CRD for ${unchecked.join(', ')}.`);
  }
  return {
    crds: Object.entries(customKinds).map(([kind, info]) => crdOf(kind) ?? withOpenStatus(openCrd(kind, info))),
    notice: upstream
      ? "The API server checks custom objects against upstream's CRDs."
      : "UPSTREAM_CRDS is not set, so this run does not prove that upstream's CRDs accept our objects. " +
        `It uses imports/crds, and accepts any field in: ${unchecked.join(', ') || 'no kind'}.`,
  };
}

export async function installCrds(api: Api, crds: readonly KubeObject[], until: Until): Promise<void> {
  await Promise.all(crds.map((crd) => api.create(crd)));
  for (const { kind, metadata } of crds) {
    const established = async () => conditionOf(await api.get(kind, metadata.name), 'Established')?.status === 'True';
    await until(`${metadata.name} is served`, established);
  }
}

function read(folder: string): KubeObject[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(ya?ml|json)$/.test(file))
    .flatMap((file) => parseAllDocuments(readFileSync(join(folder, file), 'utf8')))
    .map((document) => document.toJS({ maxAliasCount: -1 }))
    .filter((object) => object?.kind === 'CustomResourceDefinition');
}

function openCrd(kind: string, { apiVersion, plural, namespaced }: KindInfo): KubeObject {
  const [group, name] = apiVersion.split('/');
  const versions = [{ name, served: true, storage: true, schema: { openAPIV3Schema: { ...anyFields } } }];
  return {
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}` },
    spec: { group, names: { kind, plural }, scope: namespaced ? 'Namespaced' : 'Cluster', versions },
  };
}

/** The repository's CRDs describe only what we render, and the stand-ins need somewhere to write. */
function withOpenStatus(crd: KubeObject): KubeObject {
  for (const version of crd.spec.versions) {
    const schema = version.schema.openAPIV3Schema;
    schema.properties = { ...schema.properties, status: anyFields };
    version.subresources = { status: {} };
  }
  return crd;
}
