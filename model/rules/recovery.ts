import { isDeepStrictEqual } from 'node:util';
import { coversEverything } from '../cidr.js';
import { error, quote, warning, type Problem } from '../problem.js';
import { peerOf, type Pair, type Site } from '../site.js';
import { compareVersions } from '../versions.js';

export function* recoveryRules(site: Site, pair: Pair): Generator<Problem> {
  const peer = peerOf(pair, site);
  const { locate, recovery } = site;
  const from = site.values.recoverFrom;
  const example = peer ? `{ site: ${peer.name}, generation: ${peer.generation} }` : '{ bucket, region }';

  if (from?.site !== undefined && from.site !== peer?.name) {
    const what = from.site === site.name ? 'this site itself' : 'not a site under env/';
    yield error(
      locate('recoverFrom.site'),
      `recoverFrom.site is ${quote(from.site)}, ${what}.`,
      `Write recoverFrom: ${example}.`,
    );
  } else if (!recovery && (from || site.state.armed)) {
    const message = from ? 'recoverFrom names no site and no bucket.' : 'dr is standby, but recoverFrom is missing.';
    yield error(locate(from ? 'recoverFrom' : 'dr'), message, `Write recoverFrom: ${example}.`);
  } else if (
    from?.site &&
    peer &&
    (site.state.armed ? from.generation !== peer.generation : from.generation > peer.generation)
  ) {
    const message = `recoverFrom.generation is ${from.generation}, but ${peer.name} is at generation ${peer.generation}.`;
    yield error(
      locate('recoverFrom.generation'),
      message,
      `That bucket is stale or does not exist. Write recoverFrom: ${example}.`,
    );
  }
  if (recovery?.bucket === site.bucket) {
    const message = `recoverFrom points at ${quote(site.bucket)}, the bucket that this site writes to.`;
    yield error(locate('recoverFrom.bucket'), message, "Recovery needs an empty bucket of its own. Name the peer's.");
  }
  if (site.state.armed) yield* standbyRules(site, peer);
}

function* standbyRules(site: Site, peer: Site | undefined): Generator<Problem> {
  const { locate, values, recovery } = site;
  if (site.dedicatedRouting && site.pools.length > 1) {
    const message = 'dedicatedRouting is true on a standby, which has no UI or ingest pods.';
    yield warning(locate('dedicatedRouting'), message, 'After a failover it would answer 503. Set it to false.');
  }
  if (values.failover.readyPods > 1) {
    const message = `failover.readyPods is ${values.failover.readyPods}, but a standby starts one pod.`;
    yield error(locate('failover.readyPods'), message, 'DNS would never move. Set it to 1 on this site.');
  }
  if (recovery && recovery.region !== site.region) {
    const message = `${site.name} recovers from a bucket in ${recovery.region}, which an outage of that region takes too.`;
    yield warning(locate('recoverFrom'), message, 'Set recoverFrom.replica: true to keep a copy in this region.');
  }
  yield* triggerRules(site, peer);
  if (!peer) return;

  if (!peer.state.paired) {
    const message = `dr is none, but ${site.name} is this site's standby.`;
    yield error(peer.locate('dr'), message, `Set dr: active here, or fence ${site.name}.`);
  }
  yield* likenessRules(site, peer);
}

/** A standby has to read what its peer wrote, and then take its load. */
function* likenessRules({ values, locate, pools }: Site, peer: Site): Generator<Problem> {
  const [own, theirs] = [values.logscale.version, peer.values.logscale.version];
  if (own !== theirs) {
    const older = compareVersions(own, theirs) < 0;
    const message = `logscale.version is ${own} on the standby, but ${theirs} on ${peer.name}.`;
    const effect = older ? 'An older release may not read the snapshot.' : 'A failover would also be an upgrade.';
    yield (older ? error : warning)(locate('logscale.version'), message, `${effect} Set it once, in env/common.yaml.`);
  }
  const [env, peerEnv] = [values.logscale.env, peer.values.logscale.env];
  if (!isDeepStrictEqual(env.S3_RECOVER_FROM_OBJECT_KEY_PREFIX, peerEnv.S3_STORAGE_OBJECT_KEY_PREFIX)) {
    const key = 'logscale.env.S3_RECOVER_FROM_OBJECT_KEY_PREFIX';
    const message = `${key} is ${quote(env.S3_RECOVER_FROM_OBJECT_KEY_PREFIX)}, but ${peer.name} writes under ${quote(peerEnv.S3_STORAGE_OBJECT_KEY_PREFIX)}.`;
    yield error(locate(key), message, 'The standby would find no snapshot. Make the two the same.');
  }
  const lacking = Object.keys(peerEnv).filter((name) => !(name in env) && !name.startsWith('S3_'));
  if (lacking.length > 0) {
    const message = `logscale.env sets ${quote(lacking.join(', '))} on ${peer.name}, but not on its standby.`;
    yield warning(
      peer.locate(`logscale.env.${lacking[0]}`),
      message,
      'A failover would lose that. Set it in env/common.yaml.',
    );
  }
  const [cpus = 0, peerCpus = 0] = [pools, peer.pools].map(([digest]) => digest && digest.count * digest.cpu);
  if (cpus * 2 < peerCpus) {
    const message = `Once promoted, the standby has ${cpus} CPUs of digest pods, and ${peer.name} has ${peerCpus}.`;
    yield warning(
      locate('logscale.size'),
      message,
      'It may not keep up. Give both sites one size, in env/common.yaml.',
    );
  }
}

function* triggerRules({ values, locate, triggers, region }: Site, peer: Site | undefined): Generator<Problem> {
  const at = locate('failover.triggers');
  const asked = values.failover.triggers;
  if (!peer) {
    const message = 'failover.triggers is ignored, because there is no peer to watch.';
    if (asked.length > 0) yield warning(at, message, 'Add the serving site under env/, or set it to [].');
    return;
  }
  if (asked.includes('lb-alarm') && !triggers.includes('lb-alarm')) {
    const why =
      peer.region === region
        ? 'has a network balancer, whose metrics differ'
        : `is in ${peer.region}, and an alarm sees only its own region`;
    const left =
      triggers.length > 0
        ? `Take it out; ${triggers.join(' and ')} still applies.`
        : 'Nothing is left to start a failover. Use watcher.';
    yield warning(at, `lb-alarm is dropped from failover.triggers: ${peer.name} ${why}.`, left);
  }
  if (triggers.includes('health-check-alarm') && !coversEverything(peer.values.network.publicLbCidrs)) {
    const message = `health-check-alarm probes ${peer.name} from public vantage points, which its network.publicLbCidrs may block.`;
    yield warning(at, message, 'Blocked probes look like an outage. Allow their addresses, or use watcher.');
  }
  if (triggers.length > 0 && values.failover.holdOffSeconds < 30) {
    const message = `failover.holdOffSeconds is ${values.failover.holdOffSeconds}, so a blip can spend this standby.`;
    yield warning(locate('failover.holdOffSeconds'), message, 'Keep that for tests.');
  }
}
