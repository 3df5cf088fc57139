import type { Nesting } from '../../contract/provider.js';
import { STACK_TYPE } from '../model/keys.js';
import { conditions } from './conditions.js';

export const nesting: Nesting = {
  type: STACK_TYPE,
  parametersPath: ['Properties', 'Parameters'],
  // Every value crosses a boundary as text, so only the stack that uses it needs its real type.
  relayParameter: () => ({ Type: 'String' }),
  relayOutput: (_, value) => ({ Value: value }),
  conceal: () => ({ NoEcho: true }),
  conditions,
};
