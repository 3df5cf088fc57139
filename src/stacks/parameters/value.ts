import { show } from '../../dsl/options.js';
import type { ParameterInfo } from '../../providers/contract/provider.js';
import type { Problem } from '../../support/errors.js';
import { isMap, type Json } from '../../support/values.js';
import type { Slot } from './slots.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const KINDS: Readonly<Record<ParameterInfo['kind'], string>> = {
  string: 'be text',
  number: 'be a number',
  boolean: 'be true or false',
  list: 'be a list',
  object: 'be a JSON object',
};

/** A value as its parameter takes it, or else what is wrong with it. The problem never shows a secret. */
export function checkValue({ name, info }: Slot, input: unknown): { value: Json } | { problem: Problem } {
  const value = convert(info, input);
  const rule = value === undefined ? KINDS[info.kind] : brokenRule(info, value);
  if (value !== undefined && rule === undefined) return { value };
  const given = info.secret ? '' : `, not ${show(Array.isArray(input) ? textOf(input) : input)}`;
  return { problem: { message: `the parameter '${name}' must ${rule}${given}`, hint: info.constraintDescription } };
}

/** A value as it would be typed after `Name:`. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) && value.every((item) => typeof item !== 'object')
    ? value.join(',')
    : JSON.stringify(value);
}

/** Whether two values are one to this parameter, although a cloud may report either as text. */
export function isSameValue(info: ParameterInfo, a: unknown, b: unknown): boolean {
  return textOf(convert(info, a) ?? a) === textOf(convert(info, b) ?? b);
}

function convert({ kind }: ParameterInfo, input: unknown): Json | undefined {
  if (input === undefined || input === null || typeof input === 'function') return undefined;
  if (kind === 'string') return textOf(input);
  const text = typeof input === 'object' ? undefined : String(input).trim();
  if (kind === 'boolean') return text && /^(true|false)$/i.test(text) ? /t/i.test(text) : undefined;
  if (kind === 'number') {
    if (!text || !NUMBER.test(text)) return undefined;
    // `5.70` and a 20-digit number stay as typed.
    return String(Number(text)) === text ? Number(text) : text;
  }
  const structure = (text === undefined ? input : parsed(text)) as Json | undefined;
  if (kind === 'object') return isMap(structure) ? structure : undefined;
  if (Array.isArray(structure)) return structure;
  return text === '' ? [] : text?.split(',').map((item) => item.trim());
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function brokenRule(info: ParameterInfo, value: Json): string | undefined {
  const { minLength = 0, maxLength = Infinity } = info;
  if (info.indirect || isMap(value)) return undefined;
  const [length, unit] = Array.isArray(value) ? [value.length, 'items'] : [[...String(value)].length, 'characters'];
  if (info.kind === 'list' || info.kind === 'string') {
    if (length < minLength) return `have at least ${minLength} ${unit}`;
    if (length > maxLength) return `have at most ${maxLength} ${unit}`;
  }
  if (Array.isArray(value) && isAllowed(info, value)) return undefined;
  return (Array.isArray(value) ? value : [value]).map((item) => brokenByItem(info, item)).find(Boolean);
}

function brokenByItem(info: ParameterInfo, item: Json): string | undefined {
  const { allowedValues, allowedPattern, minValue = -Infinity, maxValue = Infinity } = info;
  const text = textOf(item);
  if (allowedValues && !isAllowed(info, item)) {
    return `be one of ${info.secret ? 'its allowed values' : allowedValues.map(textOf).join(', ')}`;
  }
  if (allowedPattern !== undefined && !matches(allowedPattern, text)) return `match ${allowedPattern}`;
  if (info.kind !== 'number' && !(info.kind === 'list' && /number/i.test(info.type))) return undefined;
  if (!NUMBER.test(text)) return 'hold only numbers';
  if (/^int/i.test(info.type) && !Number.isInteger(Number(text))) return 'be a whole number';
  if (Number(text) < minValue) return `be at least ${minValue}`;
  return Number(text) > maxValue ? `be at most ${maxValue}` : undefined;
}

function isAllowed({ allowedValues = [], kind }: ParameterInfo, value: Json): boolean {
  return allowedValues.some(
    (each) => textOf(each) === textOf(value) || (kind === 'number' && Number(each) === Number(value)),
  );
}

/** A pattern is in the cloud's dialect. One that JavaScript would read otherwise is left for the cloud to check. */
function matches(pattern: string, text: string): boolean {
  if (/\\[AZzQhRpP]|&&|\[\[:/.test(pattern)) return true;
  try {
    return new RegExp(`^(?:${pattern})$`).test(text);
  } catch {
    return true;
  }
}
