import { SparkleError } from '../../../support/errors.js';
import type { JsonMap } from '../../../support/values.js';
import type { Values } from '../../contract/provider.js';
import type { EvaluationContext, RehearsedStack } from '../../contract/rehearsal.js';
import type { Catalog } from '../model/catalog/spec.js';
import type { Scope } from './scope.js';
import { EvaluationError, TemplateError } from './values.js';

/** What a root stack and all its children share in one evaluation. */
export interface Session {
  readonly catalog: Catalog;
  readonly context: EvaluationContext;
  readonly exports: Map<string, string>;
  /** The first resource that failed. Evaluation goes on past it, so that the plan is whole. */
  failure?: { readonly stack: string; readonly id: string; readonly type: string; readonly reason: string };
}

export interface Position {
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  readonly name: string;
  /** Set for a child. The root works out its own. */
  readonly arn?: string;
  /** Fails this child's stack resource in its parent. */
  readonly fail?: (reason: string) => void;
}

/** One stack that is being evaluated. */
export interface Stage {
  readonly session: Session;
  readonly position: Position;
  readonly scope: Scope;
  rehearseChild(position: Position, template: JsonMap, given: Values): RehearsedStack;
}

/** Adds the template and the place in it to an evaluation error. */
export function within<T>(position: Position, where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TemplateError || error instanceof EvaluationError)) throw error;
    throw new SparkleError({
      message: error.message,
      context: `in ${where}${position.path && ` of the nested stack ${position.path}`}`,
      hint: error instanceof TemplateError ? error.hint : undefined,
    });
  }
}
