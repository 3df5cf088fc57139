import type { Diagnostic } from '../../../../support/errors.js';
import type { Subject } from '../validator/index.js';
import { checkFunctionCode } from './code/function-code.js';
import { functionsOf } from './code/functions.js';
import { checkActions } from './permissions/actions.js';
import { checkBucketActions } from './permissions/buckets.js';
import { checkCalls } from './permissions/calls.js';
import { checkConnections } from './permissions/connections.js';
import { Permissions } from './permissions/permissions.js';
import { checkTrust } from './permissions/trust.js';
import { CheckedStack } from './stack.js';

/** Warns of what would deploy and then not work: `unknown-action`, `missing-permission` and `function-code`. */
export async function checkWorking(subject: Subject): Promise<Diagnostic[]> {
  const stack = new CheckedStack(subject);
  const permissions = new Permissions(stack);
  const functions = await functionsOf(stack, subject);
  return [
    ...checkActions(stack),
    ...checkBucketActions(stack),
    ...checkTrust(stack),
    ...checkConnections(stack, permissions),
    ...(await checkCalls(functions, stack, permissions)),
    ...functions.flatMap((each) => checkFunctionCode(each, stack)),
  ];
}
