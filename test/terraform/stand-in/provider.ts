// A Terraform provider in this process. Real Terraform attaches to it on loopback.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { decode, encode, ExtData } from '@msgpack/msgpack';
import protobuf from 'protobufjs';
import type { Fields, PublishedTypes } from './schema.js';
import { Refusal, type Tenancy } from './tenancy.js';

const SERVICE = protobuf
  .loadSync(join(import.meta.dirname, 'plugin.proto'))
  .resolveAll()
  .lookupService('Provider');
const UNKNOWN = new ExtData(0, new Uint8Array(1));
const LIST = 2;

const unpack = (value: any): any => decode(value.msgpack);
const pack = (value: unknown) => ({ msgpack: encode(value) });
const problem = (summary: string) => ({ diagnostics: [{ severity: 1, summary }] });

function blockOf(fields: Fields): object {
  const entries = Object.entries(fields);
  return {
    attributes: entries
      .filter(([, field]) => !field.fields)
      .map(([name, { type, required, argument, computed }]) => {
        return { name, type: Buffer.from(JSON.stringify(type)), required, optional: argument && !required, computed };
      }),
    blocks: entries
      .filter(([, field]) => field.fields)
      .map(([name, { fields, required, single }]) => {
        return { name, block: blockOf(fields!), nesting: LIST, minItems: required ? 1 : 0, maxItems: single ? 1 : 0 };
      }),
  };
}

/** Terraform wants every attribute of an object, so what the tenancy does not model is null. */
function conform(type: any, value: any): any {
  if (value === undefined || value === null || value instanceof ExtData) return null;
  if (type[0] === 'list') return value.map((item: unknown) => conform(type[1], item));
  if (type[0] !== 'object') return value;
  return Object.fromEntries(Object.entries(type[1]).map(([name, child]) => [name, conform(child, value[name])]));
}

function stateOf(fields: Fields, value: any) {
  const entries = Object.entries(fields);
  return pack(
    value && Object.fromEntries(entries.map(([name, { type = 'block' }]) => [name, conform(type, value[name])])),
  );
}

function replacing(fields: Fields, prior: any, next: any): string[] {
  return Object.keys(fields).filter((name) => {
    const field = fields[name];
    if (!field.argument || isDeepStrictEqual(prior[name], next[name])) return false;
    const inside = (item: unknown, index: number) =>
      index in prior[name] && replacing(field.fields!, prior[name][index], item).length > 0;
    return !field.updatable || (field.fields && Array.isArray(next[name]) && next[name].some(inside));
  });
}

function deprecatedIn(fields: Fields, config: any): string[] {
  return Object.entries(fields).flatMap(([name, field]) => {
    const value = config[name] ?? [];
    if (field.deprecated && value.length !== 0) return [name];
    return field.fields && Array.isArray(value) ? value.flatMap((item) => deprecatedIn(field.fields!, item)) : [];
  });
}

/** `named` gives the types that the configuration mentions: all of the provider's would take minutes to read. */
export async function startProvider(types: PublishedTypes, tenancy: Tenancy, named: () => string[]) {
  const schema = (kind: 'resource' | 'data', type: string) => types.schemaOf(kind, type)!;
  const schemas = (kind: 'resource' | 'data') =>
    Object.fromEntries(
      named()
        .filter((type) => type.startsWith(`${types.provider}_`) && schema(kind, type))
        .map((type) => [type, { block: blockOf(schema(kind, type)) }]),
    );
  const validate = (kind: 'resource' | 'data') => (request: any) => ({
    diagnostics: deprecatedIn(schema(kind, request.type), unpack(request.config)).map((name) => {
      return { severity: 2, summary: `${name} is deprecated` };
    }),
  });

  // Terraform opens one connection for each configured provider, which is how their regions are told apart.
  const regions = new Map<string, string>();
  const handlers: Record<string, (request: any, connection: string) => object> = {
    GetSchema: () => ({
      provider: { block: blockOf({ region: { type: 'string', argument: true, computed: false } }) },
      resources: schemas('resource'),
      data: schemas('data'),
    }),
    PrepareProviderConfig: () => ({}),
    Stop: () => ({}),
    Configure: ({ config }, connection) => (regions.set(connection, unpack(config).region), {}),
    ValidateResourceTypeConfig: validate('resource'),
    ValidateDataSourceConfig: validate('data'),
    UpgradeResourceState: ({ state }) => ({ state: { json: state.json } }),
    ReadResource: ({ type, state }, connection) => ({
      state: stateOf(schema('resource', type), tenancy.read(regions.get(connection)!, type, unpack(state).id)),
    }),
    ReadDataSource: ({ type, config }, connection) => ({
      state: stateOf(schema('data', type), tenancy.lookUp(regions.get(connection)!, type, unpack(config))),
    }),
    PlanResourceChange: (request) => {
      const [fields, prior, next] = [schema('resource', request.type), unpack(request.prior), unpack(request.next)];
      if (prior) {
        const replace = next && replacing(fields, prior, next).map((attribute) => ({ steps: [{ attribute }] }));
        return { state: pack(next), replace };
      }
      for (const [name, { computed }] of Object.entries(fields)) if (computed) next[name] ??= UNKNOWN;
      return { state: pack(next) };
    },
    ApplyResourceChange: (request, connection) => {
      const [prior, next] = [unpack(request.prior), unpack(request.next)];
      const known = next && Object.fromEntries(Object.entries(next).filter(([, value]) => !(value instanceof ExtData)));
      const written = tenancy.write(regions.get(connection)!, request.type, prior?.id, known);
      return { state: stateOf(schema('resource', request.type), written) };
    },
  };

  const server = new Server();
  for (const { name, resolvedRequestType: request, resolvedResponseType: response } of SERVICE.methodsArray) {
    const handle = (call: any, done: any) => {
      try {
        done(null, handlers[name](call.request, call.getPeer()));
      } catch (thrown: any) {
        done(null, {
          ...problem(thrown instanceof Refusal ? thrown.message : thrown.stack),
          state: call.request.prior,
        });
      }
    };
    const serialize = (value: any) => Buffer.from(response!.encode(value).finish());
    server.register(`/tfplugin5.Provider/${name}`, handle, serialize, (bytes) => request!.decode(bytes), 'unary');
  }
  const port = await new Promise((resolve, reject) =>
    server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (failure, bound) =>
      failure ? reject(failure) : resolve(bound),
    ),
  );
  return {
    stop: () => server.forceShutdown(),
    reattach: {
      Protocol: 'grpc',
      ProtocolVersion: 5,
      Pid: process.pid,
      Test: true,
      Addr: { Network: 'tcp', String: `127.0.0.1:${port}` },
    },
  };
}
