import type { Term } from '../../dsl/values/expression.js';
import type { Value } from '../../dsl/values/value.js';

/** What wiring must know to take a value from a stack that may not exist. */
export interface Conditions {
  /** The key under which a stack resource holds its condition. */
  readonly key: string;
  /** `value` while the condition holds, and otherwise `fallback`. The other one must not be evaluated. */
  choose(condition: Value, value: Value, fallback: Value): Term;
  /** A value that, handed to a child, leaves its parameter at the default. */
  readonly noValue?: Value;
  /** Whether a default that is an expression means the same in another template. If absent, none does. */
  isSelfContained?(fallback: Value): boolean;
  /** Takes one step into a condition. `lookUp` reads a declaration of the template that holds it. */
  explain(condition: Value, lookUp: (section: string, name: string) => Value | undefined): Explained | undefined;
}

/** A name is explained as `all` of one operand: its definition. */
export interface Explained {
  readonly needs: 'all' | 'any';
  readonly operands: readonly Value[];
}
