import { Expression, type Term } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { isMap, mapValues, put } from '../../../support/values.js';
import { FOR_EACH } from './keys.js';

/** Gives each loop that was assigned to a name, as in `t.resources.topics = t.fn.forEach(…)`, its own key in the section. */
export function hoistLoops(body: ValueMap): ValueMap {
  return mapValues(body, (section, key) =>
    isMap(section) && ['Resources', 'Outputs', 'Conditions'].includes(key) ? hoist(section) : section,
  );
}

function hoist(section: ValueMap): ValueMap {
  if (!Object.values(section).some((value) => isLoop(value) || holdsOnlyLoops(value))) return section;
  const result: ValueMap = {};
  for (const [key, value] of Object.entries(section)) {
    if (isLoop(value)) put(result, key.startsWith(FOR_EACH) ? key : FOR_EACH + key, value);
    else if (holdsOnlyLoops(value)) Object.assign(result, value);
    else put(result, key, value);
  }
  return result;
}

function holdsOnlyLoops(value: Value): boolean {
  if (!isMap(value) || value.Type !== undefined) return false;
  const keys = Object.keys(value);
  return keys.length > 0 && keys.every((key) => key.startsWith(FOR_EACH) && isLoop(value[key]));
}

export function isLoop(value: Value | undefined): value is Expression & { term: Extract<Term, { kind: 'call' }> } {
  return value instanceof Expression && value.term.kind === 'call' && value.term.name === 'Fn::ForEach';
}
