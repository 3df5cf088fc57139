import { isIPv4, isIPv6 } from 'node:net';

/** A range of IP addresses, as a CIDR block gives it. */
export interface Block {
  readonly first: bigint;
  /** The length of its prefix. */
  readonly length: number;
  /** The bits of an address: 32 or 128. */
  readonly width: number;
}

/** Undefined if the text is no CIDR block. */
export function parseBlock(text: string): Block | undefined {
  const [, address = '', prefix] = /^([^/%]+)\/(\d+)$/.exec(text) ?? [];
  const width = isIPv4(address) ? 32 : isIPv6(address) ? 128 : 0;
  const length = Number(prefix);
  if (width === 0 || length > width) return undefined;
  const digits =
    width === 32
      ? address.split('.').map((part) => Number(part).toString(16).padStart(2, '0'))
      : groupsOf(address).map((group) => group.padStart(4, '0'));
  const free = BigInt(width - length);
  return { first: (BigInt(`0x${digits.join('')}`) >> free) << free, length, width };
}

export function formatAddress(address: bigint, width: number): string {
  const digits = address.toString(16).padStart(width / 4, '0');
  return width === 32 ? Buffer.from(digits, 'hex').join('.') : shortened(digits.match(/.{4}/g)?.join(':') ?? '');
}

/** A URL's host is the standard short form of an address, with no dotted part. */
function shortened(address: string): string {
  return new URL(`http://[${address}]`).hostname.slice(1, -1);
}

function groupsOf(address: string): string[] {
  const groups = shortened(address).split(':');
  const missing = 8 - groups.filter(Boolean).length;
  return groups.flatMap((group, index) => group || (index === groups.indexOf('') ? Array(missing).fill('0') : []));
}
