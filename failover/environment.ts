// What the function and the watcher read from their environment. The rest is in the settings ConfigMap.
import type { ProbeOptions } from './clients/probe.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Throws one error that names every variable that is missing. */
export function required<const Name extends string>(env: Environment, names: readonly Name[]): (name: Name) => string {
  const missing = names.filter((name) => !env[name]);
  if (missing.length > 0) throw new Error(`These environment variables are not set: ${missing.join(', ')}.`);
  return (name) => env[name] ?? '';
}

export function portFrom(env: Environment, name: string, fallback: number): number {
  const text = env[name] ?? String(fallback);
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new Error(`${name} is ${JSON.stringify(text)}, but must be a port number.`);
}

export const fromBase64 = (text: string): string => Buffer.from(text, 'base64').toString();

export function probeOptionsFrom(env: Environment): ProbeOptions {
  const { LOGSCALE_DR_PEER_CA: ca, LOGSCALE_DR_CONNECT_TO: routes } = env;
  return {
    port: portFrom(env, 'LOGSCALE_DR_PEER_PORT', 443),
    ca: ca ? fromBase64(ca) : undefined,
    reroute: new Map((routes ? routes.split(',') : []).map(parseRoute)),
  };
}

function parseRoute(route: string): [string, string] {
  const [, address, target] = /^([\d.]+)=([\w.-]+:\d+)$/.exec(route.trim()) ?? [];
  if (address && target) return [address, target];
  throw new Error(`LOGSCALE_DR_CONNECT_TO has ${JSON.stringify(route)}, but each entry must be ADDRESS=HOST:PORT.`);
}
