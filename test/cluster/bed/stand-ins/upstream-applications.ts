import type { Api } from '../api.js';
import { argoNamespace, skipReconcile } from '../argocd.js';
import { each, type Pass } from '../loop.js';
import { covers, ref, type KubeObject } from '../objects.js';
import type { Until } from '../until.js';

const name = 'skip-upstream-applications';

/**
 * Has the API server mark every Application with a source outside file:// as one that Argo CD must skip. That happens
 * on admission, so the controller never sees it unmarked, and the manifests in Git stay as they were rendered.
 */
export async function hideUpstreamApplications(api: Api, until: Until): Promise<void> {
  const sources = '(has(object.spec.sources) ? object.spec.sources : [object.spec.source])';
  const rule = { apiGroups: ['argoproj.io'], apiVersions: ['*'], resources: ['applications'] };
  const marked = `Object{metadata: Object.metadata{annotations: {"${skipReconcile}": "true"}}}`;
  await api.create({
    ...ref('MutatingAdmissionPolicy', name),
    spec: {
      matchConstraints: { resourceRules: [{ ...rule, operations: ['CREATE', 'UPDATE'] }] },
      matchConditions: [{ name: 'remote', expression: `${sources}.exists(s, !s.repoURL.startsWith("file://"))` }],
      mutations: [{ patchType: 'ApplyConfiguration', applyConfiguration: { expression: marked } }],
      reinvocationPolicy: 'Never',
    },
  });
  await api.create({ ...ref('MutatingAdmissionPolicyBinding', name), spec: { policyName: name } });

  const spec = { project: 'default', destination: {}, source: { repoURL: 'https://charts.invalid' } };
  await until('upstream Applications are hidden from Argo CD', async () => {
    const trial = api.create({ ...ref('Application', 'trial', 'default'), spec }, { dryRun: true });
    // 503: the policy has not yet learnt the schema of a CRD this new.
    const admitted = await trial.catch((error) => (error.status === 503 ? undefined : Promise.reject(error)));
    return admitted?.metadata.annotations?.[skipReconcile];
  });
}

/** Reports those Applications as Synced and Healthy, if their project allows them. Their CRDs are already there. */
export function upstreamApplications(api: Api): Pass {
  async function pretendToSync(application: KubeObject): Promise<void> {
    const { project, destination, syncPolicy, ignoreDifferences } = application.spec;
    const allowed = (await api.get('AppProject', project, argoNamespace))?.spec;
    if (!allowed) return;
    const fault = faultOf(application, allowed);
    if (fault) throw new Error(`Application ${application.metadata.name} ${fault}`);
    if (syncPolicy?.syncOptions?.includes('CreateNamespace=true')) {
      await api.ensure(ref('Namespace', destination.namespace));
    }
    const sync = { status: 'Synced', comparedTo: ignoreDifferences && { destination, ignoreDifferences } };
    // Argo CD marks even a skipped Application that arrives before its project, and would never clear the mark.
    const status = { sync, health: { status: 'Healthy' }, conditions: null };
    if (!covers(application.status, status)) await api.patch(application, { status });
  }

  return async () => {
    const applications = await api.list('Application', argoNamespace);
    const isUpstream = (each: KubeObject) => sourcesOf(each).some(({ repoURL }) => !repoURL.startsWith('file://'));
    await each(applications.filter(isUpstream), pretendToSync);
  };
}

function sourcesOf({ spec }: KubeObject): { repoURL: string; path?: string }[] {
  return spec.sources ?? [spec.source];
}

function faultOf(application: KubeObject, { sourceRepos = [], destinations = [] }: any): string | undefined {
  const matches = (text: string, pattern: string) => pattern === '*' || pattern === text;
  for (const { repoURL, path } of sourcesOf(application)) {
    if (path?.split('/').includes('dist'))
      return `is one of ours, but reads ${repoURL}. Render it with a file:// repository`;
    if (!sourceRepos.some((pattern) => matches(repoURL, pattern))) return `reads ${repoURL}, which its project forbids`;
  }
  const { namespace } = application.spec.destination;
  if (!namespace || destinations.some((each) => matches(namespace, each.namespace))) return undefined;
  return `writes to ${namespace}, which its project forbids`;
}
