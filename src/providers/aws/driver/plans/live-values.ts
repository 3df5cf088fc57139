import { asList, asMap, isMap, type Json, own } from '../../../../support/values.js';
import { isListType } from '../../model/parameters.js';
import { replacePlaceholders } from '../../model/sub.js';
import type { StackUpdate } from './stack-update.js';

/**
 * The text that a value has in the live stack today. It covers what parents pass to their children: literals,
 * parameters, `Ref`, outputs, `Fn::Join` and `Fn::Sub`. Anything else is undefined.
 */
export function liveValue(stack: StackUpdate, value: Json | undefined): string | undefined {
  if (!isMap(value)) return value === undefined || typeof value === 'object' ? undefined : String(value);
  if (typeof value.Ref === 'string') return liveReference(stack, value.Ref);
  if ('Fn::GetAtt' in value) return liveReference(stack, asList(value['Fn::GetAtt']).join('.'));
  if ('Fn::Join' in value) {
    const [separator, items] = asList(value['Fn::Join']);
    const parts = Array.isArray(items) ? items.map((item) => liveValue(stack, item)) : [undefined];
    return parts.includes(undefined) || typeof separator !== 'string' ? undefined : parts.join(separator);
  }
  const [text, variables] = asList(value['Fn::Sub']);
  if (typeof text !== 'string') return undefined;
  let isKnown = true;
  const replace = (name: string): string => {
    const part = liveValue(stack, own(asMap(variables), name) ?? { Ref: name });
    isKnown &&= part !== undefined;
    return part ?? '';
  };
  const result = replacePlaceholders(text, replace, '${');
  return isKnown ? result : undefined;
}

function liveReference(stack: StackUpdate, reference: string): string | undefined {
  const [name = '', attribute, output = ''] = reference.split('.');
  if (attribute !== undefined) return attribute === 'Outputs' ? stack.child(name).live?.outputs.get(output) : undefined;
  const [declaration] = stack.pair('Parameters', name);
  if (!declaration) return stack.live?.resources.get(name)?.PhysicalResourceId;
  return isListType(String(asMap(declaration).Type)) ? undefined : stack.live?.parameters.get(name);
}
