// `logscale-dr failover`: the same engine, with a person in place of the hold-off.
import type { FailoverSettings } from '../model/failover-settings.js';
import { logscalePodSelector } from '../model/failover.js';
import { NAMESPACES } from '../model/names.js';
import { error, InputError, reasonOf } from '../model/problem.js';
import { peerOf, type Site } from '../model/site.js';
import { inNamespace } from './clients/kubernetes.js';
import { livePorts } from './clients/ports.js';
import { stop, wait, type Decision } from './engine/decision.js';
import { createEngine, failure, orError, readFacts } from './engine/engine.js';
import type { Person } from './engine/observation.js';
import type { Ports } from './engine/ports.js';
import { redirect } from './engine/redirect.js';
import { plannedSettings, type Session } from './session.js';

const POLL_MS = 2000;
/** Somebody is watching, and can put right a lasting fault sooner than we can outwait it. */
const MAX_FAILURES = 5;

export interface Request extends Pick<Person, 'drill' | 'allowSpent'> {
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
  const { pair, cloud, probing } = session;
  const refuse = (message: string, fix: string): InputError => new InputError([error(undefined, message, fix)]);
  const peer = peerOf(pair, site);
  const [connection, peerPods] = await Promise.all([orError(session.connect(site)), peer && podCounter(session, peer)]);
  if (connection instanceof Error) {
    throw refuse(
      `Cannot reach ${site.name}: ${connection.message}.`,
      'Check the context, and the bastion tunnel if you use one.',
    );
  }
  const ports = livePorts({ connection, namespace: NAMESPACES.logscale, cloud, probing }, request.report);
  // The cluster says what the site is. The working tree may be a branch that is ahead of it.
  const live = await ports.settings();
  const settings = live ?? plannedSettings(pair, site);
  if (!live && !(await inNamespace(connection, NAMESPACES.logscale).get('HumioCluster', site.clusterName))) {
    throw refuse(
      `${site.name} is fenced: it has no HumioCluster.`,
      `Run logscale-dr rearm ${site.name}, and let Argo CD sync it.`,
    );
  }
  if (!live && request.drill) {
    throw refuse(`${site.name} is not a standby, so --no-dns leaves nothing to do.`, 'A drill starts a standby.');
  }

  const [sample, running] = await Promise.all([ports.probe(settings), peerPods?.()]);
  const draining = peerPods && typeof running === 'number' && running > 0 && peer?.state.logscale === 'absent';
  const peerRuns = !draining && (sample.state === 'up' || (typeof running === 'number' && running > 0));
  const person: Person = { ...request, trigger: 'hand', despitePeer: request.drill || peerRuns };
  const silent: Ports = { ...ports, ...NO_WRITES, report: () => undefined };
  const first = await (live
    ? createEngine(silent, { ...person, despitePeer: true }).step()
    : moveOnce(silent, settings));

  const peerName = peer?.name ?? 'The peer';
  const steps = [
    draining && `wait until ${peerName}'s ${running} LogScale pods are gone`,
    live &&
      `start ${site.name} from the newest snapshot in ${settings.recoveryBucket.name}, which spends it as a standby`,
    live && 'wait until its LogScale pod is ready',
    !request.drill && `point ${settings.fqdn} at ${settings.address}`,
  ];
  const warnings = [
    running instanceof Error && `Cannot tell whether ${peerName} still runs LogScale: ${running.message}.`,
    peerRuns &&
      !request.drill &&
      `${peerName} still has LogScale pods. Events that only it holds will not be on ${site.name}.`,
    request.allowSpent &&
      `--allow-spent: ${site.name} may serve an old snapshot, without what ${peerName} has taken in since.`,
  ];

  async function run(): Promise<Decision> {
    const done = patience(ports, request.timeoutMs);
    const repeat = async (step: () => Promise<Decision>): Promise<Decision> => {
      for (;;) {
        const decision = await step();
        request.report(decision, settings);
        if (done(decision)) return decision;
        if (decision.action === 'wait') await ports.clock.sleep(POLL_MS);
      }
    };
    const drained = draining ? await repeat(async () => drainDecision(peerName, await peerPods())) : undefined;
    if (drained && drained.action !== 'stop') return drained;
    return live ? createEngine(ports, person).run(done) : repeat(() => moveOnce(ports, settings));
  }
  const present = (lines: unknown[]): string[] => lines.filter((line) => typeof line === 'string');
  return { steps: present(steps), warnings: present(warnings), first, run };
}

const nothing = (): Promise<void> => Promise.resolve();
const NO_WRITES = { saveProgress: nothing, deleteTlsSecret: nothing, startOperator: nothing, savePolicy: nothing };

async function podCounter(session: Session, peer: Site): Promise<() => Promise<number | Error>> {
  const connection = await orError(session.connect(peer));
  return async () => {
    if (connection instanceof Error) return connection;
    const pods = await orError(inNamespace(connection, NAMESPACES.logscale).list('Pod', logscalePodSelector(peer)));
    return pods instanceof Error ? pods : pods.length;
  };
}

/** A stopping pod is still uploading, and a snapshot taken before it has finished would miss its last events. */
function drainDecision(peer: string, pods: number | Error): Decision {
  if (pods instanceof Error) return wait('unreadable', `Cannot count ${peer}'s pods: ${reasonOf(pods)}.`);
  return pods > 0
    ? wait('peer-stopping', `${peer} still has ${pods} LogScale pods.`)
    : stop('peer-stopped', `${peer} has stopped.`);
}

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
