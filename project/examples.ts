import { contains, parseCidr } from '../model/cidr.js';
import { siteInfraFile } from '../model/env-files.js';
import { valueAt } from '../model/json.js';
import { warning, type Problem } from '../model/problem.js';
import type { Pair } from '../model/site.js';

const DOCUMENTATION_RANGES = ['192.0.2.0/24', '198.51.100.0/24', '203.0.113.0/24'].flatMap(
  (cidr) => parseCidr(cidr) ?? [],
);

const KEYS = [
  'git.repoUrl',
  'oci.tenancyId',
  'oci.compartmentId',
  'dns.zone',
  'publicFqdn',
  'certificates.email',
  'network.publicLbCidrs',
  'network.bastionCidrs',
  'network.controlPlaneCidrs',
];

function isExample(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(isExample);
  if (typeof value !== 'string') return false;
  const range = parseCidr(value);
  if (range) return DOCUMENTATION_RANGES.some((reserved) => contains(reserved, range));
  return /(^|[.@/])example\.(com|org|net)($|[/:])|github\.com\/example\/|^ocid1\..*\.example\w*$/.test(value);
}

/** One warning for each file that still holds the example's names, addresses or OCIDs. */
export function exampleWarnings({ sites }: Pair): Problem[] {
  const keysByFile = new Map<string, Set<string>>();
  for (const { values, locate } of sites) {
    for (const key of KEYS.filter((candidate) => isExample(valueAt(values, candidate)))) {
      const { file } = locate(key);
      keysByFile.set(file, (keysByFile.get(file) ?? new Set<string>()).add(key));
    }
  }
  return [
    ...[...keysByFile].map(([file, keys]) =>
      warning({ file }, `Example values are still in use: ${[...keys].join(', ')}.`, 'Replace them with your own.'),
    ),
    ...sites
      .filter((site) => isExample(site.infra?.clusterId))
      .map(({ name }) =>
        warning(
          { file: siteInfraFile(name) },
          'These are the example outputs.',
          'Replace them with those of infra/site.',
        ),
      ),
  ];
}
