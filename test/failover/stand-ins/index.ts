// Loopback stand-ins for what a failover talks to, and ways to run our own programs against them.
import type { Oci } from './oci.js';
import type { Peer } from './peer.js';

export { certificateFor } from './certificate.js';
export { FUNCTION_ENV, startFunction, startWatcher } from './image.js';
export { startOci, type Oci } from './oci.js';
export { startPeer, type Peer } from './peer.js';
export { until } from './server.js';

/** Options for `status` and `failover`. Give every site a stand-in, or its real address would be asked. */
export function liveFlags(kubeconfig: string, oci: Oci, sites: Record<string, { context: string; peer: Peer }>) {
  return [
    `--kubeconfig=${kubeconfig}`,
    `--oci-config=${oci.configFile}`,
    '--profile=DEFAULT',
    `--oci-endpoint=${oci.url}`,
    ...Object.entries(sites).flatMap(([site, { context, peer }]) => [
      `--context=${site}=${context}`,
      `--connect-to=${site}=127.0.0.1:${peer.port}`,
    ]),
  ];
}
