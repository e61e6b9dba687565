// A site's step in words, and what to do once it is merged.
import type { Site } from '../../model/site.js';
import { isServing, STAGE_WORDS } from '../../model/steps.js';
import { isLive, type LiveChange, type SiteChange } from './change.js';
import { code } from './wording.js';

export interface Transition {
  readonly summary: string;
  readonly next: readonly string[];
}

const cli = (...words: string[]): string => code(['logscale-dr', ...words].join(' '));
const only = (summary: string, ...next: string[]): Transition => ({ summary, next });

export function transitionOf(change: SiteChange): Transition {
  const { name, before, after } = change;
  if (!after) return only('Removed from the project. Argo CD loses its source; nothing in OCI is destroyed.');
  const stage = STAGE_WORDS[after.stage];
  if (!after.live) {
    const next = `Apply ${code('infra/site')}, save its outputs as ${code(`env/${name}/infra.json`)}, and run ${cli('synth')}.`;
    return only(`Has no Terraform outputs, so no manifests. Once built, it is ${stage}.`, next);
  }
  if (!isLive(change)) {
    const next = `If its Argo CD does not follow this repository yet: ${code(`kubectl apply -f dist/${name}/argocd`)}.`;
    return only(`New, and starts as ${stage}.`, next);
  }
  return before?.stage === after.stage ? only(`Stays ${stage}.${triggerChange(change)}`) : step(change);
}

const failoverBy = (site: Site | undefined): string =>
  site?.triggers.length ? `by ${site.triggers.join(' or ')}` : 'by hand only';

function triggerChange({ before, after }: LiveChange): string {
  const [from, to] = [failoverBy(before.site), failoverBy(after.site)];
  if (!before.site || from === to) return '';
  return `${after.site?.triggers.length ? '' : ' AUTOMATIC FAILOVER GOES OFF.'} Failover is now ${to}; it was ${from}.`;
}

function step(change: LiveChange): Transition {
  const { name, before, after, peerAfter } = change;
  const [from, to] = [before.stage, after.stage];
  if (to === 'fenced') return fence(change);
  if (from === 'fenced' && to === 'standby') return rearm(change);
  if (from === 'standby' && to === 'promoting') {
    const nodes = `Apply ${code('infra/site')} for ${code(name)}, which builds its UI and ingest nodes.`;
    return only(
      'Promotion, phase 1. It grows to full size, and its failover automation goes. Traffic goes to any LogScale pod, ' +
        'so the recovered one keeps serving.',
      ...(after.pools.length > 1 ? [nodes] : []),
      `When the new pods are ready, take phase 2: ${cli('promote', name)}.`,
      'Any other Terraform apply is clean-up, and can wait until both regions are up.',
    );
  }
  if (from === 'promoting' && to === 'active') {
    const again = peerAfter?.stage === 'fenced' ? 'rearm' : isServing(peerAfter?.stage) ? 'fence' : undefined;
    return only(
      'Promotion, phase 2. UI and ingest traffic moves to the pools made for it.',
      `Delete the recovered pod, which still has alerts off. ${cli('status', name)} names it.`,
      ...(peerAfter && again ? [`There is no standby now. Towards one: ${cli(again, peerAfter.name)}.`] : []),
    );
  }
  if (from === 'fenced') {
    return only(
      `Unfenced: it starts again from its own bucket, as ${STAGE_WORDS[to]}. DNS does not move.`,
      `If the global name is elsewhere, move it with ${cli('failover', name)}.`,
    );
  }
  return only(`Goes from ${STAGE_WORDS[from]} to ${STAGE_WORDS[to]}.`);
}

function fence({ name, before, peerAfter }: LiveChange): Transition {
  const summary =
    `Fenced; it was ${STAGE_WORDS[before.stage]}. Its LogScale pods and operator stop as soon as its Argo CD syncs. ` +
    'Kafka, the bucket, the ingress and the address stay.';
  if (peerAfter?.stage === 'standby') {
    const peer = peerAfter.name;
    const hasty = peerAfter.site?.triggers.length
      ? ` Its ${code('failover.triggers')} are on, so it may start before this site has flushed to its bucket.`
      : '';
    return only(
      `${summary} This is an OUTAGE until ${code(peer)} holds the global name.${hasty}`,
      `Start the standby with ${cli('failover', peer)}, then ${cli('promote', peer)}.`,
    );
  }
  if (!isServing(peerAfter?.stage)) return only(`${summary} This is an OUTAGE: no site is left to serve.`);
  return only(summary, `Once the fence has reached the cluster, make it the standby: ${cli('rearm', name)}.`);
}

function rearm({ name, after: { site } }: LiveChange): Transition {
  return only(
    `Rearmed as the standby, in generation ${site?.generation}, with the bucket ${code(site?.bucket)}. ` +
      `It would recover from ${code(site?.recovery?.bucket)}. Failover is ${failoverBy(site)}.`,
    `Apply ${code('infra/site')} for ${code(name)}, which makes the bucket, then ${code('infra/global')}. Commit their new outputs.`,
    `Check that a failover would work: ${cli('status', name)}.`,
  );
}
