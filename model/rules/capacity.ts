import { allocatable, DENSE_SHAPE, DENSE_STEP, shortfall, type NodePool } from '../nodes.js';
import { error, warning, type Problem } from '../problem.js';
import type { Site } from '../site.js';

const UNITS = { cpu: 'CPUs', memoryGi: 'GiB of memory', diskGi: 'GiB of local disk' };

export function* capacityRules(site: Site): Generator<Problem> {
  const { values, locate, pools, kafka } = site;
  // Checked at full size in every state, so that a promotion is never what finds the fault.
  const digestPods = pools[0]?.count ?? 0;
  const { replicationFactor } = values.logscale;
  if (replicationFactor > digestPods) {
    const key = values.logscale.pools.digest.count ? 'logscale.pools.digest.count' : 'logscale.replicationFactor';
    const message = `logscale.replicationFactor is ${replicationFactor}, but the digest pool has ${digestPods} ${digestPods === 1 ? 'pod' : 'pods'}.`;
    yield error(locate(key), message, 'Each copy needs its own pod. Lower it, or raise logscale.pools.digest.count.');
  }
  if (kafka.brokers && kafka.brokers.count < kafka.brokers.controllers) {
    const message = `Kafka has ${kafka.brokers.count} brokers, fewer than its ${kafka.brokers.controllers} controllers.`;
    yield error(locate('kafka.count'), message, `Set kafka.count to ${kafka.brokers.controllers} or more.`);
  }
  for (const role of ['ui', 'ingest'] as const) {
    if (Object.keys(values.logscale.pools[role]).length === 0 || pools.some((pool) => pool.role === role)) continue;
    const message = `logscale.pools.${role} is ignored: the ${values.logscale.topology} topology has no such pool.`;
    yield warning(locate(`logscale.pools.${role}`), message, 'Remove it, or change logscale.topology.');
  }
  for (const pool of site.nodePools) yield* nodeRules(site, pool);
}

function* nodeRules({ values, locate }: Site, pool: NodePool): Generator<Problem> {
  const { role, shape, count, ocpus, memoryGb, holds } = pool;
  const key = `kubernetes.nodes.${role}`;
  const podKey = role === 'kafka' ? 'kafka' : `logscale.pools.${role}`;
  const at = locate(Object.keys(values.kubernetes.nodes[role]).length > 0 ? key : podKey);

  if (/\.A\d\./.test(shape)) yield error(at, `${key}.shape is ${shape}, an Arm shape.`, 'The images need an x86 one.');
  const steps = ocpus / DENSE_STEP.ocpus;
  if (
    shape === DENSE_SHAPE &&
    (!Number.isInteger(steps) || steps > DENSE_STEP.most || memoryGb !== steps * DENSE_STEP.memoryGb)
  ) {
    const fix = `It comes in 1 to ${DENSE_STEP.most} steps of ${DENSE_STEP.ocpus} OCPUs with ${DENSE_STEP.memoryGb} GB.`;
    yield error(at, `${key} asks for ${shape} with ${ocpus} OCPUs and ${memoryGb} GB.`, fix);
    return;
  }
  if (role === 'system' && count === 0)
    yield error(at, `${key}.count is 0.`, 'The controllers need at least one node.');
  if (!holds) return;

  if (count < holds.count) {
    const message = `${key}.count is ${count}, but there are ${holds.count} ${role} pods, one to a node.`;
    yield error(at, message, 'Raise it, or leave it out.');
  }
  const room = allocatable(pool);
  for (const resource of shortfall(holds, room)) {
    const message = `A ${role} pod needs ${holds[resource]} ${UNITS[resource]}, but ${shape} with ${ocpus} OCPUs and ${memoryGb} GB has room for ${room[resource]}.`;
    const otherDisks = resource === 'diskGi' ? ', or set storage.className' : '';
    yield error(
      at,
      message,
      `It would never be scheduled. Lower ${podKey}.${resource}, or change ${key}${otherDisks}.`,
    );
  }
}
