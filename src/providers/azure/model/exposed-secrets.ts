import { asMap, type JsonMap } from '../../../support/values.js';
import { asChoice, isSecret, labelOf } from '../../../values/marks.js';
import type { Environment } from './evaluator/deployment.js';
import { OFFLINE, withUnknownParameters } from './evaluator/offline.js';
import { field } from './keys.js';
import { isSecureType } from './parameters.js';

/** Functions whose result tells nothing useful of their arguments. */
const CONCEALING = /^(uniqueString|guid|length|empty|equals|contains|startsWith|endsWith)$/;

const WITHOUT_HARMLESS_SECRETS: Environment = {
  ...OFFLINE,
  attempt(step, inputs, run) {
    const result = OFFLINE.attempt(step, inputs, run);
    return CONCEALING.test(step) && typeof result === 'string' ? asChoice(result) : result;
  },
};

/** A warning for each output that is made from a secret and is not secure. `action` is one such as `listKeys`. */
export function exposedSecrets(template: JsonMap): { name: string; action?: string; message: string; hint: string }[] {
  const deployment = withUnknownParameters(template, WITHOUT_HARMLESS_SECRETS);
  return Object.entries(asMap(field(template, 'outputs'))).flatMap(([name, output]) => {
    const value = isSecureType(field(output, 'type')) ? null : (deployment.output(name)?.value ?? null);
    if (!isSecret(value)) return [];
    const action = /\blist\w*(?=\()/i.exec(labelOf(value))?.[0];
    const message = `the output ${name} holds a secret${action ? ` from ${action}()` : ''}, and ARM keeps and shows it as plain text`;
    return { name, action, message, hint: "set its type to 'securestring', or read the secret where it is needed" };
  });
}
