import type { Problem } from '../../../support/errors.js';
import type { Json } from '../../../support/values.js';
import { descend } from '../../../support/values.js';
import { type ArmNode, isExpression, tryParse } from './expression/index.js';
import { field } from './keys.js';
import { isSecureType } from './parameters.js';

/** Functions whose result tells nothing useful of their arguments. */
const CONCEALING = /^(uniqueString|guid|length|empty|equals|contains|startsWith|endsWith)$/i;

/** The warning for an output that is not secure, and holds the result of an action such as `listKeys`. */
export function exposedSecret(name: string, output: Json): Pick<Problem, 'message' | 'hint'> | undefined {
  if (isSecureType(field(output, 'type'))) return undefined;
  const [action] = [...descend(field(output, 'value') ?? field(output, 'copy', 'input') ?? null)].flatMap(([, value]) =>
    actionsIn(isExpression(value) ? tryParse(value) : undefined),
  );
  if (action === undefined) return undefined;
  return {
    message: `the output ${name} holds a secret from ${action}(), and ARM keeps and shows it as plain text`,
    hint: "set its type to 'securestring', or read the secret where it is needed",
  };
}

function actionsIn(node: ArmNode | undefined): string[] {
  if (node?.kind === 'member' || node?.kind === 'index') return actionsIn(node.of);
  if (node?.kind !== 'call' || CONCEALING.test(node.name)) return [];
  return /^list\w*$/i.test(node.name) ? [node.name] : node.args.flatMap(actionsIn);
}
