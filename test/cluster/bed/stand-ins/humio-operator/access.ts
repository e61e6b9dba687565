import type { Api } from '../../api.js';

/** The real operator watches each of these from its start, and exits if it may not. */
const watchedResources = `
  actions aggregatealerts alerts bootstraptokens clusters eventforwarders eventforwardingrules externalclusters
  featureflags filteralerts groups ingesttokens ipfilters multiclustersearchviews organizationpermissionroles
  organizationtokens packageregistries packages parsers pdfrenderservices repositories savedqueries scheduledsearches
  systempermissionroles systemtokens telemetrycollections telemetryexports users viewpermissionroles views viewtokens`
  .trim()
  .split(/\s+/)
  .map((plural) => `humio${plural}`);

export async function assertMayStart(api: Api, namespace?: string): Promise<void> {
  const rights = watchedResources.flatMap((resource) => ['list', 'watch'].map((verb) => ({ verb, resource })));
  for (const right of rights) await assertAllowed(api, { ...right, group: 'core.humio.com', namespace });
}

/** For a call that the real operator makes and the stand-in cannot. */
export async function assertAllowed(api: Api, resourceAttributes: Record<string, string | undefined>): Promise<void> {
  const review = { kind: 'SelfSubjectAccessReview', metadata: { name: '' }, spec: { resourceAttributes } } as const;
  const { status } = await api.create(review);
  if (!status.allowed) throw new Error(`forbidden: ${JSON.stringify(resourceAttributes)}`);
}
