import type { JsonMap } from '../../../support/values.js';
import type { EvaluationContext, RehearsedStack } from '../../contract/rehearsal.js';
import type { Values } from '../../contract/templates.js';
import type { Catalog } from '../model/catalog/spec.js';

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
  /** Whether a macro or a transform may add what a resource lacks. */
  readonly hasMacros: boolean;
  rehearseChild(position: Position, template: JsonMap, given: Values): RehearsedStack;
}
