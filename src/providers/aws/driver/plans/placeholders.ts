// A nested change set does not know the values that a parent takes from its resources, and puts a placeholder in
// their place. It then reports changes that will not happen, and can miss those that a condition decides.

import { asMap, type Json } from '../../../../support/values.js';
import { conditionsIn, namesIn, targetOf } from '../../model/references.js';
import { transformsOf, withoutChild } from '../../model/templates.js';
import type { StackUpdate } from './stack-update.js';

interface Dependencies {
  readonly names: Set<string>;
  readonly conditions: Set<string>;
}

/** Whether a value refers directly to a parameter that is a placeholder. */
export function readsPlaceholder(stack: StackUpdate, value: Json | undefined): boolean {
  return namesIn(value).some((name) => isPlaceholder(stack, name));
}

/** Whether a value depends on a placeholder in any way, through other resources and conditions too. */
export function dependsOnPlaceholder(stack: StackUpdate, value: Json | undefined): boolean {
  if (!stack.parent) return false;
  // A transform may put any parameter anywhere.
  const isTransformed = transformsOf(stack.after).length > 0;
  const names = isTransformed ? Object.keys(asMap(stack.after.Parameters)) : [...dependenciesOf(stack, value).names];
  return names.some((name) => isPlaceholder(stack, name));
}

/** Whether a resource depends on a condition that the change set evaluated with a placeholder, perhaps wrongly. */
export function mayBeMisjudged(stack: StackUpdate, id: string): boolean {
  return dependsOnGuessedCondition(stack, withoutChild(asMap(stack.pair('Resources', id)[1])));
}

function dependsOnGuessedCondition(stack: StackUpdate, value: Json | undefined): boolean {
  const { parent } = stack;
  if (!parent) return false;
  const { names, conditions } = dependenciesOf(stack, value);
  return (
    [...conditions].some((name) => dependsOnPlaceholder(stack, stack.pair('Conditions', name)[1])) ||
    [...names].some((name) => dependsOnGuessedCondition(parent.stack, stack.passed(name)[1]))
  );
}

function isPlaceholder(stack: StackUpdate, parameter: string): boolean {
  const [, passed] = stack.passed(parameter);
  const parent = stack.parent?.stack;
  if (!parent || passed === undefined) return false;
  const readsResource = namesIn(passed).some((name) => parent.pair('Resources', targetOf(name))[1]);
  return readsResource || dependsOnPlaceholder(parent, passed);
}

/** The parameters, resources and conditions of one stack that a value depends on, at any distance. */
function dependenciesOf(stack: StackUpdate, value: Json | undefined): Dependencies {
  const found: Dependencies = { names: new Set(), conditions: new Set() };
  const pending = [value];
  for (const each of pending) {
    for (const name of namesIn(each).map(targetOf)) {
      if (!found.names.has(name)) pending.push(withoutChild(asMap(stack.pair('Resources', name)[1])));
      found.names.add(name);
    }
    for (const name of conditionsIn(each)) {
      if (!found.conditions.has(name)) pending.push(stack.pair('Conditions', name)[1]);
      found.conditions.add(name);
    }
  }
  return found;
}
