import { messageOf } from '../../../support/errors.js';
import { isMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import { holdsStandIn } from '../../../values/stand-ins.js';
import { type ArmCall, type ArmNode, callOf, parse } from '../model/expression/index.js';
import { DATA_FUNCTIONS, LAMBDA_FUNCTIONS, type Lambda } from '../model/functions/data-functions.js';
import { DATE_FUNCTIONS } from '../model/functions/date-functions.js';
import { TEXT_FUNCTIONS } from '../model/functions/text-functions.js';
import {
  access,
  bool,
  EvaluationError,
  type Functions,
  failEvaluation,
  int,
  isOpaque,
  madeUp,
  shown,
  str,
  toText,
} from '../model/functions/values.js';
import { field } from '../model/keys.js';
import { asInteger } from '../model/long-integers.js';
import { signatureOf } from '../model/signatures.js';

const PURE: Functions = { ...DATA_FUNCTIONS, ...TEXT_FUNCTIONS, ...DATE_FUNCTIONS };
const MAX_COPIES = 800;

/** What an expression can see. */
export interface Frame {
  /** The function of this lower-case name that depends on the template or its deployment, if there is one. */
  readonly find: (name: string) => ((...args: Json[]) => Json) | undefined;
  readonly conceal?: (text: string) => string;
  /** The index of each enclosing loop, by lower-case name. A resource's or output's is also under `''`. */
  readonly loops?: ReadonlyMap<string, number>;
  readonly lambdas?: ReadonlyMap<string, Json>;
}

/** A value of a template, with its expressions worked out and its `copy` lists unrolled. */
export function evaluate(value: Json, frame: Frame): Json {
  if (typeof value === 'string') return evaluateNode(parsed(value), frame);
  if (Array.isArray(value)) return value.map((item) => evaluate(item, frame));
  if (!isMap(value)) return value;
  const result: JsonMap = {};
  for (const [key, item] of Object.entries(value)) {
    if (isLoopList(key, item)) for (const loop of item) put(result, str(field(loop, 'name')), unroll(loop, frame));
    else put(result, toText(evaluate(key, frame)), evaluate(item, frame));
  }
  return result;
}

export function isLoopList(key: string, value: Json | undefined): value is Json[] {
  return (
    key.toLowerCase() === 'copy' && Array.isArray(value) && value.every((loop) => field(loop, 'input') !== undefined)
  );
}

/** The list that a loop of a property, a variable or an output makes. */
export function unroll(loop: Json, frame: Frame): Json[] {
  const name = field(loop, 'name');
  return copies(loop, frame, [name === undefined ? '' : str(name)]).map((each) =>
    evaluate(field(loop, 'input') ?? null, each),
  );
}

/** A frame for each turn of a loop that goes by these names. */
export function copies(loop: Json, frame: Frame, names: readonly string[]): Frame[] {
  const count = int(evaluate(field(loop, 'count') ?? null, frame));
  if (count < 0 || count > MAX_COPIES) failEvaluation(`a copy count must be from 0 to ${MAX_COPIES}, not ${count}`);
  return Array.from({ length: count }, (_, index) => ({
    ...frame,
    loops: new Map([...(frame.loops ?? []), ...names.map((name) => [name.toLowerCase(), index] as const)]),
  }));
}

/** A test that rests on a value which only Azure knows is taken to hold. */
export function holds(value: Json): boolean {
  return (typeof value === 'string' && isOpaque(value)) || bool(value);
}

function parsed(text: string): ArmNode {
  try {
    return parse(text);
  } catch (error) {
    return failEvaluation(messageOf(error));
  }
}

function evaluateNode(node: ArmNode, frame: Frame): Json {
  switch (node.kind) {
    case 'string':
      return node.value;
    case 'number':
      return node.text.includes('.') ? Number(node.text) : asInteger(node.text);
    case 'member':
      return access(evaluateNode(node.of, frame), node.name);
    case 'index':
      return access(evaluateNode(node.of, frame), evaluateNode(node.index, frame));
    case 'call':
      return evaluateCall(node, frame);
  }
}

function evaluateCall(node: ArmCall, frame: Frame): Json {
  const name = node.name.toLowerCase();
  const { least = 0, most = Infinity } = signatureOf(name) ?? {};
  const count = node.args.length;
  if (count < least || count > most)
    failEvaluation(`${node.name}() cannot take ${count} argument${count === 1 ? '' : 's'}`);
  const run = (arg: ArmNode): Json => evaluateNode(arg, frame);
  // These leave alone the arguments that they do not need, which may well be faulty.
  if (name === 'if') return run(node.args[holds(run(node.args[0] as ArmNode)) ? 1 : 2] as ArmNode);
  if (name === 'and') return node.args.every((arg) => holds(run(arg)));
  if (name === 'or') return node.args.some((arg) => holds(run(arg)));

  const args = node.args.filter((arg) => !callOf(arg, 'lambda')).map(run);
  if (name === 'copyindex') return copyIndex(args, frame);
  if (name === 'lambdavariables') {
    const value = frame.lambdas?.get(str(args[0]).toLowerCase());
    return value === undefined ? failEvaluation(`no lambda has the variable ${shown(args[0])}`) : value;
  }
  const bound = frame.find(name);
  if (bound) return bound(...args);
  if (name === 'equals' && frame.conceal && args.some((arg) => typeof arg === 'string' && holdsStandIn(arg))) {
    const [left, right] = args.map((arg) =>
      typeof arg === 'string' && !holdsStandIn(arg) ? frame.conceal?.(arg) : arg,
    );
    return left === right;
  }
  try {
    const [first, second] = node.args.flatMap((arg) => lambdaOf(arg, frame) ?? []);
    const higher = own(LAMBDA_FUNCTIONS, name);
    if (higher) return higher(args, first ?? failEvaluation('it needs a lambda'), second);
    return (own(PURE, name) ?? failEvaluation('ARM has no such function'))(...args);
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    const opaque = signatureOf(name) && name !== 'fail' ? args.find(isOpaque) : undefined;
    return opaque === undefined ? failEvaluation(`${node.name}(): ${error.message}`) : madeUp(toText(opaque));
  }
}

function copyIndex(args: readonly Json[], { loops }: Frame): number {
  const [name = '', offset = 0] = typeof args[0] === 'string' ? args : ['', ...args];
  const index = loops?.get(str(name).toLowerCase());
  if (index !== undefined) return index + int(offset);
  return failEvaluation(
    name === '' ? 'copyIndex() is outside the loop of a resource or output' : `no loop here is named ${shown(name)}`,
  );
}

function lambdaOf(node: ArmNode, frame: Frame): Lambda | undefined {
  const args = callOf(node, 'lambda')?.args;
  const body = args?.at(-1);
  if (!args || !body) return undefined;
  const names = args.slice(0, -1).map((name) => str(evaluateNode(name, frame)).toLowerCase());
  return (...values) => {
    const bound = names.map((name, index) => [name, values[index] ?? null] as const);
    return evaluateNode(body, { ...frame, lambdas: new Map([...(frame.lambdas ?? []), ...bound]) });
  };
}
