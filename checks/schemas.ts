import { recordAt } from '../model/json.js';
import type { Kind, Structure } from '../model/kind.js';
import type { Manifest } from '../model/manifest.js';
import { quote } from '../model/problem.js';
import { SHAPES } from '../model/values/fields.js';
import { departures } from './structure.js';

const ENVELOPE: Record<string, Structure> = {
  apiVersion: { type: 'string' },
  kind: { type: 'string' },
  metadata: { $ref: 'meta/v1.ObjectMeta' },
};

const OBJECT_NAME = new RegExp(SHAPES.objectName.pattern);
const LABEL_VALUE = /^([A-Za-z0-9]([\w.-]{0,61}[A-Za-z0-9])?)?$/;
const NAME_RULES: readonly (readonly [kinds: RegExp, rule: RegExp])[] = [
  [/^Service$/, /^[a-z]([a-z0-9-]{0,61}[a-z0-9])?$/],
  [/^Namespace$/, new RegExp(SHAPES.label.pattern)],
  [/^(Cluster)?Role(Binding)?$/, /^[^/%]+$/],
];

/** What the API server would refuse in one object, strictly: an unknown kind or field is a fault. */
export function* schemaFaults(manifest: Manifest, kinds: readonly Kind[]): Generator<string, void, void> {
  const { apiVersion, kind, metadata } = manifest;
  const known = kinds.find((candidate) => candidate.apiVersion === apiVersion && candidate.kind === kind);
  if (!known)
    return yield `${apiVersion} ${kind} is not a known kind. For one of your own, give its schema under "kinds".`;
  yield* departures(
    manifest,
    known.schema.$ref ? known.schema : { ...known.schema, properties: { ...known.schema.properties, ...ENVELOPE } },
  );

  const rule = NAME_RULES.find(([pattern]) => pattern.test(kind))?.[1] ?? OBJECT_NAME;
  if (!rule.test(metadata.name) || metadata.name.length > 253)
    yield `${quote(metadata.name)} is not a valid name for a ${kind}.`;
  for (const path of ['metadata.labels', 'spec.template.metadata.labels', 'spec.podLabels']) {
    for (const [key, value] of Object.entries(recordAt(manifest, path))) {
      if (typeof value === 'string' && !LABEL_VALUE.test(value))
        yield `${path}.${key} is ${quote(value)}, which no label can hold.`;
    }
  }
}
