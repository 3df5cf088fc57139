import { SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { isMap } from '../../support/values.js';

/** A short description of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value.length > 60 ? `${value.slice(0, 60)}…` : value}'`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Refuses options that are not an object, or have a key that would be ignored. */
export function checkOptions(what: string, options: unknown, known: readonly string[]): void {
  if (!isMap(options)) throw new SparkleError(`${what} takes an object of options, not ${show(options)}`);
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) {
    throw new SparkleError({ message: `${what} has no option '${stray}'`, hint: suggest(stray, known) });
  }
}

/** Refuses a value that is given and is not one of the choices. */
export function checkChoice(what: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new SparkleError({
    message: `${what} cannot be ${show(value)}`,
    hint: `use ${choices.map(show).join(' or ')}`,
  });
}
