import { warning, type Problem } from '../../model/problem.js';
import { isServing } from '../../model/steps.js';
import { isLive, type SiteChange } from './change.js';

/** The Ingress changes at the sync, long before any log shipper is told. */
export function* renameWarnings(change: SiteChange): Generator<Problem> {
  if (!isLive(change) || !isServing(change.before.stage) || !isServing(change.after.stage)) return;
  const [from, to] = [change.before.site?.fqdn, change.after.site?.fqdn];
  if (!from || !to || from === to) return;
  yield warning(
    undefined,
    `${change.name} will serve ${to} in place of ${from}. Whoever still uses the old name gets 404.`,
    'Move your log shippers, users and identity provider to the new name as you merge.',
  );
}
