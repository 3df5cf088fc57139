import { Expression } from '../../../dsl/expression.js';
import type { ValueMap } from '../../../dsl/value.js';
import type { Nesting } from '../../contract/provider.js';
import { STACK_TYPE } from '../model/keys.js';
import type { References } from './references.js';

export const nesting: Nesting = {
  type: STACK_TYPE,
  parametersPath: ['Properties', 'Parameters'],
  // Every value crosses a boundary as text, so only the stack that uses it needs its real type.
  relayParameter: () => ({ Type: 'String' }),
  relayOutput: (_, value) => ({ Value: value }),
  conceal: () => ({ NoEcho: true }),
};

/** An output that wiring made to pass a value up holds only while its source exists, or CloudFormation refuses the stack. */
export function relayCondition({ Value: value }: ValueMap, references: References): ValueMap {
  if (!(value instanceof Expression) || value.origin?.layer.kind !== 'nesting' || value.term.kind !== 'stackOutput')
    return {};
  const { Condition } = references.declaration({ section: 'Resources', name: value.term.target.name });
  return Condition === undefined ? {} : { Condition };
}
