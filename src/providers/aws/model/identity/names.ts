import { hex } from './made-up.js';

/** Capitals and digits, as in the names that CloudFormation makes up. */
export function letters(seed: string, length: number): string {
  return BigInt(`0x${hex(seed)}`)
    .toString(36)
    .toUpperCase()
    .slice(-length);
}

export function uuid(seed: string): string {
  return hex(seed).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-a$4-$5');
}

/** `stack-Resource-SUFFIX`, with the first two parts cut to fit. */
export function generatedName(stackName: string, id: string, seed: string, limit: number): string {
  const suffix = letters(seed, 12);
  const room = limit - suffix.length - 2;
  const stack = stackName.slice(0, Math.max(Math.ceil(room / 2), room - id.length)).replace(/-+$/, '');
  return `${stack}-${id.slice(0, room - stack.length)}-${suffix}`;
}
