import { suggest } from '../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import type { EvaluationContext } from '../../contract/rehearsal.js';
import type { ParameterInfo, Values } from '../../contract/templates.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import type { Evaluator } from '../model/evaluator/index.js';
import { show } from '../model/evaluator/values.js';
import { hex, isOpaque, unknown } from '../model/identity/made-up.js';
import { readParameter } from '../model/parameters.js';

export interface Bound {
  /** As the stack reports them: all text. */
  readonly values: Record<string, string>;
  /** The same, with a made-up value for each that comes from Parameter Store. */
  readonly refs: JsonMap;
  /** Why CloudFormation would refuse them. */
  readonly problems: string[];
}

export function bindParameters(template: JsonMap, given: Values, context: EvaluationContext): Bound {
  const declared = asMap(template.Parameters);
  const bound: Bound = { values: {}, refs: {}, problems: [] };
  for (const name of Object.keys(given).filter((each) => !Object.hasOwn(declared, each))) {
    const hint = suggest(name, Object.keys(declared));
    bound.problems.push(`the template has no parameter '${name}'${hint ? ` (${hint})` : ''}`);
  }
  for (const [name, declaration] of Object.entries(declared)) {
    const info = readParameter(asMap(declaration));
    const supplied = own(given, name) ?? (info.default as Json | undefined);
    if (supplied === undefined) bound.problems.push(`the parameter '${name}' has no value`);
    const value = supplied === undefined ? unknown(name) : asList(supplied).join(',');
    const demand = isOpaque(value) ? undefined : violatedConstraint(value, info);
    if (demand) {
      const shown = info.secret ? '' : `, not '${value.length > 80 ? `${value.slice(0, 80)}…` : value}'`;
      const why = info.constraintDescription ? `: ${info.constraintDescription}` : '';
      bound.problems.push(`the parameter '${name}' ${demand}${shown}${why}`);
    }
    put(bound.values, name, value);
    put(bound.refs, name, info.indirect ? lookUp(name, value, info, context) : value);
  }
  return bound;
}

/** There is no Parameter Store here, so the value behind a name is made up, and the same each time. */
function lookUp(name: string, key: string, info: ParameterInfo, context: EvaluationContext): Json {
  context.note(`the value of ${name} would come from Parameter Store, and is made up`);
  return info.type.includes('Image::Id') ? `ami-0${hex(key).slice(0, 16)}` : unknown(key);
}

/** Why the parameters break the template's `Rules`. */
export function brokenRules(stack: Evaluator): string[] {
  return Object.entries(asMap(stack.template.Rules)).flatMap(([name, rule]) => {
    if (/"Fn::(ValueOf|ValueOfAll|RefAll)":/.test(JSON.stringify(rule))) {
      stack.environment.note?.(`the rule ${name} looks into an account, so it was not checked`);
      return [];
    }
    const { RuleCondition = true, Assertions } = asMap(rule);
    if (stack.truth(RuleCondition) !== true) return [];
    return asList(Assertions)
      .map((assertion) => asMap(assertion))
      .filter(({ Assert = true }) => stack.truth(Assert) === false)
      .map(
        ({ Assert, AssertDescription }) =>
          `the parameters break the rule ${name}: ${AssertDescription ?? show(Assert)}`,
      );
  });
}
