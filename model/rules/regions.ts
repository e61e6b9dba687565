import { distance } from 'fastest-levenshtein';
import { textAt } from '../json.js';
import { error, quote, warning, type Problem } from '../problem.js';
import type { Site } from '../site.js';
import { nearest } from '../spelling.js';
import { VERSIONS } from '../versions.js';

const COMMERCIAL_REGIONS = `
  af-casablanca-1 af-johannesburg-1 ap-batam-1 ap-chuncheon-1 ap-hyderabad-1 ap-kulai-2 ap-melbourne-1 ap-mumbai-1
  ap-osaka-1 ap-seoul-1 ap-singapore-1 ap-singapore-2 ap-sydney-1 ap-tokyo-1 ca-montreal-1 ca-toronto-1 eu-amsterdam-1
  eu-frankfurt-1 eu-madrid-1 eu-madrid-3 eu-marseille-1 eu-milan-1 eu-paris-1 eu-stockholm-1 eu-turin-1 eu-zurich-1
  il-jerusalem-1 me-abudhabi-1 me-dubai-1 me-jeddah-1 me-riyadh-1 mx-monterrey-1 mx-queretaro-1 sa-bogota-1
  sa-santiago-1 sa-saopaulo-1 sa-valparaiso-1 sa-vinhedo-1 uk-cardiff-1 uk-london-1 us-ashburn-1 us-chicago-1
  us-phoenix-1 us-sanjose-1`
  .trim()
  .split(/\s+/);

const withoutNumber = (region: string): string => region.replace(/-\d$/, '');
const minor = (version: string): string => version.replace(/^v|\.\d+$/g, '');

/** Where the site runs: its regions and its Kubernetes version. */
export function* regionRules({ values, locate }: Site): Generator<Problem> {
  for (const key of ['region', 'oci.homeRegion', 'recoverFrom.region', 'failover.dnsRegion']) {
    const region = textAt(values, key);
    if (!region || COMMERCIAL_REGIONS.includes(region)) continue;
    const message = `${key} is ${quote(region)}, which is not a commercial region that this release knows.`;
    const meant = nearest(region, COMMERCIAL_REGIONS);
    // Oracle opens regions, so only a near miss of a known city is certainly wrong.
    const misspelt = meant && withoutNumber(meant) !== withoutNumber(region) && distance(meant, region) <= 2;
    yield misspelt
      ? error(locate(key), message, `Did you mean ${meant}?`)
      : warning(locate(key), message, 'Check the spelling. Outside the commercial realm, set storage.endpoint too.');
  }

  const { version } = values.kubernetes;
  if (minor(version) !== minor(VERSIONS.kubernetes)) {
    const message = `kubernetes.version is ${version}, and not every pinned add-on supports it.`;
    yield warning(locate('kubernetes.version'), message, `They all support ${minor(VERSIONS.kubernetes)}.`);
  }
}
