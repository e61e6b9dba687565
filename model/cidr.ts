import { isIPv4 } from 'node:net';

export const ANYWHERE = '0.0.0.0/0';

/** An IPv4 range as integers; `end` is one past its last address. */
export interface Range {
  readonly start: number;
  readonly end: number;
  readonly prefix: number;
}

/** Clears any host bits, so compare `formatCidr` of the result with the text to find them. */
export function parseCidr(text: string): Range | undefined {
  const [, address = '', bits] = /^(.+)\/(\d|[12]\d|3[0-2])$/.exec(text) ?? [];
  if (!isIPv4(address)) return undefined;
  const size = 2 ** (32 - Number(bits));
  const value = address.split('.').reduce((sum, octet) => sum * 256 + Number(octet), 0);
  const start = value - (value % size);
  return { start, end: start + size, prefix: Number(bits) };
}

export function formatCidr({ start, prefix }: Pick<Range, 'start' | 'prefix'>): string {
  return `${[24, 16, 8, 0].map((shift) => (start >>> shift) & 255).join('.')}/${prefix}`;
}

export function overlap(a: Range, b: Range): boolean {
  return a.start < b.end && b.start < a.end;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** True for 0.0.0.0/0, and for ranges that only add up to it. */
export function coversEverything(cidrs: readonly string[]): boolean {
  const ranges = cidrs.flatMap((cidr) => parseCidr(cidr) ?? []).sort((a, b) => a.start - b.start);
  return (
    ranges.reduce((reached, { start, end }) => (start <= reached ? Math.max(reached, end) : reached), 0) === 2 ** 32
  );
}
