import { formatAddress, parseBlock } from '../../../../support/address-ranges.js';
import { EvaluationError } from './values.js';

/** The first `count` blocks with `hostBits` bits each inside a block, as `Fn::Cidr` gives them. */
export function cidr(text: string, count: number, hostBits: number): string[] {
  const block = parseBlock(text);
  if (!block) throw new EvaluationError(`Fn::Cidr: '${text}' is not a CIDR block`);
  const { first, length, width } = block;
  if (count < 1 || count > 256) throw new EvaluationError(`Fn::Cidr: the count must be from 1 to 256, not ${count}`);
  if (count > 2 ** (width - length - hostBits)) {
    throw new EvaluationError(`Fn::Cidr: ${text} has no room for ${count} blocks of size /${width - hostBits}`);
  }
  return Array.from({ length: count }, (_, index) => {
    const start = first + (BigInt(index) << BigInt(hostBits));
    return `${formatAddress(start, width)}/${width - hostBits}`;
  });
}
