import type { Json, JsonMap } from '../../../../support/values.js';
import type { ParameterInfo } from '../../../contract/templates.js';
import type { EvaluationError, Result, TemplateError } from './values.js';

/** True, false, or a mark for a condition that the environment does not decide. */
export type Truth = boolean | string;

/** The entry of a template that is being evaluated, such as `['Resources', 'Queue']`. */
export type Place = readonly [section?: string, name?: string];

/** A resource whose condition is not false. */
export interface Resource {
  /** It holds a mark if a loop over an unknown list makes it. */
  readonly id: string;
  readonly type: string;
  /** Evaluated, less its `Type` and its child. It has a `Condition`, which is a mark, only if that is undecided. */
  readonly body: JsonMap;
  /** The template that it embeds. */
  readonly child?: JsonMap;
  /** The key under `Resources` that it comes from: its own, a loop's or a SAM resource's. */
  readonly declaredAs: string;
  readonly generatedBy?: string;
}

/** What `Ref` and `Fn::GetAtt` give for one resource. An attribute that mirrors a property is not asked for. */
export interface KnownResource {
  ref(): Json;
  attribute(name: string): Json;
}

/** All that a template does not say itself. What an optional member does not answer is unknown. */
export interface Environment {
  /** A list may be given as its text. */
  parameter(name: string, info: ParameterInfo): Json;
  pseudoParameter(name: string): Json;
  /**
   * Asked once for each resource, after those that it depends on. It is also asked, without `evaluated`, for a name that
   * the template does not show, such as one that a macro or a module makes.
   */
  resource(id: string, evaluated?: Resource): KnownResource;
  /** An attribute that mirrors a property stays a mark, so that a value still tells which resource it comes from. */
  readonly keepsAttributes?: boolean;
  importValue?(name: string): Result;
  stackOutput?(stack: string, output: string, call: JsonMap): Result;
  availabilityZones?(region: string): Result;
  /** What stands for a `{{resolve:…}}` in place of its mark. */
  dynamicReference?(text: string, mark: string): string;
  /** Compares in place of the evaluator, for values that stand for others. */
  equal?(a: Json, b: Json): boolean;
  /** Has the last word on a named condition. */
  condition?(name: string, truth: Truth): Truth;
  /** Is told what CloudFormation would refuse. Unless it throws, the faulty value is unknown and evaluation goes on. */
  report?(error: TemplateError | EvaluationError, place: Place): void;
  /** Is told of what is left unevaluated, such as a macro. */
  note?(message: string): void;
}
