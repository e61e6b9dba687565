// A person's view of the pair: the project's values, and their own credentials.
import { NAMESPACES } from '../model/names.js';
import { failoverSettings } from '../model/failover.js';
import type { FailoverSettings } from '../model/failover-settings.js';
import { InputError } from '../model/problem.js';
import { isBuilt, type Pair, type Site } from '../model/site.js';
import { connectionTo, hasStuckLogin, loadKubeconfigs } from './clients/kubeconfig.js';
import { inNamespace, type Connection } from './clients/kubernetes.js';
import { defaultOciConfig, loadOciKey } from './clients/oci-config.js';
import type { Cloud } from './clients/oci.js';
import { DEFAULT_PROBE, type ProbeOptions } from './clients/probe.js';
import type { SigningKey } from './clients/signer.js';

export interface SessionOptions {
  readonly kubeconfig: string | undefined;
  /** By site. */
  readonly contexts: ReadonlyMap<string, string>;
  readonly ociConfig: string | undefined;
  readonly profile: string | undefined;
  readonly ociEndpoint: string | undefined;
  /** By site: `host:port` in place of its public address. */
  readonly connectTo: ReadonlyMap<string, string>;
}

export interface Session {
  readonly pair: Pair;
  readonly cloud: Cloud;
  readonly probing: ProbeOptions;
  /** Rejects unless the context reaches a cluster that is this site. */
  connect(site: Site): Promise<Connection>;
  close(): void;
}

export function openSession(pair: Pair, options: SessionOptions): Session {
  const configs = loadKubeconfigs(options.kubeconfig);
  const profile = options.profile ?? process.env.OCI_CLI_PROFILE ?? 'DEFAULT';
  const load = (): SigningKey => loadOciKey(options.ociConfig ?? defaultOciConfig(), profile);
  // What was named outright must be right. The default file matters only once something needs OCI.
  let key = (options.ociConfig ?? options.profile) === undefined ? undefined : load();
  const credentials = (): Promise<SigningKey> =>
    new Promise<SigningKey>((resolve) => resolve((key ??= load()))).catch((thrown: unknown) => {
      throw thrown instanceof InputError ? new Error(thrown.message.replace(/\n\s*/g, ' ').replace(/\.$/, '')) : thrown;
    });
  const reroute = pair.sites.filter(isBuilt).flatMap(({ name, infra }): [string, string][] => {
    const target = options.connectTo.get(name);
    return target ? [[infra.loadBalancerIp, target]] : [];
  });

  async function connect(site: Site): Promise<Connection> {
    const connection = connectionTo(configs, site, options.contexts.get(site.name));
    if (connection instanceof Error) throw connection;
    // An empty or wrong cluster looks just like a fenced one. This Service is there in every state.
    if (await inNamespace(connection, NAMESPACES.logscale).get('Service', site.names.uiService)) return connection;
    throw new Error(
      `${connection.server} has no Service ${site.names.uiService}, so it is not ${site.name}, or has never synced`,
    );
  }

  return {
    pair,
    cloud: { credentials, endpoint: options.ociEndpoint },
    probing: { ...DEFAULT_PROBE, reroute: new Map(reroute) },
    connect,
    // A login program that never ends would otherwise keep the command alive.
    close: () => void (hasStuckLogin() && setTimeout(() => process.exit(), 500).unref()),
  };
}

/** The settings that the working tree would give a site, for one whose cluster has none. */
export function plannedSettings(pair: Pair, site: Site): FailoverSettings {
  if (isBuilt(site)) return failoverSettings(site, pair);
  throw new Error(`env/${site.name}/infra.json has no outputs, so Terraform has not built ${site.name}`);
}
