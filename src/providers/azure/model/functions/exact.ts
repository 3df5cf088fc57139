import { type Json, own } from '../../../../support/values.js';
import { DATA_FUNCTIONS } from './data-functions.js';
import { TEXT_FUNCTIONS } from './text-functions.js';

const { uniquestring: _, guid: __, ...EXACT_TEXT_FUNCTIONS } = TEXT_FUNCTIONS;
/** The hash functions are left out, because only Azure's own result names a real resource. */
const EXACT_FUNCTIONS = { ...DATA_FUNCTIONS, ...EXACT_TEXT_FUNCTIONS };

/** The result that Azure gives for a function, by its lower-case name. Undefined if that cannot be known offline. */
export function exactResult(name: string, args: readonly Json[]): Json | undefined {
  try {
    return own(EXACT_FUNCTIONS, name)?.(...args);
  } catch {
    // The call may be in a branch that is not taken. Otherwise Azure reports it.
    return undefined;
  }
}
