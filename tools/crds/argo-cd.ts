import { fields, flag, integer, list, open, text, type CustomResource } from './shapes.js';

const apiVersion = 'argoproj.io/v1alpha1';
const destination = fields({ 'server name namespace': text });
const groupKinds = list(fields({ 'group! kind!': text }));

export const argoCd: CustomResource[] = [
  {
    apiVersion,
    kind: 'Application',
    namespaced: true,
    spec: fields({
      'project!': text,
      'destination!': destination,
      source: fields({
        'repoURL! targetRevision path chart': text,
        helm: fields({
          releaseName: text,
          valuesObject: open,
          parameters: list(open),
          'skipCrds passCredentials': flag,
        }),
        'directory kustomize': open,
      }),
      syncPolicy: fields({
        automated: fields({ 'enabled prune selfHeal allowEmpty': flag }),
        retry: fields({
          limit: integer,
          refresh: flag,
          backoff: fields({ 'duration maxDuration': text, factor: integer }),
        }),
        syncOptions: list(text),
        managedNamespaceMetadata: open,
      }),
      ignoreDifferences: list(
        fields({
          'group kind! name namespace': text,
          'jsonPointers jqPathExpressions managedFieldsManagers': list(text),
        }),
      ),
      info: list(open),
      revisionHistoryLimit: integer,
    }),
  },
  {
    apiVersion,
    kind: 'AppProject',
    namespaced: true,
    spec: fields({
      description: text,
      'sourceRepos sourceNamespaces': list(text),
      destinations: list(destination),
      'clusterResourceWhitelist clusterResourceBlacklist': groupKinds,
      'namespaceResourceWhitelist namespaceResourceBlacklist': groupKinds,
      'roles signatureKeys syncWindows destinationServiceAccounts': list(open),
      orphanedResources: open,
    }),
  },
];
