import { isMap, type Json } from '../../../../support/values.js';
import { callWithMarks, isKnown, unresolvedCall } from '../../../../values/marks.js';
import type { Truth } from './environment.js';
import type { Evaluator } from './index.js';
import { argumentsOf, asArgument, listOf, show, TemplateError } from './values.js';

/** One operand that is `decisive` settles it, whatever the others are. */
function combine(name: string, decisive: boolean, truths: Truth[]): Truth {
  return truths.includes(decisive) ? decisive : (callWithMarks(name, truths, () => !decisive) as Truth);
}

const allOf = (truths: Truth[]): Truth => combine('And', false, truths);
export const not = (truth: Truth): Truth => callWithMarks('Not', [truth], () => !truth) as Truth;
const anyOf = (truths: Truth[]): Truth => combine('Or', true, truths);

/** Evaluates the test of a condition, or an assertion of a rule. */
export function truthOf(test: Json, stack: Evaluator): Truth {
  const [name = '', argument = null] = (isMap(test) && Object.entries(test)[0]) || [];
  const truths = (least: number, most?: number): Truth[] =>
    argumentsOf(name, argument, least, most).map((each) => truthOf(each, stack));
  // `AWS::NoValue` compares as empty text.
  const pair = (): [Json, Json] =>
    argumentsOf(name, argument, 2).map((each) => stack.value(each) ?? '') as [Json, Json];
  const has = (list: Json, wanted: Json): Truth => anyOf(listOf(list, name).map((item) => stack.equal(item, wanted)));
  switch (name) {
    case 'Condition':
      return stack.condition(argument);
    case 'Fn::And':
      return allOf(truths(2, 10));
    case 'Fn::Or':
      return anyOf(truths(2, 10));
    case 'Fn::Not':
      return not(allOf(truths(1)));
    case 'Fn::If': {
      const [first = null, yes = null, no = null] = argumentsOf(name, argument, 3);
      const truth = typeof first === 'string' ? stack.condition(first) : truthOf(first, stack);
      if (typeof truth === 'boolean') return truthOf(truth ? yes : no, stack);
      return unresolvedCall('If', [truth, truthOf(yes, stack), truthOf(no, stack)]);
    }
    case 'Fn::Equals':
      return stack.equal(...pair());
    case 'Fn::Contains':
      return has(...pair());
    case 'Fn::EachMemberEquals':
    case 'Fn::EachMemberIn': {
      const [list, other] = pair();
      return allOf(listOf(list, name).map((item) => has(name === 'Fn::EachMemberIn' ? other : [other], item)));
    }
  }
  const result = asArgument(stack.value(test)) ?? null;
  if (typeof result !== 'object' && /^(true|false)$/.test(String(result))) return String(result) === 'true';
  if (!isKnown(result) || stack.macros.length > 0) return unresolvedCall('Condition', [result]);
  throw new TemplateError(`${show(test)} is not a condition`);
}
