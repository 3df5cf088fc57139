import { show } from '../../../dsl/definitions/options.js';
import { problemAt } from '../../../dsl/origin.js';
import type { Value } from '../../../dsl/values/value.js';
import { asList, isMap, type JsonMap } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';

const ACTIONS = ['Modify', 'Replace', 'Delete', '*'];

/** The statements for one resource's inline policy: `{ deny: 'Replace' }`. */
export function policyStatements(id: string, policy: Value, stack: Stack, context: EmitContext): JsonMap[] {
  const refuse = (what: unknown): [] => {
    const hint = `write policy = { deny: 'Replace' }; the actions are ${ACTIONS.join(', ')}`;
    context.error(
      problemAt(stack.originOf(['Resources', id, 'Policy']), `${show(what)} has no place in a stack policy`, hint),
    );
    return [];
  };
  if (!isMap(policy)) return refuse(policy);
  return Object.entries(policy).flatMap(([effect, given]) => {
    if (effect !== 'Allow' && effect !== 'Deny') return refuse(effect);
    const actions = asList(given).flatMap((action) => {
      const wanted = typeof action === 'string' ? action.toLowerCase().replace(/^update:/, '') : '';
      const known = ACTIONS.find((candidate) => candidate.toLowerCase() === wanted);
      return known ? [`Update:${known}`] : refuse(action);
    });
    return actions.length > 0
      ? [{ Effect: effect, Action: actions, Principal: '*', Resource: `LogicalResourceId/${id}` }]
      : [];
  });
}

/** A stack policy denies all that it does not allow, so it starts by allowing everything. */
export function policyDocument(statements: readonly JsonMap[]): JsonMap {
  return { Statement: [{ Effect: 'Allow', Action: 'Update:*', Principal: '*', Resource: '*' }, ...statements] };
}
