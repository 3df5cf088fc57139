// The types that the generated declarations are made of.
import type { Expression, RawName } from '../../../../dsl/types/values.js';

type OneOf<Key extends string> = Key extends unknown ? { readonly [Only in Key]: unknown } : never;

/** The functions that may give a structure. One interface, where a union would crowd the compiler's messages. */
export interface HandWritten {
  readonly Ref?: unknown;
  readonly 'Fn::If'?: unknown;
  readonly 'Fn::Transform'?: unknown;
  readonly 'Fn::FindInMap'?: unknown;
  readonly 'Fn::Select'?: unknown;
  readonly 'Fn::GetAtt'?: unknown;
}

/** What may stand for a structure. `undefined` means absent. */
export type ComputedStruct = Expression | HandWritten | undefined;

type Computed = Expression | OneOf<keyof HandWritten> | undefined;

type ComputedList = Computed | OneOf<`Fn::${'Split' | 'GetAZs' | 'Cidr' | 'ImportValue'}`>;

type ComputedScalar =
  Computed | OneOf<`Fn::${'Join' | 'Sub' | 'Base64' | 'ImportValue' | 'ToJsonString' | 'Length' | 'GetStackOutput'}`>;

type DynamicReference = `${string}{{resolve:${string}}}${string}`;

/** Text, a number, or an expression. */
export type TextValue = string | number | RawName | ComputedScalar;

/** A number, text that spells one, or an expression. */
export type NumberValue = number | `${number}` | DynamicReference | ComputedScalar;

/** A boolean, text that spells one, or an expression. */
export type BooleanValue = boolean | `${boolean}` | Capitalize<`${boolean}`> | DynamicReference | ComputedScalar;

/** A list of items, or an expression that gives one. */
export type ListValue<Item> = readonly Item[] | ComputedList;

/** A map whose keys stay as typed, or an expression that gives one. */
export type MapValue<Value> = { readonly [key: string]: Value } | Computed;

export type { Snake } from '../../../../dsl/types/spellings.js';
