// What status and failover share: how to reach the clusters and OCI.
import { openSession, type Session } from '../failover/session.js';
import { resolvePair } from '../model/pair.js';
import { warningsOrThrow } from '../model/problem.js';
import type { Pair } from '../model/site.js';
import { readEnv } from '../project/read.js';
import { UsageError } from './command.js';

export const LIVE_OPTIONS = {
  kubeconfig: { type: 'string' },
  context: { type: 'string', multiple: true },
  'oci-config': { type: 'string' },
  profile: { type: 'string' },
  'oci-endpoint': { type: 'string' },
  'connect-to': { type: 'string', multiple: true },
} as const;

export const LIVE_OPTIONS_HELP = `  --kubeconfig FILE            Default: $KUBECONFIG, or ~/.kube/config
  --context SITE=NAME          A site's context. Default: the one that logs in to its cluster's
                               OCID, or the one named after its clusterName or the site
  --oci-config FILE            Default: $OCI_CLI_CONFIG_FILE, or ~/.oci/config
  --profile NAME               Default: $OCI_CLI_PROFILE, or DEFAULT
  --oci-endpoint URL           Send every OCI request here instead
  --connect-to SITE=HOST:PORT  Ask a site's LogScale here instead of at its public address`;

interface LiveValues {
  readonly kubeconfig?: string;
  readonly context?: readonly string[];
  readonly 'oci-config'?: string;
  readonly profile?: string;
  readonly 'oci-endpoint'?: string;
  readonly 'connect-to'?: readonly string[];
}

export async function withSession(values: LiveValues, work: (session: Session) => Promise<number>): Promise<number> {
  const endpoint = values['oci-endpoint'];
  if (endpoint !== undefined && !(/^https?:\/\//.test(endpoint) && URL.canParse(endpoint))) {
    throw new UsageError(`--oci-endpoint must be an http or https URL, not '${endpoint}'.`);
  }
  // The rules are left to synth: one that is broken on a branch must not stand between a person and a failover.
  const { pair, problems } = resolvePair(readEnv(process.cwd()));
  warningsOrThrow(problems);
  const session = openSession(pair, {
    kubeconfig: values.kubeconfig,
    contexts: bySite(pair, '--context', 'NAME', /^.+$/, values.context),
    ociConfig: values['oci-config'],
    profile: values.profile,
    ociEndpoint: endpoint,
    connectTo: bySite(pair, '--connect-to', 'HOST:PORT', /^[\w.-]+:\d{1,5}$/, values['connect-to']),
  });
  try {
    return await work(session);
  } finally {
    session.close();
  }
}

function bySite(
  pair: Pair,
  option: string,
  shape: string,
  pattern: RegExp,
  given: readonly string[] = [],
): Map<string, string> {
  const names = pair.sites.map(({ name }) => name);
  return new Map(
    given.map((text) => {
      const [, site = '', value = ''] = /^(.*?)=(.*)$/.exec(text) ?? [];
      if (names.includes(site) && pattern.test(value)) return [site, value];
      throw new UsageError(`${option} must be SITE=${shape}, where SITE is ${names.join(' or ')}, not '${text}'.`);
    }),
  );
}
