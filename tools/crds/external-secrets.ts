import { fields, flag, list, oneOf, open, text, textMap, type CustomResource } from './shapes.js';

const apiVersion = 'external-secrets.io/v1';

export const externalSecrets: CustomResource[] = [
  {
    apiVersion,
    kind: 'ClusterSecretStore',
    namespaced: false,
    spec: fields({
      'provider!': fields({
        oracle: fields({
          'region! vault! compartment': text,
          principalType: oneOf('UserPrincipal', 'InstancePrincipal', 'Workload'),
          serviceAccountRef: fields({ 'name! namespace': text, audiences: list(text) }),
          auth: open,
        }),
      }),
      conditions: list(fields({ 'namespaces namespaceRegexes': list(text), namespaceSelector: open })),
      retrySettings: open,
    }),
  },
  {
    apiVersion,
    kind: 'ExternalSecret',
    namespaced: true,
    spec: fields({
      refreshInterval: text,
      refreshPolicy: oneOf('CreatedOnce', 'Periodic', 'OnChange'),
      secretStoreRef: fields({ name: text, kind: oneOf('SecretStore', 'ClusterSecretStore') }),
      target: fields({
        name: text,
        creationPolicy: oneOf('Owner', 'Orphan', 'Merge', 'None'),
        deletionPolicy: oneOf('Delete', 'Merge', 'Retain'),
        immutable: flag,
        template: fields({ type: text, data: textMap, mergePolicy: oneOf('Replace', 'Merge'), metadata: open }),
      }),
      data: list(
        fields({ 'secretKey!': text, 'remoteRef!': fields({ 'key! property version decodingStrategy': text }) }),
      ),
      dataFrom: list(open),
    }),
  },
];
