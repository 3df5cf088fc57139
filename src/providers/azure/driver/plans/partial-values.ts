// Values of a template that are evaluated as far as they can be without Azure. Nothing is made up.
import { isMap, type Json, mapValues, type Scalar } from '../../../../support/values.js';
import { MASK } from '../../../../values/secrets.js';
import { type ArmNode, call, callOf, embed, integer, print, text } from '../../model/expression/index.js';

/** An expression that only Azure can finish, with its parameters and variables substituted. */
export class Unresolved {
  constructor(
    readonly node: ArmNode,
    /** The same expression may give another value in the next deployment, as `reference()` may. */
    readonly isVolatile: boolean = false,
    readonly isSecret: boolean = false,
  ) {}
}

export type PartialValue = Scalar | Unresolved | PartialValue[] | PartialMap;
export interface PartialMap {
  [key: string]: PartialValue;
}

export function isPartialMap(value: PartialValue | undefined): value is PartialMap {
  return isMap(value as unknown);
}

function unresolvedIn(value: PartialValue | undefined): Unresolved[] {
  if (value instanceof Unresolved) return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(unresolvedIn) : [];
}

export const isKnown = (value: PartialValue | undefined): boolean => unresolvedIn(value).length === 0;
export const isVolatile = (value: PartialValue | undefined): boolean =>
  unresolvedIn(value).some((each) => each.isVolatile);
export const holdsSecret = (value: PartialValue | undefined): boolean =>
  unresolvedIn(value).some((each) => each.isSecret);

/** An expression that is volatile or secret if any of its inputs is. */
export function derived(node: ArmNode, inputs: PartialValue[]): Unresolved {
  return new Unresolved(node, isVolatile(inputs), holdsSecret(inputs));
}

export function unresolvedCall(name: string, args: PartialValue[]): Unresolved {
  return derived(call(name, ...args.map(toNode)), args);
}

/** Text joined from parts, some of which may be unresolved. */
export function joinText(...parts: PartialValue[]): PartialValue {
  return isKnown(parts) ? parts.join('') : unresolvedCall('concat', parts);
}

export function toNode(value: PartialValue): ArmNode {
  if (value instanceof Unresolved) return value.node;
  if (typeof value === 'string') return text(value);
  if (typeof value === 'number') return integer(value);
  if (Array.isArray(value)) return call('createArray', ...value.map(toNode));
  if (!isPartialMap(value)) return call(String(value));
  return call('createObject', ...Object.entries(value).flatMap(([key, item]) => [text(key), toNode(item)]));
}

/** Equal for two values exactly when they read the same. It may hold a secret, so it is never shown. */
export function fingerprint(value: PartialValue): string {
  return print(toNode(value));
}

/** For a plan: an unresolved part is its expression, and a secret is masked. */
export function displayed(value: PartialValue): Json {
  if (value instanceof Unresolved) return value.isSecret ? MASK : embed(value.node);
  if (Array.isArray(value)) return value.map(displayed);
  return isPartialMap(value) ? mapValues(value, displayed) : value;
}

/** Whether a value could turn out to be this text, going by its length and literal parts. Case is ignored, as in IDs. */
export function couldEqual(value: PartialValue, wanted: string): boolean {
  const length = lengthOf(toNode(value));
  if (length !== undefined && length !== wanted.length) return false;
  let rest = wanted.toLowerCase();
  const [first = '', ...others] = literalRuns(toNode(value)).map((run) => run.toLowerCase());
  const last = others.pop();
  if (last === undefined) return rest === first;
  if (!rest.startsWith(first)) return false;
  rest = rest.slice(first.length);
  for (const run of others) {
    if (!rest.includes(run)) return false;
    rest = rest.slice(rest.indexOf(run) + run.length);
  }
  return rest.endsWith(last);
}

/** The length of an expression's text, where that is fixed. */
function lengthOf(node: ArmNode): number | undefined {
  if (node.kind === 'string') return node.value.length;
  if (callOf(node, 'uniqueString')) return 13;
  if (callOf(node, 'guid')) return 36;
  const total = callOf(node, 'concat')?.args.reduce((sum, arg) => sum + (lengthOf(arg) ?? Number.NaN), 0);
  return Number.isNaN(total) ? undefined : total;
}

/** The literal texts of an expression, in order. Any text may stand between two of them. */
function literalRuns(node: ArmNode): string[] {
  if (node.kind === 'string') return [node.value];
  if (node.kind === 'number') return [node.text];
  const [template] = node.kind === 'call' && /^format$/i.test(node.name) ? node.args : [];
  if (template?.kind === 'string') return template.value.split(/\{.*?\}+/);
  if (node.kind !== 'call' || !/^(concat|toLower|toUpper)$/i.test(node.name)) return ['', ''];
  return node.args
    .map(literalRuns)
    .reduce((runs, [next = '', ...more]) => [...runs.slice(0, -1), `${runs.at(-1)}${next}`, ...more], ['']);
}
