import { isIPv4 } from 'node:net';
import { contains, coversEverything, formatCidr, overlap, parseCidr } from '../cidr.js';
import { error, quote, warning, type Problem } from '../problem.js';
import type { Site } from '../site.js';

const MAX_BASTION_CIDRS = 20;
/** A security group holds 120 rules. Each range takes two, and the peer's watcher and the workers take the rest. */
const MAX_BALANCER_CIDRS = 58;

export function* networkRules(site: Site): Generator<Problem> {
  const { network } = site.values;
  const allowLists = ['publicLbCidrs', 'bastionCidrs', 'controlPlaneCidrs'] as const;
  for (const name of allowLists) {
    for (const [index, cidr] of network[name].entries()) yield* malformed(site, `network.${name}[${index}]`, cidr);
  }
  yield* accessRules(site);

  const layout = [
    ...malformed(site, 'network.vcnCidr', network.vcnCidr),
    ...malformed(site, 'network.servicesCidr', network.servicesCidr),
    ...Object.entries(network.subnets).flatMap(([name, cidr]) => [...malformed(site, `network.subnets.${name}`, cidr)]),
  ];
  yield* layout.length > 0 ? layout : layoutRules(site);
}

function* malformed({ locate }: Site, key: string, cidr: string): Generator<Problem> {
  const range = parseCidr(cidr);
  if (!range) {
    const fix = isIPv4(cidr) ? `For one address, write ${cidr}/32.` : 'It must be an IPv4 range, like 203.0.113.0/24.';
    yield error(locate(key), `${key} is ${quote(cidr)}, which is not a CIDR.`, fix);
  } else if (formatCidr(range) !== cidr) {
    const fix = `Write ${formatCidr(range)} for the range, or ${cidr.replace(/\d+$/, '32')} for the one address.`;
    yield error(locate(key), `${key} is ${quote(cidr)}, which has host bits set.`, fix);
  }
}

function* accessRules({ values: { network }, locate }: Site): Generator<Problem> {
  const needed = network.apiAccess === 'bastion' ? 'bastionCidrs' : 'controlPlaneCidrs';
  if (network[needed].length === 0) {
    const message = `network.${needed} is empty, and network.apiAccess is ${network.apiAccess}.`;
    yield error(locate(`network.${needed}`), message, 'Nobody could reach Kubernetes. List your office or VPN ranges.');
  }
  for (const name of ['bastionCidrs', 'controlPlaneCidrs'] as const) {
    if (!coversEverything(network[name])) continue;
    const message = `network.${name} lets in the whole internet (0.0.0.0/0).`;
    yield error(locate(`network.${name}`), message, 'List only your office or VPN ranges.');
  }
  if (network.bastionCidrs.length > MAX_BASTION_CIDRS) {
    const message = `network.bastionCidrs has ${network.bastionCidrs.length} ranges, and OCI takes ${MAX_BASTION_CIDRS}.`;
    yield error(locate('network.bastionCidrs'), message, 'Merge or remove some.');
  }

  const at = locate('network.publicLbCidrs');
  if (network.publicLbCidrs.length === 0) {
    yield error(at, 'network.publicLbCidrs is empty.', 'List the ranges of your users and log shippers.');
  } else if (coversEverything(network.publicLbCidrs)) {
    yield warning(at, 'network.publicLbCidrs opens LogScale to the whole internet.', 'Narrow it if you can.');
  } else if (network.publicLbCidrs.length > MAX_BALANCER_CIDRS) {
    const message = `network.publicLbCidrs has ${network.publicLbCidrs.length} ranges, and the rules of one security group hold ${MAX_BALANCER_CIDRS}.`;
    yield warning(at, message, 'Merge some, or have Oracle raise the limit before you apply.');
  }
  const { minMbps, maxMbps } = network.loadBalancer;
  if (minMbps > maxMbps) {
    const message = `network.loadBalancer.minMbps is ${minMbps}, above maxMbps, ${maxMbps}.`;
    yield error(locate('network.loadBalancer.minMbps'), message, 'Raise maxMbps.');
  }
}

function* layoutRules({ values: { network }, subnets, locate }: Site): Generator<Problem> {
  const vcn = parseCidr(network.vcnCidr);
  const services = parseCidr(network.servicesCidr);
  if (!vcn || !services) return;
  if (vcn.prefix < 16) {
    yield error(locate('network.vcnCidr'), `network.vcnCidr is ${network.vcnCidr}.`, 'OCI takes a /16 at the widest.');
  }
  if (overlap(vcn, services)) {
    const message = `network.servicesCidr (${network.servicesCidr}) overlaps network.vcnCidr (${network.vcnCidr}).`;
    yield error(locate('network.servicesCidr'), message, 'Move one of them.');
  }
  const placed = Object.entries(subnets).flatMap(([name, cidr]) => {
    const range = parseCidr(cidr);
    return range ? [{ key: `network.subnets.${name}`, given: name in network.subnets, cidr, range }] : [];
  });
  for (const [index, { key, given, cidr, range }] of placed.entries()) {
    if (!contains(vcn, range)) {
      const message = `${key} (${cidr}) is outside network.vcnCidr (${network.vcnCidr}).`;
      yield error(
        locate(given ? key : 'network.vcnCidr'),
        message,
        'Set it to a range inside, or use a /16 for the VCN.',
      );
    }
    if (range.prefix > 30) yield error(locate(key), `${key} is ${cidr}.`, 'OCI takes a /30 at the narrowest.');
    for (const other of placed.slice(0, index).filter((earlier) => overlap(earlier.range, range))) {
      yield error(
        locate(given ? key : other.key),
        `${key} (${cidr}) overlaps ${other.key} (${other.cidr}).`,
        'Move one of them.',
      );
    }
  }
}
