/**
 * A value that only the cloud can work out, such as `t.ref('stage')`. It fits wherever a value does, but not in
 * a JavaScript string: use `t.str` for that.
 *
 * @example
 * const arnOf = (t: Builder, name: string): Expression => t.attr(name, 'arn');
 */
export interface Expression {
  [Symbol.toPrimitive](): never;
}

/**
 * An expression that has members, as Azure's do.
 *
 * @example
 * t.outputs.size.value = t.ref('settings').disks[0].size;
 */
export interface MemberExpression extends Expression {
  readonly [member: string]: Loose;
}

/** What `t.raw('text')` gives: a name that is not recased. As a value it is just the text. */
export interface RawName {
  readonly text: string;
  toString(): string;
}

/** Anything at all. No other type can be both assigned to and read through, to any depth, under every compiler flag. */
// biome-ignore lint/suspicious/noExplicitAny: this is the loose edge of the builder
export type Loose = any;

/** `Yes` if `T` is `Loose`, which would otherwise take both branches of a conditional type. */
export type IfLoose<T, Yes, No> = 0 extends 1 & T ? Yes : No;

/**
 * `Table[Key]`, or `Otherwise`. `Key extends keyof Table` would do the same, but while `Key` is generic the compiler would work out
 * the union of all of the table's entries, which for the catalog takes seconds.
 */
export type Lookup<Table, Key extends string, Otherwise> = string extends Key
  ? Otherwise
  : Key extends unknown
    ? Table extends Readonly<Record<Key, infer Entry>>
      ? Entry
      : Otherwise
    : never;

/** A logical name, before the casing rule. */
export type Name = string | number | RawName;
