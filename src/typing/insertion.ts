// What `t.resource`, `t.dynamic`, `t.registry` and `t.nest` take and give, which depends on their first arguments.

import type { LooseNode } from '../dsl/types/nodes.js';
import type { IfLoose, Lookup, Loose } from '../dsl/types/values.js';
import type {
  BuiltInName,
  BuiltInType,
  IsKnown,
  Properties,
  ResourceNode,
} from '../providers/aws/model/catalog/resource-types.js';
import type {
  AzureBuiltInName,
  AzureBuiltInType,
  AzureConfig,
  AzureResourceNode,
  IsPinned,
} from '../providers/azure/model/catalog/resource-types.js';
import type { Dynamic, RegistryEntry, Template } from './definitions.js';
import type { ProviderName } from './providers.js';
import type { DynamicFromSchema, FromSchema } from './schemas.js';
import type { StateInput } from './state.js';

/**
 * Dynamics that are typed when they are inserted by name. It is empty until a project or a pack adds to it.
 *
 * @example
 * declare module 'sparkleformation' {
 *   interface Dynamics { queue_pair: typeof queuePair }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be merged into
export interface Dynamics {}

/** The node of a resource whose type is not in the catalog. */
export interface LooseResource extends LooseNode {
  get properties(): LooseNode;
  set properties(properties: unknown);
}

export type NodeOf<Type extends string> = Type extends unknown
  ? IsKnown<Type> extends true
    ? ResourceNode<Type>
    : Lookup<FromSchema<Type, unknown>, 'result', LooseResource>
  : never;

/** A type that is not in the catalog is loose, unless `sfn catalog --types` has declared it. */
export type ConfigOf<Type extends string> =
  IsKnown<Type> extends true ? Properties<Type> : Lookup<FromSchema<Type, unknown>, 'config', object>;

type SchemaDynamic<Name extends string> =
  DynamicFromSchema<Name, undefined> extends { config: infer Config; result: infer Result }
    ? { config: Config & BuiltInOptions; result: Result }
    : Unknown;

export type Block<Result, Returned> = (result: Awaited<Result>) => Returned;

export type DynamicName<Provider extends ProviderName> =
  keyof Dynamics | (Provider extends 'aws' ? BuiltInName : Provider extends 'azure' ? AzureBuiltInName : never);

interface BuiltInOptions {
  /** Replaces the end of the logical name, which is the dynamic's name otherwise. `null` leaves it off. */
  resourceNameSuffix?: string | null | undefined;
  resource_name_suffix?: string | null | undefined;
}

interface Unknown {
  config: object;
  result: Loose;
}

type BuiltIn<Type, Name extends string> = Type extends string
  ? { config: Properties<Type> & BuiltInOptions; result: ResourceNode<Type> }
  : SchemaDynamic<Name>;

/** The catalog describes one API version, so a config with another is loose. */
type AzureBuiltIn<Type, Version> = Type extends string
  ? IsPinned<Type, Version> extends true
    ? { config: AzureConfig<Type>; result: AzureResourceNode<Type> }
    : Unknown
  : Unknown;

/** Lets the compiler infer `Version` from a config's `apiVersion`. Once it has, this type is `never`. */
type VersionOf<Version> = Version extends unknown ? never : { apiVersion?: Version; api_version?: Version };

type Imported<Which> =
  Which extends Dynamic<infer Config, infer Result>
    ? {
        config: 'previousLayerResult' extends keyof Config ? Omit<Config, 'previousLayerResult'> : Config;
        result: Result;
      }
    : Unknown;

/** As when compiling, a pack's dynamic comes before a built-in one. */
type Named<Declared, Name extends string, Provider, Version> = [Declared] extends [undefined]
  ? IfLoose<
      Provider,
      Unknown,
      Provider extends 'aws'
        ? BuiltIn<BuiltInType<Name>, Name>
        : Provider extends 'azure'
          ? AzureBuiltIn<AzureBuiltInType<Name>, Version>
          : Provider extends 'terraform'
            ? SchemaDynamic<Name>
            : Unknown
    >
  : Imported<Declared>;

/** The config and result of a dynamic. */
export type Inserted<Which, Provider, Version = never> = IfLoose<
  Which,
  Unknown,
  Which extends string ? Named<Lookup<Dynamics, Which, undefined>, Which, Provider, Version> : Imported<Which>
>;

/** A config, a block, or both. The config may be left out if nothing in it is required. */
export type ConfigAndBlock<Config, Result, Returned, Version = never> =
  Record<never, never> extends Config
    ? [config?: Config | VersionOf<Version> | Block<Result, Returned>, block?: Block<Result, Returned>]
    : [config: Config, block?: Block<Result, Returned>];

export type ArgumentsOf<Which> = IfLoose<Which, unknown[], Which extends RegistryEntry<infer Args> ? Args : unknown[]>;

export type ValueOfEntry<Which> = Which extends RegistryEntry<Loose, infer Result> ? Result : Loose;

export interface NestOptions<Which = string> {
  /** The child's compile-time parameters. */
  readonly compileParameters?: StateInput<IfLoose<Which, Loose, Which extends Template ? Which['~types'] : Loose>>;
  /** Values for the child's parameters. They come before any that nesting would find. */
  readonly parameters?: object;
  /** Whether the suffix alone is the logical name. */
  readonly overwriteName?: boolean;
}
