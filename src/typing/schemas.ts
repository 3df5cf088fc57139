// The resource types of the user's schemas. These tables are empty until the file of `sfn catalog --types` adds to them.
// biome-ignore-all lint/suspicious/noEmptyInterface: they are there to be merged into

import type { FoldedName } from '../dsl/types/spellings.js';
import type { Lookup, Loose } from '../dsl/types/values.js';

/** The config and the node of each type that `sfn catalog --types` has declared. */
export interface SchemaTypes {}

/** The type behind each built-in dynamic that `sfn catalog --types` has declared. */
export interface SchemaDynamics {}

/** The starts of the type names that `sfn catalog --types` has declared in full. */
export interface SchemaPrefixes {}

/** No config satisfies it, and the compiler's message shows the key. */
interface Misspelt<Type extends string> {
  config: Record<`the schema has no type ${Type}`, never>;
  result: Loose;
}

/** The config and result of a declared type, or `Otherwise`. */
export type FromSchema<Type extends string, Otherwise> = Lookup<
  SchemaTypes,
  Type,
  Type extends `${keyof SchemaPrefixes & string}${string}` ? Misspelt<Type> : Otherwise
>;

/** The same by the name of its built-in dynamic. */
export type DynamicFromSchema<Name extends string, Otherwise> =
  Lookup<SchemaDynamics, FoldedName<Name>, undefined> extends infer Type extends string
    ? FromSchema<Type, Otherwise>
    : Otherwise;
