/** The structural part of an OpenAPI schema, as in a CRD, plus `$ref` to a built-in definition. */
export interface Structure {
  readonly $ref?: string;
  readonly type?: string;
  readonly enum?: readonly unknown[];
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Structure>>;
  readonly additionalProperties?: Structure | boolean;
  readonly items?: Structure;
  readonly 'x-kubernetes-int-or-string'?: boolean;
  readonly 'x-kubernetes-preserve-unknown-fields'?: boolean;
}

/** A kind of object that may be rendered. */
export interface Kind {
  readonly apiVersion: string;
  readonly kind: string;
  readonly namespaced: boolean;
  /** The whole object's schema: for a custom resource, its CRD's `openAPIV3Schema`. */
  readonly schema: Structure;
}

/** The API group of an `apiVersion`; empty for the core group. */
export function groupOf(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(apiVersion.indexOf('/'), 0));
}
