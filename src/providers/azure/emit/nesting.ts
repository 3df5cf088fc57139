import { isExact } from '../../../dsl/tree/draft.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import type { Nesting } from '../../contract/provider.js';
import { DEPLOYMENT_TYPE, field } from '../model/keys.js';
import { declaredType, readParameter } from '../model/parameters.js';
import { conditions } from './conditions.js';

export const nesting: Nesting = {
  type: DEPLOYMENT_TYPE,
  parametersPath: ['properties', 'parameters'],
  relayParameter: (consumer): ValueMap => ({
    type: declaredType(consumer) ?? 'object',
    ...(readParameter(consumer).secret && { noEcho: true }),
  }),
  // Its type is read from the child's output when it is emitted.
  relayOutput: (_, value) => ({ value }),
  conditions,
  conceal(declaration): ValueMap {
    // A secret number, boolean or list travels as text, which expressions written by hand would not expect.
    const isHandWritten = isExact(declaration) && field(declaration, 'type') !== undefined;
    return isHandWritten && !/string|object/.test(declaredType(declaration) ?? '') ? {} : { noEcho: true };
  },
};
