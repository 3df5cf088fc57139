import type { Parameter } from '@aws-sdk/client-cloudformation';
import { asMap, isMap, type JsonMap, own } from '../../../../support/values.js';
import { isKnown } from '../../../../values/marks.js';
import type { Change } from '../../../contract/changes.js';
import type { DeployRequest } from '../../../contract/driver.js';
import type { Availability, ImportTarget } from '../../model/imports/template.js';
import { readParameter } from '../../model/parameters.js';
import { parameterText } from '../plans/parameters.js';
import type { StackUpdate } from '../plans/stack-update.js';

/** What an import into one stack can rely on. `changes` are those of the update that follows it. */
export function importTarget(
  stack: StackUpdate,
  before: JsonMap,
  request: DeployRequest,
  changes: readonly Change[],
): ImportTarget {
  return {
    before,
    after: stack.after,
    holds: (id) => stack.live?.resources.has(id) ?? false,
    parameter(Ref): Availability {
      if (!stack.pair('Parameters', Ref)[0]) return newValue(stack, Ref, request) === undefined ? 'missing' : 'same';
      if (stack.isUnchangedValue({ Ref }, { Ref })) return 'same';
      return stack.differs({ Ref }, { Ref }) ? 'different' : 'uncertain';
    },
    resource(reference): Availability {
      const [id = '', attribute, output] = reference.split('.');
      const outputs = stack.child(id).live?.outputs;
      if (attribute === 'Outputs' && outputs && !outputs.has(output ?? '')) return 'missing';
      const action = changes.find((change) => change.stack === stack.path && change.id === id)?.action;
      if (action === 'replace') return 'different';
      if (action === undefined || (action === 'modify' && attribute === undefined)) return 'same';
      return stack.isUnchangedValue({ 'Fn::GetAtt': reference }, { 'Fn::GetAtt': reference }) ? 'same' : 'uncertain';
    },
  };
}

/** The parameters of an import keep their values. One that the import adds gets the value that the update will give it. */
export function importParameters(stack: StackUpdate, template: JsonMap, request: DeployRequest): Parameter[] {
  return Object.keys(asMap(template.Parameters)).map((ParameterKey) =>
    stack.pair('Parameters', ParameterKey)[0]
      ? { ParameterKey, UsePreviousValue: true }
      : { ParameterKey, ParameterValue: newValue(stack, ParameterKey, request) },
  );
}

/** The text that a parameter will be given. Undefined if that is not known before the update. */
function newValue(stack: StackUpdate, name: string, request: DeployRequest): string | undefined {
  const parent = stack.parent?.stack;
  if (!parent && request.keep.includes(name)) return stack.live?.parameters.get(name);
  const given = parent ? stack.passed(name)[1] : own(request.parameters, name);
  const value = given ?? asMap(stack.pair('Parameters', name)[1]).Default;
  if (!parent || !isMap(value)) return value === undefined ? undefined : parameterText(value);
  const [, declaration] = parent.pair('Parameters', String(value.Ref));
  if (declaration && !readParameter(asMap(declaration)).indirect) return newValue(parent, String(value.Ref), request);
  const evaluated = parent.next.value(value);
  return evaluated !== undefined && isKnown(evaluated) ? parameterText(evaluated) : undefined;
}
