import type { Value } from '../../dsl/values/value.js';
import type { Archive } from '../../files/assets/archive.js';
import type { Diagnostic } from '../../support/errors.js';
import type { Json, JsonMap, Path } from '../../support/values.js';
import type { SchemaType } from './schema-types.js';
import type { Emitted, Found, Stack } from './templates.js';

/** What `validate`, `lint`, `trace`, `graph` and `catalog` know of a cloud. All of it works offline. */
export interface Checks {
  /** Where a stack resource holds its child in what `print --sparkle-dump` shows. */
  readonly childPath: Path;
  /** Pairs a compiled tree of stacks with what was emitted for each. */
  view(root: Stack, emitted: Emitted): StackView;
  /** What the cloud would refuse in one template, and what is likely a mistake. Its children are not looked at. */
  validate(view: StackView, options: CheckOptions, progress?: CheckProgress): Promise<Diagnostic[]>;
  /** Starts whatever `validate` is slow to start, in the background. It must not keep the process running. */
  warmUp?(): void;
  /** What a stack's options mean for one of its children. Without it, nothing is known of a child's values. */
  optionsForChild?(parent: StackView, child: string, options: CheckOptions): CheckOptions;
  /** The cloud's own policy language, if it has one. */
  readonly policies?: Policies;
  types(): readonly TypeSummary[];
  /** The types that a name means: the type itself in any letter case, or a built-in dynamic's name. */
  typesNamed(name: string): readonly string[];
  describe(type: string): TypeDetails;
  /** The types that the user's schemas describe. */
  schemaTypes?(): readonly SchemaType[];
}

/** How a provider with slow checks lets its caller get on meanwhile. */
export interface CheckProgress {
  /** Gives the diagnostics that do not depend on the slow checks, before `validate` returns. Its result has them too. */
  found(diagnostics: readonly Diagnostic[]): void;
  /** Says that the slow checks have to run, since no earlier result can be used. */
  waiting(): void;
}

/** What is known of the deployment that a template is checked for. */
export interface CheckOptions {
  readonly region?: string;
  /** The values that will be sent, by declared name. `null` is one that is not known. */
  readonly parameters?: Readonly<JsonMap>;
  /** Every other parameter will take its default. Otherwise it may yet be given a value. */
  readonly usesDefaults?: boolean;
  /** The stack exists already. */
  readonly updating?: boolean;
  /** A condition of a parent leaves this stack out. */
  readonly unused?: boolean;
  /** The files behind an asset's key, or behind a plain local path of this template. */
  readonly archiveAt?: (address: string) => Promise<Archive | undefined>;
}

/** One stack in the cloud's syntax. Every path is a logical one, as in `Stack.body`. */
export interface StackView {
  readonly stack: Stack;
  readonly children: ReadonlyMap<string, StackView>;
  /** The emitted template, less its children. */
  readonly template: JsonMap;
  readonly resources: readonly ViewedResource[];
  /** The names of its outputs. Undefined if only the cloud can tell them all. */
  readonly outputs: readonly string[] | undefined;
  /** Every reference to something that it declares, whether a helper made it or it was written by hand. */
  references(): Reference[];
  /** What was emitted for the value at this path, if it has a counterpart. */
  valueAt(path: Path): Json | undefined;
  /** What a value would be emitted as, had it stayed at this path. */
  show(value: Value, at: Path): Json;
}

export interface ViewedResource {
  /** Its logical name. */
  readonly name: string;
  readonly type: string;
  readonly path: Path;
  /** The whole emitted resource, and the part of it that the type defines. */
  readonly body: JsonMap;
  readonly properties: JsonMap;
}

export interface Reference {
  readonly from: Path;
  readonly to: Found;
  /** The output that is read, if the target is a stack. */
  readonly output?: string;
}

export interface Policies {
  /** The end of a policy file's name, such as `.guard`. */
  readonly extension: string;
  /** Gives the function that applies them. A file that cannot be used is thrown as a `SparkleError`. */
  load(files: readonly PolicyFile[]): Promise<(view: StackView) => Promise<Diagnostic[]>>;
}

export interface PolicyFile {
  readonly file: string;
  readonly text: string;
}

export interface TypeSummary {
  readonly type: string;
  /** The name of its built-in dynamic. */
  readonly dynamic: string;
}

export interface TypeDetails extends TypeSummary {
  readonly properties: readonly PropertyDetails[];
  readonly attributes: readonly string[];
  /** What else there is to say, such as the API version in use. */
  readonly notes: readonly string[];
  /** A config for the dynamic, with a stand-in for each required value. */
  readonly example: JsonMap;
}

/** One property of a resource type, as `catalog` describes it. */
export interface PropertyDetails {
  readonly name: string;
  /** Such as `string` or `Tag[]`. */
  readonly kind: string;
  readonly required: boolean;
  /** Whether a change to it replaces the resource. Absent if that is not known. */
  readonly replaces?: 'yes' | 'maybe' | 'no';
}
