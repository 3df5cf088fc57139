import { createHash } from 'node:crypto';
import { isMap, type Json, type JsonMap } from '../../../../support/values.js';
import { holdsLookupStandIn, holdsStandIn } from '../../../../values/stand-ins.js';
import { spellingOf } from '../keys.js';
import { digitsOf } from '../long-integers.js';
import type { ArmType } from '../signatures.js';

export const SUBSCRIPTION = '00000000-0000-0000-0000-000000000000';
export const TENANT = '11111111-1111-1111-1111-111111111111';
export const GROUP = 'local';
export const REGION = 'eastus';

/** Starts each text that stands for a value which only Azure knows. */
const MADE_UP = 'rehearsed:';

/** Something that ARM would refuse. Whoever catches it knows where. */
export class EvaluationError extends Error {}

export function failEvaluation(message: string): never {
  throw new EvaluationError(message);
}

export function madeUp(label: string): string {
  return label.startsWith(MADE_UP) ? label : MADE_UP + label;
}

/** Whether a secret or a made-up value went into this, so that its type and length say nothing. */
export function isOpaque(value: Json): boolean {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.includes(MADE_UP) || holdsStandIn(text) || holdsLookupStandIn(text);
}

const labels = new WeakMap<object, string>();

/** A copy in which any member that is missing, at any depth, is made up when it is read. */
export function openEnded(value: Json, label: string): Json {
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, openEnded(item, `${label}.${key}`)] as const);
  const copy = Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  labels.set(copy, label);
  return copy;
}

/** A member or an item, if there is one. ARM ignores the case of keys. */
export function lookUp(of: Json, key: Json): Json | undefined {
  if (Array.isArray(of)) return typeof key === 'number' ? of[key] : undefined;
  const spelled = isMap(of) && typeof key === 'string' ? spellingOf(of, key) : undefined;
  return spelled === undefined ? undefined : (of as JsonMap)[spelled];
}

export function access(of: Json, key: Json): Json {
  const found = lookUp(of, key);
  if (found !== undefined) return found;
  const label = typeof of === 'object' && of !== null ? labels.get(of) : undefined;
  if (label !== undefined) return madeUp(`${label}.${toText(key)}`);
  if (isOpaque(key) || (!isMap(of) && isOpaque(of))) return madeUp(`${toText(of)}.${toText(key)}`);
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
  return text.length > 80 && !holdsStandIn(text) ? `${text.slice(0, 80)}…` : text;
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

/** A version 5 UUID in the namespace of ARM's `guid()`. */
export function guid(name: string): string {
  const bytes = createHash('sha1').update('11fb06fb712d4ddd98c7e71bbd588830', 'hex').update(name).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Functions whose results depend on their arguments alone, by lower-case name. Arguments are already counted. */
export type Functions = Readonly<Record<string, (...args: Json[]) => Json>>;
