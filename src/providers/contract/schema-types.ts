/** A resource type that one of the user's schemas describes, as `sfn catalog --types` declares it. */
export interface SchemaType {
  readonly type: string;
  readonly properties: SchemaProperties;
  /** Every structure that the properties reach. */
  readonly structs: Readonly<Record<string, SchemaProperties>>;
  readonly attributes: readonly string[];
  /** The names of its built-in dynamic. */
  readonly dynamics: readonly string[];
  /** The other keys of a resource, where these and its properties may each be written in the other's place. */
  readonly metaArguments?: readonly string[];
  /** The schema has every type whose name starts with this, so any other such name is a mistake. */
  readonly prefix?: string;
}

export type SchemaProperties = Readonly<Record<string, { readonly kind: SchemaKind; readonly required?: boolean }>>;

/** `json` and `policy` are free-form. A `struct` is a key of the type's `structs`. */
export type SchemaKind =
  | 'string'
  | 'number'
  | 'boolean'
  | 'json'
  | 'policy'
  | { readonly list: SchemaKind }
  | { readonly map: SchemaKind }
  | { readonly struct: string }
  | { readonly union: readonly SchemaKind[] };
