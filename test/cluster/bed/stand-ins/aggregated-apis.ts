import { once } from 'node:events';
import { createServer, type Server } from 'node:https';
import type { Api } from '../api.js';
import { each, type Pass } from '../loop.js';
import type { KubeObject } from '../objects.js';
import type { Authority } from '../pki.js';

/**
 * Answers discovery at the Service behind each APIService, as the DNS-01 webhook would. The API server itself then
 * decides whether it is Available, which takes a Service with the right port and a ready pod.
 */
export class AggregatedApis {
  private readonly servers = new Map<string, Server>();

  constructor(
    private readonly api: Api,
    private readonly authority: Authority,
  ) {}

  readonly pass: Pass = async () => {
    const remote = (await this.api.list('APIService')).filter(({ spec }) => spec.service);
    await each(remote, (apiService) => this.serve(apiService));
  };

  close(): void {
    for (const server of this.servers.values()) server.close().closeAllConnections();
  }

  private async serve({ spec }: KubeObject): Promise<void> {
    const { name, namespace, port } = spec.service;
    const address = (await this.api.get('Service', name, namespace))?.spec.clusterIP;
    if (!address || this.servers.has(address)) return;

    const groupVersion = `${spec.group}/${spec.version}`;
    const resources = [{ name: 'challenges', singularName: '', kind: 'ChallengePayload', verbs: ['create'] }];
    const { cert, key } = await this.authority.issue([`${name}.${namespace}.svc`]);
    const server = createServer({ cert, key }, (request, response) => {
      if (request.url?.split('?')[0] !== `/apis/${groupVersion}`) return void response.writeHead(404).end();
      response.writeHead(200, { 'content-type': 'application/json' });
      response.end(JSON.stringify({ apiVersion: 'v1', kind: 'APIResourceList', groupVersion, resources }));
    });
    await once(server.listen(port, address), 'listening');
    this.servers.set(address, server);
  }
}
