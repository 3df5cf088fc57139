import type { CompileParameter } from '../dsl/definitions/compile-parameter.js';
import type { IfLoose, Loose } from '../dsl/types/values.js';

export type Declarations = Readonly<Record<string, CompileParameter>>;

interface ValueTypes {
  string: string;
  number: number;
  boolean: boolean;
  complex: Loose;
}

/** With no `type`, a declaration is of text, unless it may be adding to one from another template. */
type KindOf<Declared, Untyped> = Declared extends { readonly type: infer Type extends keyof ValueTypes }
  ? ValueTypes[Type]
  : Untyped;

type OneValue<Declared, Untyped> = Declared extends {
  readonly allowedValues: readonly (infer Allowed extends KindOf<Declared, Untyped>)[];
}
  ? Allowed
  : KindOf<Declared, Untyped>;

type ValueOf<Declared, Untyped> = Declared extends { readonly multiple: true }
  ? OneValue<Declared, Untyped>[]
  : OneValue<Declared, Untyped>;

/** What `t.state` gives for each name. A template that is `Open` builds on another, whose names it cannot see. */
export type StateOf<Declared, Open extends boolean> = Open extends true
  ? { -readonly [Key in keyof Declared]: ValueOf<Declared[Key], Loose> } & Record<string, Loose>
  : { -readonly [Key in keyof Declared]: ValueOf<Declared[Key], string> };

/** A list may also be given as on the command line. */
type Given<Value> = IfLoose<
  Value,
  unknown,
  [Value] extends [readonly (infer Item)[]] ? readonly Item[] | string : Value
>;

/** The values that a parent may give to a template. */
export type StateInput<State> = IfLoose<
  State,
  object,
  { readonly [Key in keyof State]?: Given<State[Key]> | undefined }
>;

/** Refuses an unknown key, or a default of the wrong kind, which the inferred type of a declaration would let by. */
export type Checked<Declared, Open extends boolean> = {
  readonly [Name in keyof Declared]: {
    readonly [Key in keyof Declared[Name]]: Key extends 'default'
      ? Given<ValueOf<Declared[Name], Open extends true ? Loose : string>> | undefined
      : Key extends keyof CompileParameter
        ? unknown
        : never;
  };
};
