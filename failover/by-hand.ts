// `logscale-dr failover`: the same engine, with a person in place of the hold-off.
import type { FailoverSettings } from '../model/failover-settings.js';
import { NAMESPACES } from '../model/names.js';
import { error, InputError } from '../model/problem.js';
import { peerOf, type Site } from '../model/site.js';
import { inNamespace } from './clients/kubernetes.js';
import { livePorts } from './clients/ports.js';
import type { Decision } from './engine/decision.js';
import { createEngine, failure, orError, readFacts } from './engine/engine.js';
import type { Person } from './engine/observation.js';
import type { Ports } from './engine/ports.js';
import { redirect } from './engine/redirect.js';
import { podCount } from './engine/wording.js';
import { readPeerPods } from './peer-pods.js';
import { plannedSettings, type Session } from './session.js';

/** Somebody is watching, and can put right a lasting fault sooner than we can outwait it. */
const MAX_FAILURES = 5;

export interface Request extends Pick<Person, 'drill' | 'allowSpent'> {
  readonly waitForPeer: boolean;
  readonly timeoutMs: number;
  readonly report: Ports['report'];
}

export interface Move {
  readonly steps: readonly string[];
  readonly warnings: readonly string[];
  /** The first thing that `run` would do. Nothing has been written. */
  readonly first: Decision;
  run(): Promise<Decision>;
}

export function succeeded({ action, reason }: Decision): boolean {
  return action === 'stop' && (reason === 'switched' || reason === 'drilled');
}

/** Reads the clusters, and says what making `site` serve would take. */
export async function prepareMove(session: Session, site: Site, request: Request): Promise<Move> {
  const { drill, allowSpent } = request;
  const peer = peerOf(session.pair, site);
  const peerName = peer?.name ?? 'the peer';
  const [{ ports, settings, standby }, peerPods] = await Promise.all([
    openSite(session, site, request),
    peer && orError(readPeerPods(session, peer)),
  ]);
  const running = peerPods instanceof Error || !peerPods?.count ? undefined : peerPods;
  const draining = standby && running?.fenced && request.waitForPeer ? running : undefined;
  const peerLives = !draining && (running !== undefined || (await ports.probe(settings)).state === 'up');
  const person: Person = { trigger: 'hand', drill, allowSpent, despitePeer: drill || peerLives };

  const dry: Ports = { ...ports, ...NO_WRITES, report: () => undefined };
  const first = await (standby ? createEngine(dry, { ...person, despitePeer: true }).step() : moveOnce(dry, settings));
  const steps = [
    draining && `wait for ${peerName}, which is fenced, to stop its ${podCount(draining.count)}`,
    standby &&
      `start ${site.name} from the newest snapshot in ${settings.recoveryBucket.name}, which spends it as a standby`,
    standby && 'wait until its LogScale pod is ready',
    !drill && `point ${settings.fqdn} at ${settings.address}`,
  ];
  const warnings = [
    peerPods instanceof Error && `Cannot tell whether ${peerName} still runs LogScale: ${peerPods.message}.`,
    peerLives &&
      !drill &&
      `${peerName} still has LogScale pods. Events that only it holds will not be on ${site.name}.`,
    allowSpent && `${site.name} may serve an old snapshot, without what ${peerName} has taken in since.`,
  ];

  async function run(): Promise<Decision> {
    const done = patience(ports, request.timeoutMs);
    const repeat = async (step: () => Promise<Decision>): Promise<Decision> => {
      for (;;) {
        const decision = await step();
        request.report(decision, settings);
        if (done(decision)) return decision;
        if (decision.action === 'wait') await ports.clock.sleep(settings.probeIntervalSeconds * 1000);
      }
    };
    const drained = draining && (await repeat(draining.drain));
    if (drained && drained.action !== 'stop') return drained;
    return standby ? createEngine(ports, person).run(done) : repeat(() => moveOnce(ports, settings));
  }
  const present = (lines: unknown[]): string[] => lines.filter((line) => typeof line === 'string');
  return { steps: present(steps), warnings: present(warnings), first, run };
}

/** The cluster says what the site is, since the working tree may be a branch that is ahead of it. */
async function openSite(
  session: Session,
  site: Site,
  { drill, report }: Request,
): Promise<{ ports: Ports; settings: FailoverSettings; standby: boolean }> {
  const refusal = (message: string, fix: string): InputError => new InputError([error(undefined, message, fix)]);
  const { name } = site;
  const connection = await orError(session.connect(site));
  if (connection instanceof Error) {
    throw refusal(
      `Cannot reach ${name}: ${connection.message}.`,
      'Check the context, and the bastion tunnel if you use one.',
    );
  }
  if (!(await inNamespace(connection, NAMESPACES.logscale).get('HumioCluster', site.clusterName))) {
    throw refusal(
      `${name} is fenced: it has no HumioCluster.`,
      `Run logscale-dr rearm ${name}, and let Argo CD sync it.`,
    );
  }
  const { pair, cloud, probing } = session;
  const ports = livePorts({ connection, namespace: NAMESPACES.logscale, cloud, probing }, report);
  const live = await ports.settings();
  if (!live && drill)
    throw refusal(`${name} is not a standby, so --no-dns leaves nothing to do.`, 'A drill starts a standby.');
  return { ports, settings: live ?? plannedSettings(pair, site), standby: live !== undefined };
}

const nothing = (): Promise<void> => Promise.resolve();
const NO_WRITES = { saveProgress: nothing, deleteTlsSecret: nothing, startOperator: nothing, savePolicy: nothing };

/** One step for a site that already runs LogScale. */
async function moveOnce(ports: Ports, settings: FailoverSettings): Promise<Decision> {
  try {
    const readings = await readFacts(ports, settings, ['policy', 'ingressReady', 'certificateReady']);
    const decision = redirect({ pods: await ports.pods(settings), now: ports.clock.now(), settings, readings });
    if (decision.action === 'switch') await ports.savePolicy(settings, decision.policy);
    return decision;
  } catch (thrown) {
    return failure(thrown);
  }
}

/** Ends a run when it has stopped, run out of time, or kept failing. */
function patience({ clock }: Ports, timeoutMs: number): (decision: Decision) => boolean {
  const until = clock.now() + timeoutMs;
  let failures = 0;
  return ({ action, reason }) => {
    // A switch that is asked for again has not taken effect.
    const failed = reason === 'request-failed' || reason === 'unreadable' || reason === 'switching';
    failures = failed ? failures + 1 : 0;
    return action === 'stop' || failures >= MAX_FAILURES || clock.now() >= until;
  };
}
