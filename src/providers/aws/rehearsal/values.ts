import { createHash } from 'node:crypto';
import { isMap, type Json } from '../../../support/values.js';
import { holdsLookupStandIn, holdsStandIn } from '../../../values/stand-ins.js';

export const REGION = 'us-east-1';
export const ACCOUNT = '123456789012';

/** `undefined` is `AWS::NoValue`. */
export type Result = Json | undefined;

/** An error that CloudFormation finds only while it creates a resource, which then fails. */
export class EvaluationError extends Error {}

/** An error for which CloudFormation refuses the template before it creates anything. */
export class TemplateError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export function hex(...parts: readonly Result[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

/** Stands for a value that only a cloud could give. It may be used as text or as a list of any length. */
export function unknown(...from: readonly Result[]): string {
  return `unknown-${hex(...from).slice(0, 12)}`;
}

export function isUnknown(value: Result): boolean {
  return /unknown-[0-9a-f]{12}/.test(JSON.stringify(value) ?? '') || holdsLookupStandIn(value);
}

/** Whether the true value, and so its length and its parts, cannot be seen. */
export function isOpaque(value: Result): boolean {
  return isUnknown(value) || holdsStandIn(JSON.stringify(value) ?? '');
}

export function show(value: Result): string {
  const text = value === undefined ? 'AWS::NoValue' : JSON.stringify(value);
  // Cutting a stand-in short would keep it from being masked.
  return text.length > 200 && !holdsStandIn(text) ? `${text.slice(0, 200)}…` : text;
}

/** A call that was left for a macro. */
function isUnexpanded(value: Result): boolean {
  return isMap(value) && Object.keys(value).some((key) => key.startsWith('Fn::'));
}

export function textOf(value: Result, what: string): string {
  if (isUnexpanded(value)) return unknown(value);
  if (value === undefined || typeof value === 'object')
    throw new EvaluationError(`${what} must be text, not ${show(value)}`);
  return String(value);
}

export function listOf(value: Result, what: string): Json[] {
  if (Array.isArray(value)) return value;
  if (isUnexpanded(value) || (typeof value === 'string' && isUnknown(value))) return [unknown(value)];
  throw new EvaluationError(`${what} must be a list, not ${show(value)}`);
}

export function countOf(value: Result, what: string): number {
  if (/^\d+$/.test(textOf(value, what))) return Number(value);
  throw new EvaluationError(`${what} must be a whole number, not ${show(value)}`);
}
