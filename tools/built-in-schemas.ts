// Kubernetes' own kinds, read out of the kubernetes-models package's type declarations.
import { join } from 'node:path';
import ts from 'typescript';
import type { Kind, Structure } from '../model/kind.js';
import { PACKAGE_ROOT } from '../project/package.js';

const NAMESPACED = {
  v1: 'ConfigMap LimitRange PersistentVolumeClaim ResourceQuota Secret Service ServiceAccount',
  'apps/v1': 'DaemonSet Deployment StatefulSet',
  'autoscaling/v2': 'HorizontalPodAutoscaler',
  'batch/v1': 'CronJob Job',
  'networking.k8s.io/v1': 'Ingress NetworkPolicy',
  'policy/v1': 'PodDisruptionBudget',
  'rbac.authorization.k8s.io/v1': 'Role RoleBinding',
};
const CLUSTER_SCOPED = {
  v1: 'Namespace',
  'apiregistration.k8s.io/v1': 'APIService',
  'networking.k8s.io/v1': 'IngressClass',
  'rbac.authorization.k8s.io/v1': 'ClusterRole ClusterRoleBinding',
  'scheduling.k8s.io/v1': 'PriorityClass',
  'storage.k8s.io/v1': 'StorageClass',
};
const SET_BY_THE_SERVER = ['status', 'managedFields'];

export function builtInSchemas(): { kinds: Kind[]; definitions: Record<string, Structure> } {
  const wanted = [NAMESPACED, CLUSTER_SCOPED].flatMap((table) =>
    Object.entries(table).flatMap(([apiVersion, names]) =>
      names.split(' ').map((kind) => ({ apiVersion, kind, namespaced: table === NAMESPACED })),
    ),
  );
  const fileOf = ({ apiVersion, kind }: Omit<Kind, 'schema'>): string =>
    join(PACKAGE_ROOT, 'node_modules/kubernetes-models', apiVersion, `${kind}.d.ts`);
  const program = ts.createProgram(wanted.map(fileOf), { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const definitions: Record<string, Structure> = {};

  function structureOf(type: ts.Type): Structure {
    if (type.flags & ts.TypeFlags.Boolean) return { type: 'boolean' };
    if (type.flags & ts.TypeFlags.String) return { type: 'string' };
    if (type.flags & ts.TypeFlags.Number) return { type: 'integer' };
    const options = type.isUnion() ? type.types : [type];
    if (options.every((option) => option.isStringLiteral()))
      return { type: 'string', enum: options.map(({ value }) => value) };
    if (type.isUnion()) return { 'x-kubernetes-int-or-string': true };
    const [item, entry] = [type.getNumberIndexType(), type.getStringIndexType()];
    if (entry) return { type: 'object', additionalProperties: structureOf(entry) };
    if (item) return { type: 'array', items: structureOf(item) };
    return { $ref: define(type) };
  }

  function define(type: ts.Type): string {
    const file = type.symbol.declarations?.[0]?.getSourceFile().fileName ?? '';
    const name = file.replace(/^.*kubernetes-models\/(apimachinery\/apis\/)?|\.d\.ts$/g, '').replace(/\/(\w+)$/, '.$1');
    if (name in definitions) return name;
    definitions[name] = {};
    const members = type.getProperties().filter((member) => !SET_BY_THE_SERVER.includes(member.name));
    const required = members.filter((member) => !(member.flags & ts.SymbolFlags.Optional)).map((member) => member.name);
    definitions[name] = {
      type: 'object',
      properties: Object.fromEntries(
        members.map((member) => [member.name, structureOf(checker.getTypeOfSymbol(member))]),
      ),
      ...(required.length > 0 && { required }),
    };
    return name;
  }

  const kinds = wanted.map((kind) => {
    const declaration = program.getSourceFile(fileOf(kind))?.statements.find(ts.isInterfaceDeclaration);
    if (!declaration) throw new Error(`kubernetes-models does not declare ${kind.apiVersion} ${kind.kind}`);
    return { ...kind, schema: structureOf(checker.getTypeAtLocation(declaration)) };
  });
  return { kinds, definitions };
}
