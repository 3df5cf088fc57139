import type { Diagnostic } from '../../../../support/errors.js';
import type { CheckOptions, StackView } from '../../../contract/checks.js';
import type { NameUse } from '../rules/references.js';
import type { Scenarios } from '../scenario.js';
import { checkFunctionCode } from './code/function-code.js';
import { functionsOf } from './code/functions.js';
import { checkActions } from './permissions/actions.js';
import { checkCalls } from './permissions/calls.js';
import { checkConnections } from './permissions/connections.js';
import { Permissions } from './permissions/permissions.js';
import { CheckedStack } from './stack.js';

interface Subject {
  readonly view: StackView;
  readonly options: CheckOptions;
  readonly scenarios: Scenarios;
  readonly uses: readonly NameUse[];
}

/** Warns of what would deploy and then not work: `unknown-action`, `missing-permission` and `function-code`. */
export async function checkWorking({ view, options, scenarios, uses }: Subject): Promise<Diagnostic[]> {
  const stack = new CheckedStack(view, scenarios, uses);
  const permissions = new Permissions(stack);
  const functions = await functionsOf(stack, options);
  return [
    ...checkActions(stack),
    ...checkConnections(stack, permissions),
    ...(await checkCalls(functions, stack, permissions)),
    ...functions.flatMap((each) => checkFunctionCode(each, stack)),
  ];
}
