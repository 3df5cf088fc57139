// AWS's validator is not given the conditions, since it takes minutes to reason about many of them.

import { show } from '../../../../dsl/definitions/options.js';
import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { isMap, type Json, type JsonMap, own, type Path } from '../../../../support/values.js';
import { dependencyCycles, didYouMean } from '../../../shared/check-helpers.js';
import { pathKey } from '../typed-values.js';
import { type NameUse, usedNames } from './references.js';

/** The rule that AWS's validator has for each function, and the least and the most operands that it takes. */
const FUNCTIONS: Readonly<Record<string, readonly [rule: string, least: number, most: number]>> = {
  'Fn::Equals': ['E8003', 2, 2],
  'Fn::And': ['E8004', 2, 10],
  'Fn::Not': ['E8005', 1, 1],
  'Fn::Or': ['E8006', 2, 10],
};

export function checkConditions(template: JsonMap, uses: readonly NameUse[]): Diagnostic[] {
  const { Conditions: section = null } = template;
  if (section === null) return [];
  if (!isMap(section)) return [error('E8001', ['Conditions'], 'Conditions must be a map')];
  const conditions = Object.entries(section).filter(([name]) => !name.startsWith('Fn::'));
  const used = usedNames(template, uses);
  const links = uses
    .filter(({ form, path }) => form === 'Condition' && path[0] === 'Conditions')
    .map(({ name, path }) => ({ from: path[1] as string, to: name, path }));
  return [
    ...conditions.flatMap(([name, test]) => checkTest(test, ['Conditions', name])),
    ...dependencyCycles(links).map(({ names }) =>
      error('E9106', ['Conditions', names[0] as string], `conditions depend on each other: ${names.join(' → ')}`),
    ),
    ...conditions
      .filter(([name]) => !used.has(pathKey(['Conditions', name])))
      .map(([name]) => ({ ...warning('W8001', ['Conditions', name], `the condition ${name} is not used`), group: '' })),
  ];
}

function checkTest(test: Json, path: Path): Diagnostic[] {
  if (!isMap(test)) {
    if (/^(true|false)$/i.test(String(test))) return [];
    const hint = 'write Fn::Equals, Fn::And, Fn::Or or Fn::Not, or { Condition: NAME }';
    return [error('E8001', path, `${show(test)} is not a condition`, hint)];
  }
  return Object.entries(test).flatMap(([name, operands]) => {
    const at = [...path, name];
    const known = own(FUNCTIONS, name);
    if (!known) {
      if (['Condition', 'Fn::If', 'Fn::Transform'].includes(name)) return [];
      // A function that gives `true` or `false` may be accepted.
      const report = name === 'Ref' || name === 'Fn::FindInMap' ? warning : error;
      return report('E8001', at, `${name} is not a function of conditions`, didYouMean(name, Object.keys(FUNCTIONS)));
    }
    const [rule, least, most] = known;
    if (!Array.isArray(operands) || operands.length < least || operands.length > most)
      return error(rule, at, `${name} takes a list of ${least}${most > least ? ` to ${most}` : ''}`);
    return name === 'Fn::Equals' ? [] : operands.flatMap((each, index) => checkTest(each, [...at, String(index)]));
  });
}
