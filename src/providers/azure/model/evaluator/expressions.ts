import { messageOf } from '../../../../support/errors.js';
import { isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import { asChoice, computed, isKnown, isMark, labelOf, unresolvedCall } from '../../../../values/marks.js';
import { type ArmCall, type ArmNode, callOf, parse } from '../expression/index.js';
import { field } from '../keys.js';
import { asInteger } from '../long-integers.js';
import { signatureOf } from '../signatures.js';
import { DATA_FUNCTIONS, LAMBDA_FUNCTIONS, type Lambda } from './functions/data-functions.js';
import { DATE_FUNCTIONS } from './functions/date-functions.js';
import { TEXT_FUNCTIONS } from './functions/text-functions.js';
import {
  access,
  bool,
  EvaluationError,
  type Functions,
  failEvaluation,
  int,
  lookUp,
  shown,
  str,
  toText,
} from './functions/values.js';
import { callPure, type Operand, PartlyKnown, settled, unknownMember } from './unknowns.js';

const PURE: Functions = { ...DATA_FUNCTIONS, ...TEXT_FUNCTIONS, ...DATE_FUNCTIONS };
export const MAX_COPIES = 800;

/**
 * Runs one step of an evaluation, and decides what becomes of an `EvaluationError` in it. `step` is a function's name,
 * or `member`, `condition`, `count`, `name` or `invalid`.
 */
export type Attempt = <T extends Operand>(step: string, inputs: readonly Json[], run: () => T) => T | Json;

export type BoundFunction = (...args: Json[]) => Operand;

/** What an expression can see. */
export interface Frame {
  /** The function of this name that depends on the template or its deployment, if there is one. */
  readonly find: (name: string) => BoundFunction | undefined;
  readonly attempt: Attempt;
  /** The index of each enclosing loop, by lower-case name. A resource's or output's is also under `''`. */
  readonly loops?: ReadonlyMap<string, Json>;
  readonly lambdas?: ReadonlyMap<string, Json>;
  /** ARM works it out before it deploys any resource. */
  readonly isEarly?: boolean;
}

/** Reports what ARM would refuse. If the environment goes on, the result is unknown. */
export function refuse({ attempt }: Frame, message: string): Json {
  return attempt('invalid', [message], () => failEvaluation(message));
}

/** A value of a template, with its expressions worked out and its `copy` lists unrolled. */
export function evaluate(value: Json, frame: Frame): Json {
  if (typeof value === 'string') return frame.attempt('invalid', [value], () => evaluateNode(parsed(value), frame));
  if (Array.isArray(value)) return value.map((item) => evaluate(item, frame));
  if (!isMap(value)) return value;
  const result: JsonMap = {};
  for (const [key, item] of Object.entries(value)) {
    if (!isLoopList(key, item)) put(result, toText(evaluate(key, frame)), evaluate(item, frame));
    else for (const loop of item) put(result, String(field(loop, 'name')), unroll(loop, frame));
  }
  return isKnown(Object.keys(result)) ? result : unresolvedCall('createObject', Object.entries(result).flat());
}

export function isLoopList(key: string, value: Json | undefined): value is Json[] {
  return (
    key.toLowerCase() === 'copy' && Array.isArray(value) && value.every((loop) => field(loop, 'input') !== undefined)
  );
}

/** The list that a loop of a property, a variable or an output makes. */
export function unroll(loop: Json, frame: Frame): Json {
  const { count, frames } = copies(loop, frame, [String(field(loop, 'name') ?? '')]);
  const items = frames.map((each) => evaluate(field(loop, 'input') ?? null, each));
  return isKnown(count) ? items : unresolvedCall('copy', [count, ...items]);
}

/** A frame for each turn of a loop that goes by these names. If the count is unknown, one frame represents them all. */
export function copies(loop: Json, frame: Frame, names: readonly string[]): { count: Json; frames: Frame[] } {
  const wanted = evaluate(field(loop, 'count') ?? null, frame);
  const count = frame.attempt('count', [wanted], () =>
    isMark(wanted) || (int(wanted) >= 0 && int(wanted) <= MAX_COPIES)
      ? wanted
      : failEvaluation(`a copy count must be from 0 to ${MAX_COPIES}, not ${wanted}`),
  );
  const indexes = typeof count === 'number' ? [...Array(count).keys()] : [computed('copyIndex()', [count, ...names])];
  const frames = indexes.map((index) => ({
    ...frame,
    loops: new Map([...(frame.loops ?? []), ...names.map((name) => [name.toLowerCase(), index] as const)]),
  }));
  return { count, frames };
}

/** True, false or unknown. */
export function decide(value: Json, { attempt }: Frame): Json {
  return isMark(value) ? value : attempt('condition', [value], () => bool(value));
}

function parsed(text: string): ArmNode {
  try {
    return parse(text);
  } catch (error) {
    return failEvaluation(messageOf(error));
  }
}

export function evaluateNode(node: ArmNode, frame: Frame): Json {
  return settled(operandOf(node, frame));
}

function operandOf(node: ArmNode, frame: Frame): Operand {
  switch (node.kind) {
    case 'string':
      return node.value;
    case 'number':
      return node.text.includes('.') ? Number(node.text) : asInteger(node.text);
    case 'member':
      return memberOf(operandOf(node.of, frame), node.name, frame);
    case 'index':
      return memberOf(operandOf(node.of, frame), evaluateNode(node.index, frame), frame);
    case 'call':
      return evaluateCall(node, frame);
  }
}

function memberOf(of: Operand, key: Json, { attempt }: Frame, step: 'member' | 'tryGet' = 'member'): Operand {
  if (of instanceof PartlyKnown) return of.member(key);
  if (isMark(of) || !isKnown(key)) return unknownMember(of, key);
  return attempt(step, [of, key], () => (step === 'member' ? access(of, key) : (lookUp(of, key) ?? null)));
}

function evaluateCall(node: ArmCall, frame: Frame): Operand {
  const name = node.name.toLowerCase();
  const { least = 0, most = Infinity, name: spelled = node.name } = signatureOf(node.name) ?? {};
  const count = node.args.length;
  if (count < least || count > most)
    return refuse(frame, `${node.name}() cannot take ${count} argument${count === 1 ? '' : 's'}`);
  if (frame.isEarly && /^references?$/.test(name))
    return refuse(frame, 'reference() cannot be used in a name, a condition, a count, a variable or a parameter');
  const run = (arg: ArmNode): Json => evaluateNode(arg, frame);
  const [first, ...others] = node.args as [ArmNode, ...ArmNode[]];
  if (name === 'if') {
    const test = decide(run(first), frame);
    if (typeof test !== 'boolean') return unresolvedCall('if', [asChoice(toText(test)), ...others.map(run)]);
    return operandOf(others[test ? 0 : 1] as ArmNode, frame);
  }
  if (name === 'and' || name === 'or') return shortCircuit(name, node.args, frame);
  if (name === 'tryget')
    return others.reduce((of, key) => memberOf(of, run(key), frame, 'tryGet'), operandOf(first, frame));

  const args = node.args.filter((arg) => !callOf(arg, 'lambda')).map(run);
  const lambdas = node.args.flatMap((arg) => lambdaOf(arg, frame) ?? []);
  const result = frame.attempt(spelled, args, () => {
    if (name === 'copyindex') return copyIndex(args, frame);
    if (name === 'lambdavariables') return lambdaVariable(args[0], frame);
    const bound = frame.find(spelled);
    return bound ? bound(...args) : callBuiltIn(spelled, args, lambdas);
  });
  if (lambdas.length === 0 || !isMark(settled(result))) return result;
  // An unknown result also depends on whatever its lambdas read, which may be a secret.
  const item = settled(result);
  return computed(labelOf(item), [item, ...lambdas.map((lambda) => lambda(item, item, item))]);
}

/** It leaves alone the arguments that it does not need, which may well be faulty. */
function shortCircuit(name: 'and' | 'or', args: readonly ArmNode[], frame: Frame): Json {
  const decisive = name === 'or';
  const undecided: Json[] = [];
  for (const arg of args) {
    const test = decide(evaluateNode(arg, frame), frame);
    if (test === decisive) return decisive;
    if (test !== !decisive) undecided.push(test);
  }
  return undecided.length > 0 ? unresolvedCall(name, undecided) : !decisive;
}

function callBuiltIn(name: string, args: readonly Json[], [first, second]: readonly Lambda[]): Json {
  const higher = own(LAMBDA_FUNCTIONS, name.toLowerCase());
  try {
    if (!higher)
      return callPure(name, args, own(PURE, name.toLowerCase()) ?? failEvaluation('ARM has no such function'));
    return callPure(name, args, (...values) => higher(values, first ?? failEvaluation('it needs a lambda'), second));
  } catch (error) {
    throw error instanceof EvaluationError ? new EvaluationError(`${name}(): ${error.message}`) : error;
  }
}

function copyIndex(args: readonly Json[], { loops }: Frame): Json {
  const [name = '', offset = 0] = typeof args[0] === 'string' && isKnown(args[0]) ? args : ['', ...args];
  const index = loops?.get(str(name).toLowerCase());
  if (index !== undefined)
    return offset === 0 ? index : callPure('add', [index, offset], () => int(index) + int(offset));
  return failEvaluation(
    name === '' ? 'copyIndex() is outside the loop of a resource or output' : `no loop here is named ${shown(name)}`,
  );
}

function lambdaVariable(name: Json | undefined, { lambdas }: Frame): Json {
  const value = lambdas?.get(str(name).toLowerCase());
  return value === undefined ? failEvaluation(`no lambda has the variable ${shown(name)}`) : value;
}

function lambdaOf(node: ArmNode, frame: Frame): Lambda | undefined {
  const args = callOf(node, 'lambda')?.args;
  const body = args?.at(-1);
  if (!args || !body) return undefined;
  const names = args.slice(0, -1).map((name) => toText(evaluateNode(name, frame)).toLowerCase());
  return (...values) => {
    const bound = names.map((name, index) => [name, values[index] ?? null] as const);
    return evaluateNode(body, { ...frame, lambdas: new Map([...(frame.lambdas ?? []), ...bound]) });
  };
}
