import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asMap, dig, mapValues, own } from '../../../support/values.js';
import type { Nesting } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { asType, type ParameterKind } from '../../neutral/parameters.js';
import { functionCall } from '../../shared/builder-values.js';
import { readVariable, typeConstraint } from '../model/parameters.js';
import { MODULE } from '../model/syntax.js';
import { declarationAt } from './declarations.js';

export const nesting: Nesting = {
  type: MODULE,
  parametersPath: ['properties'],
  relayParameter(consumer): ValueMap {
    // An object type would drop the attributes that only another consumer of the same value declares.
    const type = typeConstraint(consumer) ?? 'any';
    return { type: type.includes('object') ? 'any' : type };
  },
  relayOutput: (_, value) => ({ value }),
  conceal: () => ({ sensitive: true }),
  liftsRequired: true,
  hidesOutputs: true,
};

/** What a value will be, if the templates tell. */
export function kindOf(stack: Stack, value: Value | undefined): ParameterKind | undefined {
  if (Array.isArray(value)) return 'list';
  const term = value instanceof Expression ? value.term : undefined;
  if (typeof value === 'string' || term?.kind === 'join') return 'string';
  if (term?.kind !== 'ref' || term.target.section === 'resources') return undefined;
  const declaration = dig(stack.body, ['parameters', term.target.name]);
  return declaration === undefined ? undefined : readVariable(asMap(declaration)).kind;
}

/** The values that a parent hands a child. Terraform does not convert between text and a list, as portable templates expect. */
export function handedValues(values: ValueMap, parent: Stack, child: Stack): ValueMap {
  return mapValues(values, (value, name) => {
    const declaration = own(asMap(child.body.parameters), name);
    const wanted = declaration === undefined ? undefined : readVariable(asMap(declaration)).kind;
    const given = kindOf(...sourceOf(parent, value));
    if (wanted === 'string' && given === 'list') return functionCall('join', ',', value);
    if (wanted !== 'list' || given !== 'string') return value;
    return typeof value === 'string'
      ? asType(value, { kind: 'list' })
      : functionCall('compact', functionCall('split', ',', value));
  });
}

/** The value behind any number of children's outputs, with its stack. */
export function sourceOf(stack: Stack, value: Value | undefined): [Stack, Value | undefined] {
  if (!(value instanceof Expression) || value.term.kind !== 'stackOutput') return [stack, value];
  const { name } = stack.follow(value.term.target);
  const child = stack.children.get(name);
  const isSingle = child && !declarationAt(stack, ['resources', name]).repeatedBy;
  return isSingle ? sourceOf(child, dig(child.body, ['outputs', value.term.output, 'value'])) : [stack, undefined];
}
