import { show } from '../../dsl/definitions/options.js';
import type { ParameterInfo } from '../../providers/contract/templates.js';
import { isCloudReference, isDeferred, MUST_BE, violatedConstraint } from '../../providers/neutral/constraints.js';
import { convertValue, valueAsText } from '../../providers/neutral/parameter-values.js';
import type { Problem } from '../../support/errors.js';
import type { Json } from '../../support/values.js';
import type { Slot } from './slots.js';

/** A value as its parameter takes it, or else what is wrong with it. The problem never shows a secret. */
export function checkValue({ name, info }: Slot, input: unknown): { value: Json } | { problem: Problem } {
  // A parameter whose default is null may be left without a value.
  const isAbsent = input === null && info.default === null;
  if (isAbsent || info.rules?.takesAnyType || isCloudReference(input, info.rules)) return { value: input as Json };
  const value =
    convertValue(info.kind, input, info.rules) ?? (isDeferred(input, info.rules) ? String(input) : undefined);
  const demand = value === undefined ? MUST_BE[info.kind] : violatedConstraint(value, info);
  if (value !== undefined && demand === undefined) return { value };
  const given =
    info.secret || info.secretPaths ? '' : `, not ${show(Array.isArray(input) ? valueAsText(input) : input)}`;
  return { problem: { message: `the parameter '${name}' ${demand}${given}`, hint: info.constraintDescription } };
}

/** Whether two values mean the same to this parameter, although a cloud may report either as text. */
export function isSameValue({ kind, rules }: ParameterInfo, a: unknown, b: unknown): boolean {
  const text = (value: unknown): string => {
    const converted = convertValue(kind, value, rules) ?? value;
    return kind === 'object' ? JSON.stringify(converted) : valueAsText(converted);
  };
  return text(a) === text(b);
}
