// What the generated declarations say of each resource type, in the form that the builder's signatures need.
import type { LooseNode } from '../../../../dsl/types/nodes.js';
import type { FoldedName, Without } from '../../../../dsl/types/spellings.js';
import type { Lookup, Loose } from '../../../../dsl/types/values.js';
import type { BuiltIns, ResourceTypes, Spelled, Spellings } from './generated/resources.js';
import type { CommonKey, OtherKeys, OuterKey } from './values.js';

export type { BuiltInName as AzureBuiltInName } from './generated/resources.js';

/** The name of an Azure resource type that is in the catalog, such as `'Microsoft.Storage/storageAccounts'`. */
export type AzureResourceType = keyof ResourceTypes;

type Part<Type extends string, Name extends string, Otherwise> = Lookup<
  Lookup<ResourceTypes, Type, unknown>,
  Name,
  Otherwise
>;

type Inner<Type extends string> = Part<Type, 'inner', unknown>;

/** A flat config's keys. One that the resource has both beside its properties and among them takes any value. */
type Flat<Outer, Properties> = Omit<Outer, keyof Properties | CommonKey> &
  Omit<Properties, keyof Outer | CommonKey> & {
    [Key in CommonKey | Exclude<OuterKey, keyof Outer | keyof Properties> | (keyof Outer & keyof Properties)]?: Loose;
  };

/**
 * The config of a built-in Azure dynamic, at the type's pinned API version. Each key is optional, since a later layer
 * may set it.
 *
 * @example
 * const locked: AzureConfig<'Microsoft.Storage/storageAccounts'> = { allowBlobPublicAccess: false };
 */
export type AzureConfig<Type extends string> = Spelled<Flat<Part<Type, 'outer', unknown>, Inner<Type>>> &
  (Part<Type, 'complete', false> extends true ? unknown : OtherKeys);

/**
 * The node of an Azure resource whose type is in the catalog. An editor completes its properties, but any key is
 * allowed, since the `apiVersion` may be changed through the node.
 *
 * @example
 * function lock(store: AzureResourceNode<'Microsoft.Storage/storageAccounts'>): void {
 *   store.properties.allowBlobPublicAccess = false;
 * }
 */
export interface AzureResourceNode<Type extends string> extends LooseNode {
  get properties(): { [Key in keyof Inner<Type>]?: Loose } & LooseNode;
  set properties(properties: unknown);
}

/** Whether a config's `apiVersion` is absent or is the one that the catalog describes. */
export type IsPinned<Type extends string, Version> = [Version] extends [Part<Type, 'version', never> | undefined]
  ? true
  : false;

/** The type behind the name of a built-in dynamic, whatever its case or separators, or else `undefined`. */
export type AzureBuiltInType<Name extends string> = Lookup<
  BuiltIns,
  WithoutVendor<FoldedName<Without<Without<Name, '.'>, '/'>>>,
  undefined
>;

type WithoutVendor<Name extends string> = Name extends `microsoft${infer Rest}` ? Rest : Name;

/** The first two keys of a path are checked. */
type Paths<Keys, Structs, Containers> =
  | Spellings<Keys | 'id' | 'name' | 'type' | 'apiVersion' | 'location' | 'tags' | 'properties' | OuterKey>
  | { [Key in keyof Structs]: `${Spellings<Key>}.${Spellings<keyof Structs[Key]>}` }[keyof Structs]
  | `${Spellings<Containers | 'tags' | 'properties'>}.${string}`
  | `${string}.${string}.${string}`
  | `${string}[${string}`;

/** The attributes that `t.attr` takes for a type. Where the catalog may lack some, it offers these and takes any. */
export type AzureAttribute<Type extends string> =
  Part<Type, 'complete', false> extends true
    ? Paths<
        keyof Part<Type, 'outer', unknown> | keyof Inner<Type>,
        Part<Type, 'structs', unknown>,
        Part<Type, 'containers', never>
      >
    : Extract<keyof Inner<Type>, string> | (string & Record<never, never>);
