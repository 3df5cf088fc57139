import type { Path } from '../../support/values.js';
import type { Expression, Target } from '../values/expression.js';
import type { Value, ValueMap } from '../values/value.js';
import type { Shape } from './shape.js';

/** What the builder needs to know of a provider. A mistake is thrown as a `SparkleError`; the builder adds the place. */
export interface Dialect {
  /** Spells the keys of the whole template. `resources` is a map by logical name on every provider. */
  readonly root: Shape;
  /** Final keys. */
  readonly keys: Readonly<Record<'parameters' | 'resources' | 'outputs' | 'type', string>>;
  logicalName(typed: string): string;
  /** What a dynamic's name, or the suffix of `t.nest`, adds to a logical name. Its words capitalised, if absent. */
  nameSuffix?(typed: string): string;
  /** Whether a plain object is an expression written by hand, as `{ Ref: 'X' }` is. */
  isNative?(map: Readonly<Record<string, unknown>>): boolean;
  /** Whether expressions allow `.member` and `[index]`. */
  readonly members?: boolean;
  /** In a dialect with members, the function of `t.fn` that writes a value as JSON. */
  readonly jsonFunction?: string;
  /** What a node stands for that lies deeper than directly under a section. `path` has the final keys. */
  targetAt?(path: Path): Target | undefined;
  /** The contents of `t.fn`. */
  functions(tools: FunctionTools): Readonly<Record<string, unknown>>;
  /** The resource type behind a built-in dynamic. An ambiguous name throws. */
  builtIn(name: string): BuiltIn | undefined;
  /** Names to suggest for an unknown dynamic. */
  builtInNames(): Iterable<string>;
  /** Added to the error for an unknown dynamic, where built-in ones need setting up. */
  readonly builtInHint?: string;
  /** Turns the config of `t.resource` or of a built-in dynamic, with keys as typed, into a resource. */
  declare(type: string, config: ValueMap, by: 'resource' | 'dynamic'): Declaration;
  /** Adds dependencies on these final logical names. */
  dependsOn(resource: ResourceEditor, names: readonly string[]): void;
  /** Adds or replaces tags. Gives false if the type takes none. */
  tags(resource: ResourceEditor, tags: ValueMap): boolean;
  /** Throws if the cloud refuses this logical name, which `t.keepName` takes exactly as typed. */
  checkLogicalName?(name: string): void;
  /**
   * Prepares a finished resource for `t.adopt`, and gives the identifier to import it by, or undefined if the cloud has
   * no import step. Without this method, the identifier stays as it was given.
   */
  adopt?(resource: ResourceEditor, identifier: Identifier, warn: Warn): Identifier | undefined;
}

/** What tells a cloud which existing resource is meant. A compound identifier is a map. */
export type Identifier = string | Readonly<Record<string, string>>;

export type Warn = (message: string, hint?: string) => void;

export interface BuiltIn {
  readonly type: string;
  /** The end of the logical name, where the spelling that was used will not do. */
  readonly suffix?: string;
}

export interface Declaration {
  /** Written once, before `body`, and not again when the resource is reopened. */
  readonly defaults?: ValueMap;
  /** Merged into the resource, after its type. */
  readonly body: ValueMap;
}

export interface FunctionTools {
  /** An expression of the kind `call`, made at the user's line. The arguments are checked and copied. */
  call(name: string, args: readonly unknown[]): Expression;
  /** An expression of the kind `native`, made at the user's line. */
  native(value: unknown): Expression;
  /** What a name or a node stands for. */
  target(nameOrNode: unknown): Target;
  isNode(value: unknown): boolean;
}

/** Reads and writes one resource. Paths start at the resource. */
export interface ResourceEditor {
  /** The name that code uses. For `adopt`, the one that is emitted. */
  readonly name: string;
  readonly type: string | undefined;
  get(path: Path): Value | undefined;
  set(path: Path, value: Value): void;
  append(path: Path, items: readonly Value[]): void;
  /** Adds the names that a list lacks, in time that does not grow with the list. A lone value there becomes a list. */
  addNames(path: Path, names: readonly string[], form?: NameForm): void;
}

/** How a list holds names. By default each item is the name itself. */
export interface NameForm {
  itemOf?(name: string): Value;
  /** The names that an item written by hand may stand for. */
  namesOf?(item: Value): readonly unknown[];
}
