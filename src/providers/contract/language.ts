import type { Json, JsonMap, Path } from '../../support/values.js';
import type { Comparison } from '../../values/edits.js';
import type { Change } from './changes.js';
import type { CloudIdentity } from './driver.js';
import type { Bundle, Outline, OutlineResource, ParameterInfo } from './templates.js';

/**
 * What a provider's templates mean. It works offline, and never throws on a malformed template. Without an optional
 * member, values are compared as they are written.
 */
export interface Language extends Equality, Literals {
  /** Reads an emitted template into the form that all providers share. */
  outline(bundle: Bundle): Outline;
  /** Starts to evaluate one stack. Checks and the rehearsal use the same evaluator, with other environments. */
  evaluate?(outline: Outline, environment: Environment): EvaluatedStack;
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
export interface Equality extends Pick<Comparison, 'scalarsAreText' | 'isSerialized'> {
  /** Whether a path in a stack resource is where its child's template was uploaded. */
  isChildAddress?(path: Path): boolean;
  /** Whether a path leads to the name of something that is referred to, which is never a secret. */
  isReference?(path: Path): boolean;
}

/** What an evaluator is told about the deployment of one stack. */
export interface Environment extends CloudIdentity {
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  /** Absent for a nested stack, whose name the cloud makes. */
  readonly stackName?: string;
  /** A parameter's value. A secret or an unknown one is a mark. */
  parameter(name: string): Json;
  /** An output of one of this stack's children. Undefined if the child's template is not known. */
  childOutput(child: OutlineResource, name: string): Json | undefined;
  /** The parameters to treat as secret in the stack at a path of outline IDs, for a language that evaluates children. */
  secretsAt?(path: string): readonly string[];
  /** An attribute that mirrors a property stays a mark, so that a value still tells which resource it comes from. */
  readonly keepsAttributes?: boolean;
}

/**
 * One stack, once its conditions, loops and transforms are applied. What the environment does not decide stays in a
 * value as a mark, and so does a secret: see `values/marks.ts`.
 */
export interface EvaluatedStack {
  /** With loops unrolled, and without those whose condition is known to be false. */
  resources(): EvaluatedResource[];
  output(name: string): Json | undefined;
  /** Less those whose condition is known to be false. Without this member, they are the outline's. */
  outputs?(): EvaluatedOutput[];
  /** What its resources and outputs read from other stacks. Absent if the language has no way to. */
  imports?(): Import[];
  /** What a stack resource passes for a parameter of its child. `id` tells the instances of a loop apart. Not needed if resources come with their `child`. */
  argument?(child: OutlineResource, name: string, id?: string): Json | undefined;
}

export interface EvaluatedResource {
  /** As plans name it, as far as that can be worked out. */
  readonly id: string;
  readonly type: string;
  readonly body: JsonMap;
  /** The entry of the outline that it comes from. */
  readonly source: OutlineResource;
  /** Its child, if the language evaluates children itself, as it must where one entry of the outline makes several. */
  readonly child?: EvaluatedStack;
  /** The resource that a transform makes this one from. */
  readonly generatedBy?: string;
  /** Whether the cloud may know it by this other ID, as when a transform adds a hash. */
  isKnownAs?(id: string): boolean;
}

export interface EvaluatedOutput {
  readonly name: string;
  readonly value: Json;
  /** The name that other stacks import it by. */
  readonly export?: string;
  /** Whether it exists depends on something unknown. */
  readonly isUncertain?: boolean;
}

/** A value that comes from another stack, by the name of an export or of the stack. A name may hold marks. */
export type Import = { readonly export: string } | { readonly stack: string; readonly output: string };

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

/** Finds and rewrites the values that a template spells out, so that secrets among them are neither saved nor shown. */
export interface Literals {
  /** The plain values that a template and its children spell out for parameters. */
  literalsIn(document: JsonMap): Literal[];
  /** The files of a bundle whose literals were rewritten to give this document. */
  filesFor(document: JsonMap, before: Bundle): Bundle['files'];
}

/** A parameter's default, or the value that its stack is handed, where no expression has a part in it. */
export interface Literal {
  /** The parameter's stack: `''`, or `Child/Grandchild`. */
  readonly stack: string;
  readonly name: string;
  readonly role: 'default' | 'handed';
  readonly info: ParameterInfo;
  /** What it means. As written, it is `holder[key]`. */
  readonly value: Json;
  readonly holder: JsonMap;
  readonly key: string;
}
