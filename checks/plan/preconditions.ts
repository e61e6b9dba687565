// What is safe only if the live cluster is in the right state, which Git cannot see.
import { allocatable, shortfall } from '../../model/nodes.js';
import type { Site } from '../../model/site.js';
import type { Precondition } from '../../model/states.js';
import { isServing, type Stage } from '../../model/steps.js';
import { isLive, type SiteChange } from './change.js';
import type { Reason } from './findings.js';
import type { PoolRestart } from './restarts.js';
import { code, codeList } from './wording.js';

const isActive = (stage: Stage | undefined): boolean => stage === 'promoting' || stage === 'active';

export function* preconditions(change: SiteChange, restarts: readonly PoolRestart[]): Generator<Reason<Precondition>> {
  const { before, after, peerBefore, peerAfter } = change;
  const [from, to] = [before?.live ? before.stage : undefined, after?.live ? after.stage : undefined];
  const peerLive = peerBefore?.live && peerAfter?.live;

  if (from !== to && isActive(to) && peerLive && isActive(peerAfter.stage)) {
    const both = `${code(peerAfter.name)} stays active too. If it runs, both send alerts and take events.`;
    yield ['one-writer', both];
  }
  if (!isLive(change)) return;

  const outgrown = to === 'fenced' ? [] : outgrownPools(before?.site, after?.site);
  if (outgrown.length > 0) {
    const fix = `Apply ${code('infra/site')} from this branch, then replace the old nodes one at a time.`;
    yield ['nodes-fit', `The ${outgrown.join(' and ')} pods outgrow their nodes, and could not be scheduled. ${fix}`];
  }
  if (from === 'standby' && isServing(to)) {
    yield ['recovered', 'Recovery needs a single pod, and this starts them all.'];
  }
  if (from === 'promoting' && (to === 'active' || to === 'none')) {
    yield ['pools-ready', 'From here on, only those pods get traffic.'];
  }
  if (from === 'fenced' && to === 'standby') {
    yield ['fenced', 'Argo CD may skip a commit, and would then leave the old pods and the operator running.'];
  }
  // The peer's own precondition, that it holds the global name, says more than this one.
  const peerTakesOver = peerBefore?.stage === 'standby' && isServing(peerAfter?.stage);
  if (from !== 'fenced' && to === 'fenced' && !peerTakesOver) {
    const risk = from === 'standby' ? 'If DNS has moved here, promote it instead.' : 'Fencing stops every pod.';
    yield ['handover', risk];
  }
  if (from === 'standby' && to === 'standby') {
    const fields = restarts.flatMap((restart) => restart.fields);
    if (fields.length > 0) {
      yield ['unstarted', `Its pod inputs change (${codeList(fields)}), so promotion would replace a recovered pod.`];
    }
    if (peerBefore?.stage === 'fenced' && isServing(peerAfter?.stage)) {
      yield ['unstarted', `${code(peerBefore.name)} is unfenced, which is safe only if nothing has taken its place.`];
    }
  }
}

/** A node pool's new shape reaches only the nodes that are made afterwards. */
function outgrownPools(before: Site | undefined, after: Site | undefined): string[] {
  return (after?.nodePools ?? []).flatMap(({ role, holds, built }) => {
    const old = before?.nodePools.find((pool) => pool.role === role && pool.built);
    return built && holds && old && shortfall(holds, allocatable(old)).length > 0 ? role : [];
  });
}
