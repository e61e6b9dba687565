// A shorthand for our own descriptions of other projects' custom resources. Each lists the fields at the levels that we
// set, so that a misspelling fails and a patch can still reach the rest. Tests hold them against the upstream CRDs.
import type { Structure } from '../../model/kind.js';

export const text: Structure = { type: 'string' };
export const integer: Structure = { type: 'integer' };
export const flag: Structure = { type: 'boolean' };
export const intOrString: Structure = { 'x-kubernetes-int-or-string': true };
/** A map that we do not look inside. */
export const open: Structure = { type: 'object', 'x-kubernetes-preserve-unknown-fields': true };
export const textMap: Structure = { type: 'object', additionalProperties: text };

export const list = (items: Structure): Structure => ({ type: 'array', items });
export const oneOf = (...options: string[]): Structure => ({ type: 'string', enum: options });
export const builtIn = (name: string): Structure => ({ $ref: name });

/** A key may name several fields with spaces between; a trailing `!` makes one required. */
export function fields(table: Record<string, Structure>): Structure {
  const entries = Object.entries(table).flatMap(([names, shape]) => names.split(' ').map((name) => ({ name, shape })));
  const required = entries.filter(({ name }) => name.endsWith('!')).map(({ name }) => name.slice(0, -1));
  const properties = Object.fromEntries(entries.map(({ name, shape }) => [name.replace('!', ''), shape]));
  return { type: 'object', properties, ...(required.length > 0 && { required }) };
}

export interface CustomResource {
  readonly apiVersion: string;
  readonly kind: string;
  readonly namespaced: boolean;
  readonly spec: Structure;
}
