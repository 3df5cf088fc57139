import type { ValueMap } from '../../../dsl/values/value.js';
import type { Nesting } from '../../contract/provider.js';
import { STACK_TYPE } from '../model/names.js';
import { schemaOf } from '../model/parameters.js';

export const nesting: Nesting = {
  type: STACK_TYPE,
  parametersPath: ['properties'],
  // Values keep their types across a boundary. Only the stack that uses one needs its constraints.
  relayParameter: (consumer): ValueMap => ({ type: schemaOf(consumer).type ?? 'string' }),
  relayOutput: (_, value) => ({ value }),
  conceal: () => ({ noEcho: true }),
};
