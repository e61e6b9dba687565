import { isDeepStrictEqual } from 'node:util';
import { Ajv } from 'ajv';
import { error, quote, warning, type Location, type Problem } from '../model/problem.js';
import { keysOf, type Field } from '../model/values/fields.js';
import { valuesSchema } from '../model/values/schema.js';
import type { Cluster } from './cluster.js';
import { MAPPED, type MappedName } from './variables.js';

export interface Setting {
  readonly path: readonly string[];
  /** Null leaves the key blank, which `synth` refuses until the user fills it in. Undefined leaves it out. */
  readonly value: unknown;
  readonly comment?: string;
  /** It is not from tfvars, so a value that `env/` already has is better. */
  readonly yields?: boolean;
}

/** A value that the user has yet to give. */
export interface Gap {
  readonly key: string;
  readonly at: Location | undefined;
  readonly cause: string;
}

/** A secret that stays out of `env/`. */
export interface WithheldSecret {
  readonly variable: string;
  readonly secret: string;
  readonly key: string;
  readonly inVault: string;
}

export const FIELDS: ReadonlyMap<string, Field> = new Map(keysOf(valuesSchema));
const ajv = new Ajv({ strict: false, meta: false, validateSchema: false });

export function fits(key: string, value: unknown): boolean {
  return ajv.validate(FIELDS.get(key) ?? false, value);
}

/** The values of one site as they are worked out, with all that the user must be told about them. */
export class Draft {
  readonly settings = new Map<string, Setting>();
  readonly gaps: Gap[] = [];
  /** Errors stop the import. Warnings are the report's notes. */
  readonly problems: Problem[] = [];
  readonly secrets: WithheldSecret[] = [];
  /** Variables left out, whose vendor default differs from ours and was taken. */
  readonly defaulted = new Set<MappedName>();
  /** What became of a mapped variable here, where the name map does not say. */
  readonly redirected = new Map<MappedName, string>();
  readonly skipped = new Map<MappedName, string>();

  constructor(
    readonly name: string,
    readonly cluster: Cluster,
  ) {}

  set(key: string | readonly string[], value: unknown, extra: Pick<Setting, 'comment' | 'yields'> = {}): void {
    const path = typeof key === 'string' ? key.split('.') : key;
    this.settings.set(path.join('.'), { path, value, ...extra });
  }

  get(key: string): unknown {
    return this.settings.get(key)?.value ?? FIELDS.get(key)?.default;
  }

  text(key: string): string {
    const value = this.get(key);
    return typeof value === 'string' ? value : '';
  }

  /** Sets the variable's key, unless the value is empty or our default anyway. `from` may be the peer's file. */
  copy(name: MappedName, from = this.cluster, value = from.value(name)): void {
    const [key] = MAPPED[name];
    const { default: ours, expected } = FIELDS.get(key) ?? {};
    if (value === '' || isDeepStrictEqual(value, ours)) return;
    if (fits(key, value)) {
      this.set(key, value);
      if (!from.gives(name)) this.defaulted.add(name);
    } else if (typeof value === 'number') {
      this.keepOurs(name, `${key} must be ${expected}.`, from);
    } else {
      this.problems.push(error(from.at(name), `${name} is ${quote(from.value(name))}.`, `It must be ${expected}.`));
    }
  }

  /** For a value that the vendor accepts and we cannot use. */
  keepOurs(name: MappedName, reason: string, from = this.cluster): void {
    const [key] = MAPPED[name];
    const written = `${quote(from.value(name))}${from.gives(name) ? '' : ' by default'}`;
    const message = `${name} is ${written}, and ${key} becomes ${quote(FIELDS.get(key)?.default)}.`;
    this.problems.push(warning(from.at(name), message, reason));
  }

  /** Records a gap unless the key has a value. `blocking` also leaves it blank in the file. */
  need(name: MappedName, blocking = true): void {
    const [key] = MAPPED[name];
    if (this.settings.has(key)) return;
    this.set(key, blocking ? null : undefined, { comment: `TODO: ${name}`, yields: true });
    if (this.cluster.placeholders.has(name)) return;
    const cause = `${name} is missing${blocking ? '' : '; only Terraform needs it'}`;
    this.gaps.push({ key, at: this.cluster.at(name), cause });
  }

  note(name: string, message: string, advice: string): void {
    this.problems.push(warning(this.cluster.at(name), message, advice));
  }

  skip(names: readonly MappedName[], reason: string): void {
    for (const name of names) this.skipped.set(name, reason);
  }
}
