// Dangers in how a site moves between states.
import type { Site } from '../../model/site.js';
import { isServing, recoversFrom, STAGE_WORDS } from '../../model/steps.js';
import type { LiveChange } from './change.js';
import type { DangerReasons } from './findings.js';
import { dedicatedRoutes } from './pools.js';
import type { PoolRestart } from './restarts.js';
import type { SiteSide } from './side.js';
import { code, codeList } from './wording.js';

const FRESH = 'Recovery needs an empty bucket and fresh topics';

export function* stepDangers(change: LiveChange, restarts: readonly PoolRestart[]): DangerReasons {
  const { before, after } = change;
  const renewed = before.site && before.site.generation !== after.site?.generation;
  yield* earlyRouting(change);
  yield* onlyPodRestarts(change, restarts);
  if (before.site && after.site && after.site.generation < before.site.generation) {
    const fall = `generation falls from ${before.site.generation} to ${after.site.generation}`;
    yield ['generation-lowered', `${fall}, back to a bucket and topics that hold old data.`];
  }
  if (isServing(before.stage) && after.stage === 'standby') yield* demotion(change);
  if (after.stage === 'standby' && (before.stage === 'fenced' || renewed)) {
    yield* pinnedStorage(after);
  }
  if (before.stage === 'fenced' && after.stage === 'standby') yield* rearming(change);
  if (before.stage === 'fenced' && isServing(after.stage)) yield* unfencing(change);
}

function* earlyRouting({ before, after }: LiveChange): DangerReasons {
  const promoted = before.stage === 'standby' && isServing(after.stage);
  if (promoted && after.stage !== 'promoting') {
    yield ['skipped-phase', `It goes from standby straight to ${STAGE_WORDS[after.stage]}.`];
  }
  // A HumioCluster that is made, removed or renamed has no pods to keep serving.
  if (!after.pools[0] || before.pools[0]?.name !== after.pools[0].name) return;
  const routed = dedicatedRoutes(before.objects);
  const empty = [...dedicatedRoutes(after.objects)]
    .filter(([service, pool]) => promoted || routed.get(service) !== pool)
    .filter(([, pool]) => !before.pools.some(({ name }) => name === pool))
    .map(([, pool]) => pool);
  if (empty.length > 0) {
    yield ['skipped-phase', `Traffic goes to ${codeList(empty)}, where no pod runs yet, so callers get 503.`];
  }
}

function* onlyPodRestarts({ before, after }: LiveChange, restarts: readonly PoolRestart[]): DangerReasons {
  if (!isServing(after.stage)) return;
  // Until phase 2 has passed its precondition, the recovered pod may still be the only one.
  const recovered = before.pools[0]?.env.S3_RECOVER_FROM_BUCKET !== undefined;
  const promoting = before.stage === 'standby' || (before.stage === 'promoting' && recovered);
  for (const { pool, pods, fields, outage } of restarts) {
    const cause = `because of ${codeList(fields)}`;
    if (promoting && pool === before.pools[0]?.name) {
      yield ['only-pod-restart', `The recovered pod has to be replaced in mid-promotion, ${cause}.`];
    } else if (pods === 1 && outage) {
      yield ['only-pod-restart', `The only pod of ${code(pool)} restarts, ${cause}.`];
    }
  }
}

function* demotion({ before, after }: LiveChange): DangerReasons {
  if (before.site?.recovery && before.site.generation === after.site?.generation) {
    yield ['promotion-reverted', 'It was promoted, so it holds events that no other site has. A revert strands them.'];
  } else {
    yield ['active-to-standby', 'Its operator would stay running, and its old pods and data would be in the way.'];
  }
}

function* pinnedStorage({ site, pools }: SiteSide): DangerReasons {
  if (!site) return;
  const fresh = { S3_STORAGE_BUCKET: site.bucket, HUMIO_KAFKA_TOPIC_PREFIX: site.kafka.topicPrefix };
  for (const [name, value] of Object.entries(fresh)) {
    if (pools.some(({ env }) => (env[name] ?? '') !== value)) {
      yield ['generation-reused', `${FRESH}, but ${code(name)} is overridden and does not follow the generation.`];
    }
  }
}

function* rearming({ before, after, peerAfter }: LiveChange): DangerReasons {
  const [old, site, peer] = [before.site, after.site, peerAfter?.site];
  if (!site) return;
  if (!old) yield ['generation-reused', `${FRESH}, and the base's generation cannot be read.`];
  else if (site.generation === old.generation) {
    yield ['generation-reused', `${FRESH}, but generation stays at ${site.generation}.`];
  }
  if (!old || !peer || peerAfter?.stage !== 'fenced') return;
  if ((recoversFrom(old, peer) && finishedPromotion(old)) || mayBeEmpty(peer, old)) {
    yield ['stale-data', `It would recover from ${code(peer.name)}, but its own bucket may hold the newer data.`];
  }
}

function* unfencing({ after, peerBefore, peerAfter }: LiveChange): DangerReasons {
  const serving = [peerBefore, peerAfter].find((peer) => peer?.live && isServing(peer.stage));
  const [site, peer] = [after.site, peerAfter?.site];
  if (serving) {
    yield ['unfence', `${code(serving.name)} is active. This site would start again on old data, and run its alerts.`];
  } else if (site && peer && peerAfter?.stage === 'fenced' && (recoversFrom(peer, site) || mayBeEmpty(site, peer))) {
    yield ['stale-data', `${code(peer.name)} is fenced too, and its bucket may hold the newer data.`];
  }
}

/** Fencing leaves `dedicatedRouting` as it was, and phase 2 is what sets it. */
function finishedPromotion(site: Site): boolean {
  return site.values.dedicatedRouting === true;
}

/** It was set up to recover from `other`, and nothing shows that it ever did. */
function mayBeEmpty(site: Site, other: Site): boolean {
  return recoversFrom(site, other) && !finishedPromotion(site);
}
