import { isRecord } from '../model/json.js';
import { error, quote, warningsOrThrow, type Location, type Problem } from '../model/problem.js';
import { SIZES } from '../model/sizes.js';
import { nearest } from '../model/spelling.js';
import type { Tfvars } from './tfvars.js';
import { isMapped, MAPPED, VARIABLE_NAMES, type MappedName } from './variables.js';

const PLACEHOLDER =
  /\byour([-_. ]|domain|company|org)|^<.*>|<[\w -]+>|(change|replace)[-_ ]?me\b|^todo$|placeholder|\.\.\.|(^|[.-])a*x{3,}($|[./-])|^x\.x\./i;

export function isPlaceholder(value: unknown): boolean {
  return typeof value === 'string' && PLACEHOLDER.test(value);
}

const CHOICES: Partial<Record<MappedName, readonly string[]>> = {
  dr: ['active', 'standby', ''],
  logscale_cluster_size: SIZES,
  logscale_cluster_type: ['basic', 'ingress', 'dedicated-ui', 'advanced'],
  cert_dns01_webhook_mode: ['auto', 'always'],
};

/** One of the vendor's clusters: its variables, typed as Terraform would, over the vendor's defaults. */
export class Cluster {
  /** What stands in for a real value, by variable. It is treated as left out. */
  readonly placeholders = new Map<MappedName, string>();
  private readonly values = new Map<MappedName, unknown>();

  constructor(readonly tfvars: Tfvars) {
    const problems: Problem[] = [];
    if (!VARIABLE_NAMES.some((name) => tfvars.assignments.has(name))) {
      const fix = 'Give the file that you pass to terraform apply with -var-file.';
      problems.push(error({ file: tfvars.file }, "This sets none of the vendor's variables.", fix));
    }
    for (const [name, { value, computed }] of tfvars.assignments) {
      if (!isMapped(name) || value === null) continue;
      const fallback = MAPPED[name][1];
      const typed = convert(value, fallback);
      const options = CHOICES[name];
      if (computed) {
        const fix = 'Write the value itself, with text in double quotes and a literal ${ as $${.';
        problems.push(error(this.at(name), `${name} is an expression.`, fix));
      } else if (typed === undefined) {
        // The value is not shown, since a list of environment variables may hold secrets.
        problems.push(error(this.at(name), `${name} has the wrong type.`, `It must be ${kindOf(fallback)}.`));
      } else if (options && !options.some((option) => option === typed)) {
        const meant = nearest(scalarText(typed) ?? '', options);
        const fix = `It must be one of ${options.map(quote).join(', ')}.${meant ? ` Did you mean ${meant}?` : ''}`;
        problems.push(error(this.at(name), `${name} is ${quote(typed)}.`, fix));
      } else this.keepReal(name, typed);
    }
    warningsOrThrow(problems);
  }

  private keepReal(name: MappedName, value: unknown): void {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    const standIns = items.filter(isPlaceholder);
    if (standIns.length > 0) this.placeholders.set(name, standIns.map(quote).join(', '));
    if (Array.isArray(value)) {
      this.values.set(
        name,
        items.filter((item) => !isPlaceholder(item)),
      );
    } else if (standIns.length === 0 && value !== '') this.values.set(name, value);
  }

  at(name: string): Location {
    return { file: this.tfvars.file, line: this.tfvars.assignments.get(name)?.line };
  }

  gives(name: MappedName): boolean {
    return this.values.has(name);
  }

  value(name: MappedName): unknown {
    return this.values.get(name) ?? MAPPED[name][1];
  }

  text(name: MappedName): string {
    return String(this.value(name));
  }

  flag(name: MappedName): boolean {
    return this.value(name) === true;
  }

  list(name: MappedName): readonly unknown[] {
    const value = this.value(name);
    return Array.isArray(value) ? value : [];
  }

  /** A variable that decides no value, but may deserve a note. */
  other(name: string): string | undefined {
    return scalarText(this.tfvars.assignments.get(name)?.value)?.trim();
  }
}

/** Terraform takes a number or a boolean where text is due. */
export function scalarText(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : undefined;
}

function convert(value: unknown, like: unknown): unknown {
  if (Array.isArray(like)) {
    return Array.isArray(value) ? value.map((item: unknown) => scalarText(item)?.trim() ?? item) : undefined;
  }
  if (isRecord(like)) return isRecord(value) ? value : undefined;
  const text = scalarText(value)?.trim() ?? '';
  if (typeof like === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
  if (typeof like === 'number') return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
  return scalarText(value)?.trim();
}

function kindOf(like: unknown): string {
  if (Array.isArray(like)) return 'a list, in [ ]';
  if (isRecord(like)) return 'a map, in { }';
  return typeof like === 'boolean' ? 'true or false' : typeof like === 'number' ? 'a number' : 'text';
}
