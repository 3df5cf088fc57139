// AWS's validator checks a state machine's first state, but none of its transitions.
import { error } from '../../../../support/diagnostics.js';
import { asList, asMap, dig, type Json, type JsonMap, type Path } from '../../../../support/values.js';
import { splitAtMarks } from '../../../../values/marks.js';
import { didYouMean } from '../../../shared/check-helpers.js';
import { propertyAt } from '../paths.js';
import type { Verdict } from '../severity.js';
import type { Subject } from '../validator/index.js';
import { jsonIn } from './policies.js';

/** A name that a function, an include or `DefinitionSubstitutions` decides. */
const COMPUTED = /\$\{|\{\{resolve:|^Fn::/;

/** Finds each transition to a state that is not there. */
export function checkStates({ evaluatedTyped, expanded, scenarios }: Subject): Verdict[] {
  return evaluatedTyped.flatMap(({ path, value, spec }) => {
    if (spec.type !== 'AWS::StepFunctions::StateMachine' || !/^Definition(String)?$/.test(propertyAt(path))) return [];
    const evaluated = scenarios.sent.stack.value(value) ?? null;
    const text = typeof evaluated === 'string' ? evaluated : JSON.stringify(evaluated);
    const parts = splitAtMarks(text).map((part, at) => (at % 2 === 0 ? part : '${}'));
    return checkMachine(asMap(jsonIn(parts.join(''))), path).map((found) => ({
      ...found,
      path: dig(expanded.template, found.path) === undefined ? path : found.path,
      isInWrittenText: true,
    }));
  });
}

/** Each branch of a `Parallel` state, and the body of a `Map` state, is a machine with states of its own. */
function checkMachine({ States }: JsonMap, path: Path): Verdict[] {
  const names = Object.keys(asMap(States));
  if (names.some((name) => COMPUTED.test(name))) return [];
  return names.flatMap((name) => {
    const state = asMap(asMap(States)[name]);
    const at = [...path, 'States', name];
    const within = (...keys: string[]): [JsonMap, Path][] =>
      keys.flatMap((key) =>
        asList<Json>(state[key]).map((item, index): [JsonMap, Path] => [
          asMap(item),
          Array.isArray(state[key]) ? [...at, key, String(index)] : [...at, key],
        ]),
      );
    const checkTransitions = (holder: JsonMap, place: Path): Verdict[] =>
      ['Next', 'Default'].flatMap((key) => {
        const target = holder[key];
        if (typeof target !== 'string' || names.includes(target) || COMPUTED.test(target)) return [];
        const message = `${key} '${target}' of '${name}' does not reference a valid state`;
        return error('E3601', [...place, key], message, didYouMean(target, names));
      });
    return [
      ...checkTransitions(state, at),
      ...within('Choices', 'Catch').flatMap((each) => checkTransitions(...each)),
      ...within('Branches', 'Iterator', 'ItemProcessor').flatMap((each) => checkMachine(...each)),
    ];
  });
}
