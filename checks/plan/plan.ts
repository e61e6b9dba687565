// What a change would do to the clusters. A Plan is also the JSON that the command prints.
import { warning, type Problem } from '../../model/problem.js';
import { PRECONDITIONS } from '../../model/states.js';
import type { Stage } from '../../model/steps.js';
import { isLive, siteChanges, type SiteChange } from './change.js';
import { dataDangers } from './data-dangers.js';
import { deletions, type Deletion } from './deletions.js';
import { byId, DANGERS, type DangerFinding, type DangerReasons, type PreconditionFinding } from './findings.js';
import { immutableChanges, type ImmutableChange } from './immutable.js';
import type { ObjectChange } from './objects.js';
import { platformDangers } from './platform-dangers.js';
import { preconditions } from './preconditions.js';
import { renameWarnings } from './renames.js';
import { podNotes, poolRestarts, workloadRestarts, type PoolRestart, type WorkloadRestart } from './restarts.js';
import { committedSide, renderedSide, type Committed, type Rendered, type Side } from './side.js';
import { stepDangers } from './step-dangers.js';
import { adoptionWarnings, terraformChanges, type TerraformChange } from './terraform.js';
import { transitionOf } from './transitions.js';
import { code } from './wording.js';

export interface SitePlan {
  readonly name: string;
  /** Null for a site that is added or removed. */
  readonly from: Stage | null;
  readonly to: Stage | null;
  readonly transition: string;
  /** The LogScale pools whose pods the operator will replace. */
  readonly restarts: readonly PoolRestart[];
  /** Pools whose inputs change under OnDelete, as a standby's do. */
  readonly heldRestarts: readonly PoolRestart[];
  readonly workloadRestarts: readonly WorkloadRestart[];
  readonly notes: readonly string[];
  readonly deletions: readonly Deletion[];
  readonly immutable: readonly ImmutableChange[];
  readonly objects: readonly ObjectChange[];
  readonly next: readonly string[];
}

export interface Plan {
  readonly base: { readonly ref: string; readonly commit: string | null };
  readonly changed: boolean;
  /** What is still open: `blocked` by a danger, `waiting` for a precondition, or nothing. */
  readonly verdict: 'blocked' | 'waiting' | 'clear';
  readonly dangers: readonly DangerFinding[];
  readonly preconditions: readonly PreconditionFinding[];
  readonly sites: readonly SitePlan[];
  readonly terraform: readonly TerraformChange[];
  readonly warnings: readonly Problem[];
}

export function makePlan(committed: Committed, rendered: Rendered, accept: readonly string[] = []): Plan {
  const [base, head] = [committedSide(committed, rendered), renderedSide(rendered)];
  const sites: SitePlan[] = [];
  const dangers: DangerFinding[] = [];
  const needs: PreconditionFinding[] = [];
  const changes = siteChanges(base, head);
  for (const change of changes) {
    const site = change.name;
    const restarts = isLive(change) && change.after.live ? poolRestarts(change) : [];
    sites.push(sitePlan(change, restarts));
    for (const [id, message] of byId(dangersOf(change, restarts, base, head))) {
      dangers.push({ id, site, message, fix: DANGERS[id], accepted: accept.includes(id) });
    }
    for (const [id, why] of byId(preconditions(change, restarts))) {
      const message = `${code(site)} ${PRECONDITIONS[id]}. ${why}`;
      const command = `logscale-dr status ${site} --require ${id}`;
      needs.push({ id, site, message, command, accepted: accept.includes(id) });
    }
  }

  const terraform = terraformChanges(base, head);
  const findings = [...dangers, ...needs];
  const unused = [...new Set(accept)].filter((id) => !findings.some((finding) => finding.id === id));
  const open = (some: readonly { accepted: boolean }[]): boolean => some.some(({ accepted }) => !accepted);
  return {
    base: { ref: committed.ref, commit: committed.commit ?? null },
    changed:
      terraform.length + findings.length > 0 || sites.some((one) => one.objects.length > 0 || one.from !== one.to),
    verdict: open(dangers) ? 'blocked' : open(needs) ? 'waiting' : 'clear',
    dangers,
    preconditions: needs,
    sites,
    terraform,
    warnings: [
      ...(committed.files.size === 0 ? [emptyBase(committed)] : []),
      ...base.warnings,
      ...head.warnings,
      ...changes.flatMap((change) => [...renameWarnings(change)]),
      ...adoptionWarnings(terraform, head),
      ...unused.map((id) => warning(undefined, `${id} is accepted, but this plan does not have it.`, 'Take it out.')),
    ],
  };
}

function* dangersOf(change: SiteChange, restarts: PoolRestart[], base: Side, head: Side): DangerReasons {
  if (!change.before?.live) return;
  if (!isLive(change)) yield ['site-removed', 'Its folder is gone from env/, but its cluster and buckets still exist.'];
  else if (!change.after.live) {
    yield [
      'site-removed',
      `${code(`env/${change.name}/infra.json`)} is gone or has no outputs, so all its manifests go too.`,
    ];
  } else {
    yield* stepDangers(change, restarts);
    yield* platformDangers(change, base, head);
    yield* dataDangers(change, base, head);
  }
}

function sitePlan(change: SiteChange, restarts: readonly PoolRestart[]): SitePlan {
  const { name, before, after, matches } = change;
  const { summary, next } = transitionOf(change);
  return {
    name,
    from: before?.stage ?? null,
    to: after?.stage ?? null,
    transition: summary,
    restarts: restarts.filter(({ how }) => how !== 'on-delete'),
    heldRestarts: restarts.filter(({ how }) => how === 'on-delete'),
    workloadRestarts: workloadRestarts(matches),
    notes: isLive(change) ? [...podNotes(change)] : [],
    deletions: deletions(change),
    immutable: immutableChanges(matches),
    objects: matches.map((match) => match.change),
    next,
  };
}

function emptyBase({ ref, commit }: Committed): Problem {
  const message = commit ? `${ref} has no env/ or dist/ in this folder.` : 'Nothing has been committed yet.';
  return warning(undefined, message, 'Everything counts as new, so no danger to a running site can be seen.');
}
