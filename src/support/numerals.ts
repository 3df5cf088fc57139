import { isMap, mapValues } from './values.js';

/**
 * A bare number in a file that JavaScript would write back differently, such as `8.10`, `8.0` or `1e3`.
 * As an engine's version, `8.10` is not `8.1`, so whoever knows that text is wanted takes its `text`.
 */
export class Numeral {
  constructor(
    /** As it was typed. */
    readonly text: string,
    /** What it is anywhere else: a number in JSON, and the text in YAML or if no number can hold it. */
    readonly value: number | string,
  ) {}

  toString(): string {
    return this.text;
  }

  valueOf(): number | string {
    return this.value;
  }

  toJSON(): number | string {
    return this.value;
  }
}

/** A numeral as its text, and any other value as it is. */
export function asTyped(value: unknown): unknown {
  return value instanceof Numeral ? value.text : value;
}

/** Plain data. Where text is wanted, a single value and the items of a list are as typed. Maps keep their numbers. */
export function withoutNumerals(value: unknown, wantsText: boolean): unknown {
  if (value instanceof Numeral) return wantsText ? value.text : value.value;
  if (Array.isArray(value)) return value.map((item) => withoutNumerals(item, wantsText && !Array.isArray(item)));
  return isMap(value) ? mapValues(value, (item) => withoutNumerals(item, false)) : value;
}
