import type { Parameter } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import { asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import type { DeployRequest } from '../../../contract/driver.js';
import { readParameter } from '../../model/parameters.js';
import { isMasked, type LiveStack, parametersOf } from '../stacks/lookup.js';

/** A parameter's value as CloudFormation takes it. */
export function parameterText(value: Json): string {
  if (Array.isArray(value)) return value.map(parameterText).join(',');
  if (value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** The text that a parameter of the root has and will have, where that can be read. */
export type ParameterTexts = ReadonlyMap<string, { readonly before?: string; readonly after?: string }>;

/** The parameters to send, their texts, and the names of those that may get a new value. */
export function parametersFor(
  request: DeployRequest,
  document: JsonMap,
  stack: LiveStack | undefined,
): { Parameters: Parameter[]; parameterTexts: ParameterTexts; changedParameters: Set<string> } {
  for (const [name, value] of Object.entries(request.parameters)) {
    if (!Array.isArray(value) || !value.some((item) => parameterText(item).includes(','))) continue;
    throw new SparkleError({
      message: `an item of the parameter '${name}' holds a comma, at which CloudFormation would split it`,
      hint: 'write each item apart, or make the parameter a String',
    });
  }
  const current = stack ? parametersOf(stack) : {};
  const Parameters: Parameter[] = Object.entries(request.parameters).map(([ParameterKey, value]) => ({
    ParameterKey,
    ParameterValue: parameterText(value),
  }));
  const parameterTexts = new Map<string, { before?: string; after?: string }>();
  const changedParameters = new Set<string>();
  for (const [name, declaration] of Object.entries(asMap(document.Parameters))) {
    const given = own(request.parameters, name);
    const hidden = readParameter(asMap(declaration)).secret;
    const held = own(current, name);
    const before = held === undefined || isMasked(held) ? undefined : held;
    parameterTexts.set(name, { before });
    if (given === undefined && request.keep.includes(name) && held !== undefined) {
      Parameters.push({ ParameterKey: name, UsePreviousValue: true });
      continue;
    }
    const value = given ?? asMap(declaration).Default;
    const after = hidden || value === undefined ? undefined : parameterText(value);
    parameterTexts.set(name, { before, after });
    if (after === undefined || after !== held) changedParameters.add(name);
  }
  return { Parameters, parameterTexts, changedParameters };
}
