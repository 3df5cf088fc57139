import { parseJsonOrUndefined } from '../../support/json.js';
import { isMap, type Json } from '../../support/values.js';
import type { ConstraintRules } from '../contract/parameters.js';
import type { ParameterInfo } from '../contract/templates.js';

export const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A value as it would be typed after `Name:`. */
export function valueAsText(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) && value.every((item) => typeof item !== 'object')
    ? value.join(',')
    : JSON.stringify(value);
}

/** Converts text, or a value that is already typed, to a parameter's kind. Undefined if it is not of that kind. */
export function convertValue(kind: ParameterInfo['kind'], input: unknown, rules?: ConstraintRules): Json | undefined {
  if (input === undefined || input === null || typeof input === 'function') return undefined;
  if (kind === 'string') return valueAsText(input);
  const text = typeof input === 'object' ? undefined : String(input).trim();
  if (kind === 'boolean') return text && /^(true|false)$/i.test(text) ? /t/i.test(text) : undefined;
  if (kind === 'number') {
    if (!text || !NUMBER.test(text)) return undefined;
    // `5.70` and a 20-digit number stay as typed.
    return String(Number(text)) === text ? Number(text) : text;
  }
  const structure = text === undefined ? (input as Json) : parseJsonOrUndefined(text);
  if (kind === 'object') return isMap(structure) || rules?.takesAnyJson ? structure : undefined;
  if (Array.isArray(structure)) return structure;
  return text === '' ? [] : text?.split(',').map((item) => item.trim());
}
