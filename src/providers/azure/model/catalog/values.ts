// The types that the generated declarations are made of.
import type { Expression, Loose } from '../../../../dsl/types/values.js';

type Computed = Expression | null | undefined;

/** Azure converts between text, numbers and booleans, so any value is taken. `Usual` is what an editor offers. */
export type Scalar<Usual> = Usual | NonNullable<unknown> | null | undefined;

export type List<Item> = readonly Item[] | Computed;

/** A map whose keys stay as typed. */
export type Dictionary<Value> = { readonly [key: string]: Value } | Computed;

/** Any structure may make its lists with `copy` loops. */
export interface Loops {
  copy?: Loose;
}

/** For a structure that may have keys which the catalog lacks. */
export interface OtherKeys {
  [key: string]: Loose;
}

export type Struct<Keys> = (Keys & Loops) | Computed;

/** The keys that a config may have whatever its type. */
export type CommonKey =
  | 'name'
  | 'type'
  | 'id'
  | 'apiVersion'
  | 'location'
  | 'tags'
  | 'parent'
  | 'scope'
  | 'condition'
  | 'copy'
  | 'existing'
  | 'dependsOn'
  | 'resources'
  | 'resourceGroup'
  | 'subscriptionId'
  | 'comments'
  | 'metadata'
  | 'resourceNameSuffix';

/** The keys that ARM takes beside any type's `properties`. They are typed where the catalog has them. */
export type OuterKey =
  'sku' | 'kind' | 'plan' | 'zones' | 'placement' | 'identity' | 'managedBy' | 'etag' | 'extendedLocation';
