import type { Json, JsonMap, Path } from '../../support/values.js';
import type { Change, CloudIdentity } from './driver.js';
import type { Outline, OutlineResource } from './provider.js';

/**
 * What `plan` and `diff` need to know of a cloud's template language. It works offline, and never throws on a
 * malformed template. Without a member, values are compared as they are written.
 */
export interface Semantics extends Equality {
  /** Starts to work out one stack's values. */
  resolver?(outline: Outline, context: ResolverContext): Resolver;
  /** Whether resources of this type hold data. It covers the types that a transform or an unread child may bring. */
  holdsData?(type: string): boolean;
  /** What becomes of a resource, given its resolved body: the deployed one for a removal, the new one for a replacement. */
  disposal?(type: string, body: JsonMap, action: 'remove' | 'replace'): NonNullable<Change['disposal']>;
  /** The access that a resource gives or denies. `name` is what to call it in a sentence. */
  accessRules?(type: string, body: JsonMap, name: string): AccessRule[];
  /** Whether a value is a policy document, which a plan shows as a line diff. */
  isPolicy?(value: JsonMap): boolean;
}

/** When two written values are the same to a cloud. */
export interface Equality {
  /** Whether `5` and `"5"` are one value. */
  readonly scalarsAreText?: boolean;
  /** Whether the value under this key is turned into text, so that the order of its keys and its types count. */
  isSerialized?(key: string): boolean;
  /** Whether a path in a stack resource is where its child's template was uploaded. */
  isChildAddress?(path: Path): boolean;
  /** Whether a path leads to the name of something that is referred to, which is never a secret. */
  isReference?(path: Path): boolean;
}

export interface ResolverContext extends CloudIdentity {
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  /** Absent for a nested stack, whose name the cloud makes. */
  readonly stackName?: string;
  /** A parameter's value. A secret or an unknown one is a placeholder. */
  parameter(name: string): Json;
  /** An output of one of this stack's children. Undefined if the child's template is not known. */
  childOutput(child: OutlineResource, name: string): Json | undefined;
}

/**
 * Evaluates as much of one stack as its template and parameters decide. Whatever else a value depends on stays in it
 * as a placeholder: see `shared/placeholders.ts`.
 */
export interface Resolver {
  /** With loops unrolled, and without those whose condition is known to be false. */
  resources(): ResolvedResource[];
  output(name: string): Json | undefined;
  /** What a stack resource passes for a parameter of its child. */
  argument(child: OutlineResource, name: string): Json | undefined;
}

export interface ResolvedResource {
  /** As plans name it, as far as that can be worked out. */
  readonly id: string;
  readonly type: string;
  readonly body: JsonMap;
  /** The entry of the outline that it comes from. */
  readonly source: OutlineResource;
}

/** One permission. It reads as a sentence: `principal verb action on resource condition`. */
export interface AccessRule {
  readonly principal: string;
  /** Such as `has the role`. Without it, the verb is "may" or "is denied", and `*` and `?` are wildcards. */
  readonly verb?: string;
  readonly action: string;
  readonly resource?: string;
  /** A phrase such as `if aws:SecureTransport is false`. */
  readonly condition?: string;
  /** It takes access away, so removing it widens access. */
  readonly denies?: boolean;
}
