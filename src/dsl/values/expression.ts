import { SparkleError } from '../../support/errors.js';
import type { Origin } from '../origin.js';
import type { Value } from './value.js';

/** Something that a template declares, named as typed. It is looked up when the template is finished. */
export interface Target {
  readonly name: string;
  /** The section's final key, known when the target was given as a node. */
  readonly section?: string;
  /** The name is the one that is emitted, so `t.keepName` does not apply to it. */
  readonly isEmitted?: boolean;
}

export type Term =
  | { readonly kind: 'ref'; readonly target: Target }
  | { readonly kind: 'attr'; readonly target: Target; readonly attribute: string | Expression }
  | { readonly kind: 'join'; readonly parts: readonly Value[] }
  | { readonly kind: 'stackOutput'; readonly target: Target; readonly output: string }
  /** One of `t.fn`, under a name of the provider's choice. */
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Value[] }
  /** `expression.key` or `expression[key]`, where the dialect has `members`. */
  | { readonly kind: 'member'; readonly of: Expression; readonly key: Value }
  /** Written by hand or read from a file in the provider's own syntax: `{ Ref: 'X' }`, `"[concat(…)]"`. */
  | { readonly kind: 'native'; readonly value: Value };

/** A value that only the cloud can work out. It is immutable, and neutral until a provider emits it. */
export class Expression {
  constructor(
    readonly term: Term,
    readonly origin?: Origin,
    /** Whether its names and attributes stay as typed. */
    readonly exact: boolean = false,
  ) {
    Object.freeze(this);
  }

  [Symbol.toPrimitive](): never {
    throw new SparkleError({
      message: 'an expression has no value until deployment, so it cannot be part of a JavaScript string or sum',
      hint: 'write t.str`app-${expression}` or t.join(…)',
    });
  }

  toJSON(): never {
    return refuseStringify(', on AWS, t.fn.toJsonString(…)');
  }
}

/** `alternative` ends the hint. */
export function refuseStringify(alternative: string): never {
  throw new SparkleError({
    message: 'an expression has no value until deployment, so JSON.stringify cannot write it',
    hint: `assign the object itself, or build the text with t.str\`…\` or${alternative}`,
  });
}
