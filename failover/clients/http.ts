// The one way out to the network. Every request has a deadline, and only reads are repeated.
import { request as plainRequest, type IncomingHttpHeaders } from 'node:http';
import { request as tlsRequest, type RequestOptions } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { jsonOf, textAt } from '../../model/json.js';
import { Conflict } from '../engine/ports.js';

const DEADLINE_MS = 4000;
const READ_ATTEMPTS = 3;
/** No new attempt begins after this, so a dead server costs one deadline. */
const RETRY_WINDOW_MS = 3000;
const BACKOFF_MS = 150;
const MAX_REPLY_BYTES = 16 * 1024 * 1024;

export interface Request {
  readonly method: string;
  readonly url: URL;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** TLS settings, and whatever a kubeconfig adds. */
  readonly options?: RequestOptions;
  readonly deadlineMs?: number;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Resolves with any status. The deadline covers the name lookup, the connection and the whole body. */
export function send({ method, url, headers, body, options, deadlineMs = DEADLINE_MS }: Request): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const open = url.protocol === 'http:' ? plainRequest : tlsRequest;
    const outgoing = open(url, { ...options, method, headers: { ...options?.headers, ...headers } });
    const timer = setTimeout(() => fail(new Error(`no answer within ${deadlineMs / 1000} s`)), deadlineMs);
    function fail(cause: NodeJS.ErrnoException): void {
      clearTimeout(timer);
      reject(new Error(`${url.host}: ${cause.message || cause.code}`, { cause }));
      outgoing.destroy();
    }
    outgoing.on('error', fail).on('response', (incoming) => {
      const chunks: Buffer[] = [];
      let size = 0;
      incoming.on('error', fail).on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        if ((size += chunk.length) > MAX_REPLY_BYTES) fail(new Error('the reply is too large'));
      });
      incoming.on('end', () => {
        clearTimeout(timer);
        resolve({
          status: incoming.statusCode ?? 0,
          headers: incoming.headers,
          text: Buffer.concat(chunks).toString(),
        });
      });
    });
    outgoing.end(body);
  });
}

/** Throws on any status but success. */
export async function call(request: Request): Promise<Reply> {
  const reply = await send(request);
  if (reply.status >= 200 && reply.status < 300) return reply;
  const said = textAt(jsonOf(reply.text), 'message')?.replace(/\s+/g, ' ').replace(/\.$/, '').slice(0, 300);
  const message = `${request.method} ${request.url.pathname} gave ${reply.status}${said ? ` (${said})` : ''}`;
  throw reply.status === 409 || reply.status === 412 ? new Conflict(message) : new HttpError(reply.status, message);
}

/** Repeats after a lost connection, 429 or 5xx. The request is built afresh, so that its signature is. */
export async function read(build: () => Promise<Request>): Promise<Reply> {
  let began: number | undefined;
  for (let attempt = 1; ; attempt++) {
    const request = await build();
    began ??= performance.now();
    try {
      return await call(request);
    } catch (thrown) {
      const lasting = thrown instanceof HttpError && thrown.status !== 429 && thrown.status < 500;
      if (lasting || attempt === READ_ATTEMPTS || performance.now() - began > RETRY_WINDOW_MS) throw thrown;
      await sleep(BACKOFF_MS * attempt * (1 + Math.random()));
    }
  }
}

export function isMissing(thrown: unknown): boolean {
  return thrown instanceof HttpError && thrown.status === 404;
}
