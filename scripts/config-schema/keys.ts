// The parts of the schema that describe keys. `sfn` matches a key whatever its letter case and separators.
import { snakeCase } from 'change-case';
import { fold } from '../../src/support/names.js';
import type { JsonMap } from '../../src/support/values.js';

export interface Key {
  /** In camelCase. An editor offers it in snake_case. */
  readonly name: string;
  /** Other names that are accepted, and not offered. */
  readonly aliases?: readonly string[];
  readonly description?: string;
  readonly value: JsonMap;
}

/** A regular expression for these names in any spelling. JSON Schema has no flag that ignores case. */
export function anySpelling(names: readonly string[]): string {
  const letters = (name: string): string =>
    [...fold(name)].map((each) => `[${each}${each.toUpperCase()}]`).join('[-_ ]*');
  return `(?:${[...new Set(names.map(letters))].join('|')})`;
}

/** A map that has only these keys, and any that match one of the `others` patterns. */
export function mapWith(keys: readonly Key[], others: Readonly<Record<string, JsonMap>> = {}): JsonMap {
  const offered = keys.map(({ name, description, value }) => [
    snakeCase(name),
    // In draft 7, a `$ref` hides its siblings, so it cannot stand beside the description.
    { ...(description && { description }), ...(value.$ref ? { allOf: [value] } : value) },
  ]);
  const accepted = keys.map(({ name, aliases = [], value }) => [
    `^(?!${snakeCase(name)}$)${anySpelling([name, ...aliases])}$`,
    value,
  ]);
  return {
    type: ['object', 'null'],
    properties: Object.fromEntries(offered),
    patternProperties: { ...Object.fromEntries(accepted), ...others },
    additionalProperties: false,
  };
}

export function ref(definition: string): JsonMap {
  return { $ref: `#/definitions/${definition}` };
}

/** A map from names of the user's choice to values of one kind. */
export function mapOf(value: JsonMap): JsonMap {
  return { type: ['object', 'null'], additionalProperties: value };
}
