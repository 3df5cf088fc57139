// Stack policies: what CloudFormation takes as one, and what one denies.
import { invalid } from './wire.js';

const ACTIONS = ['Update:Modify', 'Update:Replace', 'Update:Delete', 'Update:*'];

export function checkPolicy(stack, text: string) {
  if (text.length > 16_384) throw invalid("Value at 'stackPolicyBody' must have length less than or equal to 16384");
  for (const { Principal, Action, NotAction } of JSON.parse(text).Statement ?? []) {
    const actions = [Action ?? NotAction].flat();
    if (Principal !== '*' || !actions.every((each) => ACTIONS.includes(each)))
      throw invalid('Error validating stack policy: Invalid stack policy');
  }
  for (const [, id] of text.matchAll(/LogicalResourceId\/(\w+)"/g)) {
    if (!stack.resources.has(id)) throw invalid(`Error validating stack policy: Unknown logical id '${id}'`);
  }
}

export function denial(stack, id: string, action: string) {
  const denies = ({ Effect, Action, Resource }) =>
    Effect === 'Deny' &&
    [Resource].flat().some((each) => each === '*' || each === `LogicalResourceId/${id}`) &&
    [Action].flat().some((each) => each === 'Update:*' || each === `Update:${action}`);
  return JSON.parse(stack.policy ?? '{}').Statement?.some(denies) ? 'Action denied by stack policy' : undefined;
}
