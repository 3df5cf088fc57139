// Makes and reads values before they are emitted, when a function may be a helper's or written by hand.

import { Expression, type Term } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { partsOf } from '../../../dsl/values/walk.js';
import { asList, asMap, own, type Path } from '../../../support/values.js';
import { callOf, conditions } from '../emit/conditions.js';
import { namesInSub } from '../model/sub.js';

const exact = (term: Term): Expression => new Expression(term, undefined, true);

export const NO_VALUE = conditions.noValue as Expression;
export const ref = (name: string): Expression => exact({ kind: 'ref', target: { name } });
export const attr = (name: string, attribute: string): Expression =>
  exact({ kind: 'attr', target: { name }, attribute });
export const call = (name: string, ...args: Value[]): Expression => exact({ kind: 'call', name, args });

export function join(...parts: Value[]): Value {
  return parts.every((part) => typeof part === 'string') ? parts.join('') : exact({ kind: 'join', parts });
}

/** One piece of a text that is split at a separator. */
export function splitAndSelect(text: Value, separator: string, index: number): Value {
  if (typeof text === 'string') return text.split(separator)[index] ?? '';
  return call('Fn::Select', index, call('Fn::Split', separator, text));
}

/** The parameters and resources that a value refers to. With `always`, those within an `Fn::If` are left out. */
export function namesIn(value: Value | undefined, always = false): string[] {
  if (value === undefined) return [];
  if (value instanceof Expression && 'target' in value.term) return [value.term.target.name.replace(/\..*/, '')];
  const [name, [first, variables]] = callOf(value);
  if (always && name === 'Fn::If') return [];
  const inner = partsOf(value).flatMap((part) => namesIn(part, always));
  if (typeof first !== 'string' || !['Ref', 'Fn::GetAtt', 'Fn::Sub'].includes(name ?? '')) return inner;
  const names = name === 'Fn::Sub' ? namesInSub(first, asMap(variables)) : [first];
  return [...names.map((each) => each.replace(/\..*/, '')), ...inner];
}

/** A value that a property has under some conditions. Undefined if it is absent then. */
export interface Alternative {
  readonly value: Value | undefined;
  readonly tests: readonly (readonly [condition: Value, holds: boolean])[];
}

/** What lies at a path, in each branch of each `Fn::If` on the way. `*` is any item of a list. */
export function alternativesAt(value: Value | undefined, path: Path, tests: Alternative['tests'] = []): Alternative[] {
  const [name, [condition = null, ...branches]] = callOf(value ?? null);
  if (name === 'Fn::If') {
    return branches.flatMap((branch, index) => alternativesAt(branch, path, [...tests, [condition, index === 0]]));
  }
  const [key, ...rest] = path;
  if (value === undefined || namesIn(value, true).join() === 'AWS::NoValue') return [{ value: undefined, tests }];
  if (key === undefined) return [{ value, tests }];
  const items = key === '*' ? asList(value) : [own(asMap(value), key)];
  return items.flatMap((item) => alternativesAt(item, rest, tests));
}
