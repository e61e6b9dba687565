// One site's /api/v1/status, as seen through its balancer.
import { certificateFor } from './certificate.js';
import { serve } from './server.js';

/** `down` is nginx with no LogScale behind it; `gone` drops each connection; `silent` never answers. */
export type PeerMode = 'up' | 'down' | 'gone' | 'silent';

/** `address` is the site's reserved address, for which this server stands in. */
export async function startPeer({ address = '192.0.2.10', fqdn = 'logscale-dr.example.com' } = {}) {
  const tls = certificateFor(fqdn);
  const server = await serve(({ url, headers, servername }) => {
    const routed = headers.host === fqdn && servername === fqdn && url.pathname === '/api/v1/status';
    return routed ? { status: 200, body: { status: 'OK', version: 'stand-in' } } : { status: 404 };
  }, tls);
  return {
    ...server,
    address,
    ca: tls.cert,
    set(mode: PeerMode) {
      server.heal();
      if (mode !== 'up') server.inject(/./, ({ down: 503, gone: 'drop', silent: 'hang' } as const)[mode]);
    },
  };
}

export type Peer = Awaited<ReturnType<typeof startPeer>>;
