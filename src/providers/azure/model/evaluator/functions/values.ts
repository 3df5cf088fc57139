import { isMap, type Json, type JsonMap } from '../../../../../support/values.js';
import { isSecret } from '../../../../../values/marks.js';
import { field } from '../../keys.js';
import { digitsOf } from '../../long-integers.js';
import type { ArmType } from '../../signatures.js';

/** Something that ARM would refuse. Whoever catches it knows where. */
export class EvaluationError extends Error {}

export function failEvaluation(message: string): never {
  throw new EvaluationError(message);
}

/** A member or an item, if there is one. ARM ignores the case of keys. */
export function lookUp(of: Json, key: Json): Json | undefined {
  if (Array.isArray(of)) return typeof key === 'number' ? of[key] : undefined;
  return typeof key === 'string' ? field(of, key) : undefined;
}

export function access(of: Json, key: Json): Json {
  const found = lookUp(of, key);
  if (found !== undefined) return found;
  if (Array.isArray(of)) return failEvaluation(`the index ${shown(key)} is outside a list of ${of.length}`);
  const known = isMap(of) ? `an object that has ${Object.keys(of).join(', ') || 'nothing'}` : shown(of);
  return failEvaluation(`there is no property ${shown(key)} in ${known}`);
}

export function typeOf(value: Json): ArmType | 'null' {
  if (typeof value === 'object') return value === null ? 'null' : Array.isArray(value) ? 'array' : 'object';
  if (digitsOf(value) !== undefined) return 'int';
  return typeof value === 'string' ? 'string' : typeof value === 'number' ? 'int' : 'bool';
}

export function shown(value: Json | undefined): string {
  const text = typeof value === 'string' ? `'${value}'` : (JSON.stringify(value) ?? 'nothing');
  // Cutting a stand-in would keep it from being masked.
  return text.length > 80 && !isSecret(text) ? `${text.slice(0, 80)}…` : text;
}

/** As `string()` gives it. */
export function toText(value: Json): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return value === null ? '' : typeof value === 'object' ? JSON.stringify(value) : (digitsOf(value) ?? String(value));
}

export function str(value: Json | undefined): string {
  return typeof value === 'string' ? value : failEvaluation(`expected text, not ${shown(value)}`);
}

export function int(value: Json | undefined): number {
  return Number.isInteger(value) ? (value as number) : failEvaluation(`expected a whole number, not ${shown(value)}`);
}

/** A whole number of up to 64 bits. */
export function long(value: Json | undefined): bigint {
  return BigInt(digitsOf(value) ?? int(value));
}

export function bool(value: Json | undefined): boolean {
  return typeof value === 'boolean' ? value : failEvaluation(`expected true or false, not ${shown(value)}`);
}

export function list(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : failEvaluation(`expected a list, not ${shown(value)}`);
}

export function map(value: Json | undefined): JsonMap {
  return isMap(value) ? value : failEvaluation(`expected an object, not ${shown(value)}`);
}

/** Functions by name. Arguments are already counted. */
export type Functions = Readonly<Record<string, (...args: Json[]) => Json>>;
