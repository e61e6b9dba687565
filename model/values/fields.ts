// The vocabulary of the values schema. `expected` finishes the sentence "It must be …" in an error.
import { Type } from '@sinclair/typebox';
import type { TArray, TBoolean, TInteger, TNumber, TObject, TProperties } from '@sinclair/typebox';
import type { TSchema, TString, TUnsafe } from '@sinclair/typebox';

/** The parts of JSON Schema that the values schema uses, for code that walks it. */
export interface Field {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly expected?: string;
  readonly default?: unknown;
  readonly enum?: readonly (string | number)[];
  readonly pattern?: string;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Field>>;
  readonly additionalProperties?: Field | boolean;
  readonly items?: Field;
}

export interface Shape {
  readonly pattern?: string;
  readonly maxLength?: number;
  readonly expected: string;
}

const LABEL = '[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?';
const REGISTRY = '([a-z0-9-]+(\\.[a-z0-9-]+)+|localhost)(:\\d+)?(/[a-z0-9._-]+)+';

export const SHAPES = {
  line: { pattern: '^[^\\x00-\\x1f]+$', expected: 'one line of text' },
  label: { pattern: `^${LABEL}$`, expected: 'one DNS label: lower-case letters, digits and hyphens, with no dot' },
  domain: {
    pattern: `^(${LABEL}\\.)+[a-z]{2,63}$`,
    maxLength: 253,
    expected: 'a lower-case DNS name, like example.com',
  },
  objectName: {
    pattern: `^${LABEL}(\\.${LABEL})*$`,
    maxLength: 253,
    expected: 'a Kubernetes name: lower-case letters, digits, hyphens and dots',
  },
  secretKey: { pattern: '^[\\w.-]{1,253}$', expected: 'letters, digits, hyphens, underscores and dots' },
  bucket: { pattern: '^[\\w.-]{1,200}$', expected: 'a bucket name: letters, digits, hyphens, underscores and dots' },
  region: { pattern: '^[a-z]{2,3}(-[a-z]+){1,2}-[1-9]$', expected: 'an OCI region identifier, like us-chicago-1' },
  https: { pattern: '^https://[^\\s/@]+(/\\S*)?$', expected: 'an https:// URL with no user name or password' },
  email: { pattern: '^[^\\s@]+@[^\\s@]+\\.[^\\s@]+$', expected: 'an email address' },
  cidr: { expected: 'an IPv4 range, like 203.0.113.0/24' },
  repository: {
    pattern: `^${REGISTRY}$`,
    expected: 'a registry and repository with no tag, like docker.io/humio/humio-core',
  },
  image: {
    pattern: `^${REGISTRY}(:(?!latest$)\\w[\\w.-]{0,127}|(:\\w[\\w.-]{0,127})?@sha256:[0-9a-f]{64})$`,
    expected: 'a fully qualified image with a digest, or a tag other than latest',
  },
} as const satisfies Record<string, Shape>;

export function ocid(kind: string): Shape {
  const example = kind.split('|')[0];
  return {
    pattern: `^ocid1\\.(${kind})\\.oc\\d+\\.[a-z0-9-]*(\\.[a-z0-9]+){1,2}$`,
    expected: `an OCID that starts ocid1.${example}.`,
  };
}

export function text(shape: Shape, description: string, fallback?: string): TString {
  return Type.String({ ...shape, description, default: fallback });
}

export function flag(description: string, fallback?: boolean): TBoolean {
  return Type.Boolean({ description, default: fallback, expected: 'true or false' });
}

export function whole(minimum: number, maximum: number, description: string, fallback?: number): TInteger {
  const expected = `a whole number from ${minimum} to ${maximum}`;
  return Type.Integer({ minimum, maximum, description, default: fallback, expected });
}

export function amount(minimum: number, maximum: number, description: string): TNumber {
  return Type.Number({ minimum, maximum, description, expected: `a number from ${minimum} to ${maximum}` });
}

export function choice<const T extends string | number>(
  options: readonly T[],
  description: string,
  fallback?: NoInfer<T>,
): TUnsafe<T> {
  const type = typeof options[0] === 'number' ? 'integer' : 'string';
  return Type.Unsafe<T>({
    type,
    enum: options,
    description,
    default: fallback,
    expected: `one of ${options.join(', ')}`,
  });
}

export function list<T extends TSchema>(item: T, description: string, fallback: readonly unknown[] = []): TArray<T> {
  return Type.Array(item, { description, default: fallback, expected: 'a list' });
}

/** A map with fixed keys. */
export function record<T extends TProperties>(properties: T, description: string): TObject<T> {
  return Type.Object(properties, { description, additionalProperties: false, expected: 'a map of keys' });
}

/** A `record` that exists even when no file mentions it, so that its defaults apply. */
export function section<T extends TProperties>(properties: T, description: string): TObject<T> {
  return { ...record(properties, description), default: {} };
}

/** A map whose keys the user chooses. */
export function dictionary<T extends TSchema>(
  keys: Shape,
  value: T,
  description: string,
): TUnsafe<Record<string, T['static']>> {
  const shape = { type: 'object', propertyNames: keys, additionalProperties: value };
  return Type.Unsafe({ ...shape, description, default: {}, expected: 'a map' });
}

export const optional = Type.Optional.bind(Type);

/** Every key under `field` by its dotted path, parents first. Keys inside a list come after `[]`. */
export function* keysOf(field: Field, parent = ''): Generator<[string, Field]> {
  for (const [key, child] of Object.entries(field.properties ?? {})) {
    yield [parent + key, child];
    yield* child.items ? keysOf(child.items, `${parent}${key}[].`) : keysOf(child, `${parent}${key}.`);
  }
}
