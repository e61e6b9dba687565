// A provider's schema, read from the type declarations that Pulumi generates from it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Field {
  /** Terraform's JSON form of the type. A block has `fields` instead. */
  type?: unknown;
  fields?: Fields;
  single?: boolean;
  required?: boolean;
  /** Whether a configuration may set it. */
  argument: boolean;
  computed: boolean;
  /** The declarations mark what can change in place. Any other change replaces the resource. */
  updatable?: boolean;
  deprecated?: boolean;
}
export type Fields = Record<string, Field>;

interface Member {
  type: string;
  optional: boolean;
  comment: string;
}
type Members = Map<string, Member>;

/** Terraform's prefix for each service. Without its underscores, it is the package's folder. */
const SERVICES = `artifacts bastion containerengine core dns functions health_checks identity kms load_balancer logging
  monitoring objectstorage ons vault`.split(/\s+/);

/** Pulumi makes a list's name plural. These are singular in Terraform. */
const PLURALISED = /(^filter|_data|_collection|_allow_list)s$/;

const snake = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).replace(/^_/, '');
const terraformName = (name: string) => snake(name).replace(PLURALISED, '$1');

function membersOf(body: string | undefined): Members {
  const pattern = /(\/\*\*(?:(?!\*\/)[^])*\*\/\s*)?^ +(?:readonly )?(\w+)(\?)?: ((?:[^;{]|\{[^}]*\})+);/gm;
  return new Map(
    [...(body ?? '').matchAll(pattern)].map(([, comment = '', name, mark, type]) => [
      name,
      {
        comment,
        optional: mark === '?' || type.includes('undefined'),
        type: type.replace(/pulumi\.(In|Out)put|\| undefined|[<>\s;]/g, ''),
      },
    ]),
  );
}

export class PublishedTypes {
  private readonly folder: string;
  private readonly schemas = new Map<string, Fields | undefined>();
  private readonly texts = new Map<string, string>();

  constructor(
    readonly provider: string,
    packageName: string,
  ) {
    this.folder = join(import.meta.dirname, '../node_modules', packageName);
  }

  /** Undefined for a type that the provider does not have. */
  schemaOf(kind: 'resource' | 'data', type: string): Fields | undefined {
    const key = `${kind} ${type}`;
    if (!this.schemas.has(key)) this.schemas.set(key, this.parse(kind, type));
    return this.schemas.get(key);
  }

  private parse(kind: 'resource' | 'data', type: string): Fields | undefined {
    const name = type.slice(this.provider.length + 1);
    const service = SERVICES.find((prefix) => name.startsWith(`${prefix}_`)) ?? '';
    const folder = service.replace('_', '');
    const wanted = `${kind === 'data' ? 'get_' : ''}${name.slice(service ? service.length + 1 : 0)}.d.ts`;
    const file = readdirSync(join(this.folder, folder)).find((candidate) => snake(candidate) === wanted);
    if (!file) return undefined;

    const text = this.read(join(folder, file));
    const title = file[0].toUpperCase() + file.slice(1, -'.d.ts'.length);
    const declared = (start: string) => membersOf(new RegExp(`^export ${start} [^]*?^}`, 'm').exec(text)?.[0]);
    const results = declared(kind === 'data' ? `interface ${title}Result` : `declare class ${title}`);
    const fields = this.fieldsOf(declared(`interface ${title}Args`), results);
    // Pulumi invents a resource's name when none is given. Terraform does not.
    if (kind === 'resource' && fields.name?.argument) Object.assign(fields.name, { required: true, computed: false });
    return { id: { type: 'string', argument: false, computed: true }, ...fields };
  }

  private fieldsOf(args: Members, results: Members): Fields {
    const fields: Fields = {};
    for (const name of new Set([...args.keys(), ...results.keys()])) {
      const [arg, result] = [args.get(name), results.get(name)];
      fields[terraformName(name)] = arg
        ? {
            ...(arg.type.startsWith('inputs.')
              ? { fields: this.fieldsOf(this.nested(arg), this.nested(result)), single: !arg.type.endsWith('[]') }
              : { type: this.typeOf(arg) }),
            argument: true,
            required: !arg.optional,
            computed: arg.optional && result?.optional === false,
            updatable: arg.comment.includes('(Updatable)'),
            deprecated: arg.comment.includes('@deprecated'),
          }
        : { type: this.typeOf(result!), argument: false, computed: true };
    }
    return fields;
  }

  private typeOf(member: Member): unknown {
    const { type } = member;
    if (type.startsWith('outputs.')) {
      // Pulumi unwraps a list that holds at most one object.
      const members = [...this.nested(member)].map(([name, child]) => [terraformName(name), this.typeOf(child)]);
      return ['list', ['object', Object.fromEntries(members)]];
    }
    if (type.endsWith('[]')) return ['list', this.typeOf({ ...member, type: type.slice(0, -2) })];
    if (type.startsWith('{')) return ['map', 'string'];
    const primitive = { string: 'string', number: 'number', boolean: 'bool' }[type];
    if (!primitive) throw new Error(`The declarations use a type that is not understood: ${type}`);
    return primitive;
  }

  private nested(member: Member | undefined): Members {
    const [, side, namespace, name] = /^(in|out)puts\.(\w+)\.(\w+)/.exec(member?.type ?? '') ?? [];
    if (!name) return new Map();
    const text = this.read(`types/${side}put.d.ts`);
    const start = text.indexOf(`    interface ${name} {`, text.indexOf(`export declare namespace ${namespace} {`));
    if (start < 0) throw new Error(`The declarations have no ${member?.type}`);
    return membersOf(text.slice(start, text.indexOf('\n    }', start)));
  }

  private read(file: string): string {
    const path = join(this.folder, file);
    if (!existsSync(path)) throw new Error(`${path} is missing. Run: npm run test:infra`);
    if (!this.texts.has(file)) this.texts.set(file, readFileSync(path, 'utf8'));
    return this.texts.get(file)!;
  }
}
