// A loopback server that records what it is asked, and can be told to misbehave.
import {
  createServer as plainServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http';
import { createServer as tlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Call {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
  servername?: string;
  status?: number;
  at: number;
}

export interface Answer {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/** A status to refuse with; no reply; a dropped connection; or the work done and then the reply dropped. */
export type Fault = number | 'hang' | 'drop' | 'lose-reply';

export async function serve(handle: (call: Call) => Answer, tls?: { cert: string; key: string }) {
  const calls: Call[] = [];
  let faults: { pattern: RegExp; fault: Fault | (() => void); times: number }[] = [];

  async function listener(request: IncomingMessage, response: ServerResponse) {
    let body = '';
    try {
      for await (const chunk of request) body += chunk;
    } catch {
      return;
    }
    const { method = '', headers, socket } = request;
    const url = new URL(request.url!, 'http://127.0.0.1');
    const call: Call = { method, url, headers, body, servername: (socket as any).servername, at: Date.now() };
    calls.push(call);
    const { fault } = faults.find((rule) => rule.pattern.test(`${method} ${url.pathname}`) && rule.times-- > 0) ?? {};
    if (typeof fault === 'function') fault();
    if (fault === 'hang') return;
    if (fault === 'drop') return void socket.destroy();
    const answer: Answer = typeof fault === 'number' ? { status: fault, body: { message: 'Injected' } } : handle(call);
    call.status = answer.status;
    if (fault === 'lose-reply') return void socket.destroy();
    response.writeHead(answer.status, { 'content-type': 'application/json', ...answer.headers });
    response.end(JSON.stringify(answer.body));
  }

  const server = tls ? tlsServer(tls, listener) : plainServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  return {
    port,
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    calls,
    /** The calls whose "METHOD /path" matches. */
    asked: (pattern: RegExp) => calls.filter(({ method, url }) => pattern.test(`${method} ${url.pathname}`)),
    /** A function is run just before the request is handled. */
    inject: (pattern: RegExp, fault: Fault | (() => void), times = Infinity) =>
      void faults.push({ pattern, fault, times }),
    heal: () => void (faults = []),
    stop: () => new Promise<void>((resolve) => (server.close(() => resolve()), server.closeAllConnections())),
  };
}

export async function until(what: string, holds: () => unknown, timeoutMs = 30_000) {
  for (const deadline = Date.now() + timeoutMs; !(await holds()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`Timed out waiting until ${what}.`);
  }
}
