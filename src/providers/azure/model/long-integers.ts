// ARM's integers have 64 bits, and JavaScript's numbers hold only 53. A longer integer is therefore held as the ARM
// expression that is only its digits, `[9223372036854775807]`, and becomes a bare number again when it is written out.
import type { Json } from '../../../support/values.js';

const HELD = /^\[(-?\d{16,})\]$/;

/** An integer as a number if that is exact, and else in its held form. */
export function fromBigInt(value: bigint): Json {
  return Number.isSafeInteger(Number(value)) ? Number(value) : `[${value}]`;
}

/** The digits of a held integer. Undefined for any other value. */
export function digitsOf(value: unknown): string | undefined {
  return typeof value === 'string' ? HELD.exec(value)?.[1] : undefined;
}

/** Outside this provider, the value of a parameter or an output that is a long integer is the text of its digits. */
export function asPlainValue<T>(value: T): T | string {
  return digitsOf(value) ?? value;
}

/** The inverse of `asPlainValue`, for the value of an `int` parameter. */
export function asInteger(value: Json): Json {
  return typeof value === 'string' && /^-?\d+$/.test(value) ? fromBigInt(BigInt(value)) : value;
}

/** JSON or YAML text with each held integer written as a bare number. */
export function writeLongIntegers(text: string): string {
  return text.replace(/(?<!\\)"\[(-?\d{16,})\]"(?!:)/g, '$1');
}

/** JSON text with each long integer in its held form, so that parsing does not round it. */
export function holdLongIntegers(text: string): string {
  if (!/\d{16}/.test(text)) return text;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?[\d.]+(?:e[-+]?\d+)?/gi, (token) =>
    /^-?\d{16,}$/.test(token) ? JSON.stringify(fromBigInt(BigInt(token))) : token,
  );
}
