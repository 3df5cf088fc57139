import { show } from '../../dsl/options.js';
import type { Value } from '../../dsl/value.js';
import type { ParameterInfo } from '../contract/provider.js';

/** The constraint that a literal breaks, if any. */
export function violatedConstraint(value: Value, info: ParameterInfo): string | undefined {
  if (typeof value === 'object' || info.indirect || info.kind === 'list' || info.kind === 'object') return undefined;
  const { kind, allowedValues, allowedPattern, minLength = 0, maxLength = Infinity } = info;
  const { minValue = -Infinity, maxValue = Infinity } = info;
  const text = String(value);
  // A dynamic reference stands for a value that the cloud looks up.
  if (text.includes('{{resolve:')) return undefined;
  if (allowedValues && !allowedValues.some((item) => typeof item === 'object' || String(item) === text)) {
    return `must be one of ${info.secret ? 'its allowed values' : allowedValues.map(show).join(', ')}`;
  }
  if (kind === 'number') {
    if (text.trim() === '' || Number.isNaN(Number(text))) return 'must be a number';
    if (Number(text) < minValue) return `must be at least ${minValue}`;
    return Number(text) > maxValue ? `must be at most ${maxValue}` : undefined;
  }
  if (kind === 'boolean') return /^(true|false)$/i.test(text) ? undefined : 'must be true or false';
  if (text.length < minLength) return `must have at least ${minLength} characters`;
  if (text.length > maxLength) return `must have at most ${maxLength} characters`;
  return allowedPattern === undefined || matches(text, allowedPattern) ? undefined : `must match ${allowedPattern}`;
}

function matches(text: string, pattern: string): boolean {
  try {
    // The strict syntax refuses what it would otherwise misread, such as Java's `\p{Alnum}`.
    return new RegExp(`^(?:${pattern})$`, 'u').test(text);
  } catch {
    return true;
  }
}
