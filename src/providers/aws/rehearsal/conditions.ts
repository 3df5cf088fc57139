import { asList, asMap, isMap, type Json } from '../../../support/values.js';
import { argumentsOf, evaluate } from './functions.js';
import type { Scope } from './scope.js';
import { listOf, show, TemplateError } from './values.js';

/** Evaluates a condition, or an assertion of a rule. */
export function truthOf(value: Json, scope: Scope): boolean {
  const [name = '', argument = null] = (isMap(value) && Object.entries(value)[0]) || [];
  const operands = (least: number, most?: number): Json[] => argumentsOf(name, argument, least, most);
  const truths = (least: number, most?: number): boolean[] => operands(least, most).map((each) => truthOf(each, scope));
  const pair = (): [Json, Json] => operands(2).map((each) => evaluate(each, scope) ?? '') as [Json, Json];
  const has = (list: Json, wanted: Json): boolean => listOf(list, name).some((item) => scope.equal(item, wanted));
  switch (name) {
    case 'Condition':
      return scope.condition(String(evaluate(argument, scope)));
    case 'Fn::And':
      return truths(2, 10).every(Boolean);
    case 'Fn::Or':
      return truths(2, 10).some(Boolean);
    case 'Fn::Not':
      return !truths(1)[0];
    case 'Fn::If': {
      const [test = null, yes = null, no = null] = operands(3);
      return truthOf((typeof test === 'string' ? scope.condition(test) : truthOf(test, scope)) ? yes : no, scope);
    }
    case 'Fn::Equals':
      return scope.equal(...pair());
    case 'Fn::Contains':
      return has(...pair());
    case 'Fn::EachMemberEquals': {
      const [list, wanted] = pair();
      return listOf(list, name).every((item) => scope.equal(item, wanted));
    }
    case 'Fn::EachMemberIn': {
      const [list, allowed] = pair();
      return listOf(list, name).every((item) => has(allowed, item));
    }
  }
  const result = evaluate(value, scope);
  if (result === true || result === 'true') return true;
  if (result === false || result === 'false') return false;
  if (scope.macros.length === 0 && name !== 'Fn::Transform')
    throw new TemplateError(`${show(value)} is not a condition`);
  scope.context.note(`the condition ${show(value)} is left to a macro, and was taken to be false`);
  return false;
}

/** Why the parameters break the template's `Rules`. */
export function brokenRules(scope: Scope): string[] {
  return Object.entries(asMap(scope.template.Rules)).flatMap(([name, rule]) => {
    if (/"Fn::(ValueOf|ValueOfAll|RefAll)":/.test(JSON.stringify(rule))) {
      scope.context.note(`the rule ${name} looks into an account, so it was not checked`);
      return [];
    }
    const { RuleCondition = true, Assertions } = asMap(rule);
    if (!truthOf(RuleCondition, scope)) return [];
    return asList(Assertions)
      .map((assertion) => asMap(assertion))
      .filter(({ Assert = true }) => !truthOf(Assert, scope))
      .map(
        ({ Assert, AssertDescription }) =>
          `the parameters break the rule ${name}: ${AssertDescription ?? show(Assert)}`,
      );
  });
}
