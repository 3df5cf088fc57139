import { show } from '../../../../dsl/definitions/options.js';
import { error } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { asMap, type JsonMap, own } from '../../../../support/values.js';
import type { CheckOptions } from '../../../contract/checks.js';
import { violatedConstraint } from '../../../neutral/constraints.js';
import { readParameter } from '../../model/parameters.js';

/** Checks each default that no value replaces against its parameter's constraints. */
export function checkDefaults(template: JsonMap, { parameters = {} }: CheckOptions): Diagnostic[] {
  return Object.entries(asMap(template.Parameters)).flatMap(([name, declaration]) => {
    const info = readParameter(asMap(declaration));
    if (info.default === undefined || own(parameters, name) !== undefined) return [];
    const demand = violatedConstraint(info.default, info);
    if (demand === undefined) return [];
    // These are the names that AWS's validator has for the same rules.
    const rule = demand.startsWith('must be one of') ? 'F2012' : demand === 'must be a number' ? 'F0015' : 'F2015';
    const message = `the default of ${name} ${demand}${info.secret ? '' : `, and is ${show(info.default)}`}`;
    return error(rule, ['Parameters', name, 'Default'], message, info.constraintDescription);
  });
}
