// The forms that functions ask of their arguments, and the errors where they are given another.
import { asList, asMap, isMap, type Json } from '../../../../support/values.js';
import { isKnown, isSecret, readable, unresolvedCall } from '../../../../values/marks.js';
import { isUnknown } from '../identity/made-up.js';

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

/** What an `Fn::If` on an undecided condition evaluates to, unless both branches are scalars. An absent branch is null. */
export function choice(condition: string, yes: Result, no: Result): Json {
  const parts = [condition, yes ?? null, no ?? null];
  return parts.every((part) => typeof part !== 'object') ? unresolvedCall('If', parts) : { 'Fn::If': parts };
}

/** The parts of an evaluated value that is a `choice`. */
export function choiceIn(value: Result): [condition: Json, yes: Json, no: Json] | undefined {
  if (!isMap(value) || !('Fn::If' in value)) return undefined;
  const [condition, yes = null, no = null] = asList(value['Fn::If']);
  return condition === undefined ? undefined : [condition, yes, no];
}

/** An evaluated value as a function's argument. A choice, or a map that a macro rewrites, becomes one mark. */
export function asArgument<T extends Result>(value: T): T | string {
  const key = isMap(value) ? ['Fn::If', 'Fn::Transform'].find((each) => Object.hasOwn(value, each)) : undefined;
  return key === undefined ? value : unresolvedCall(key.slice('Fn::'.length), asList(asMap(value)[key]));
}

export function show(value: Result): string {
  const text = value === undefined ? 'AWS::NoValue' : JSON.stringify(readable(value));
  // Cutting a secret's stand-in short would keep it from being masked.
  return text.length > 200 && !isSecret(value) ? `${text.slice(0, 200)}…` : text;
}

export function argumentsOf(name: string, argument: Json, least: number, most: number = least): Json[] {
  if (Array.isArray(argument) && argument.length >= least && argument.length <= most) return argument;
  const count = most > least ? `${least} to ${most}` : least;
  throw new TemplateError(`${name} takes a list of ${count}, not ${show(argument)}`);
}

export function textOf(value: Result, what: string): string {
  const scalar = asArgument(value);
  if (scalar !== undefined && typeof scalar !== 'object') return String(scalar);
  throw new EvaluationError(`${what} must be text, not ${show(value)}`);
}

/** Text that is not known may stand for a list of any length. */
export function isUnknownList(value: Result): value is string {
  return typeof value === 'string' && (!isKnown(value) || isUnknown(value));
}

export function listOf(value: Result, what: string): Json[] {
  if (Array.isArray(value)) return value;
  throw new EvaluationError(`${what} must be a list, not ${show(value)}`);
}

export function countOf(value: Result, what: string): number {
  if (/^\d+$/.test(textOf(value, what))) return Number(value);
  throw new EvaluationError(`${what} must be a whole number, not ${show(value)}`);
}
