// A rehearsal goes on with made-up values where only Azure knows the real ones, and with stand-ins for secrets.
import { isMap, type Json } from '../../../support/values.js';
import { isSecret } from '../../../values/marks.js';
import { derivedStandIn, holdsLookupStandIn, isStandIn } from '../../../values/stand-ins.js';
import type { Attempt } from '../model/evaluator/expressions.js';
import { EvaluationError, toText } from '../model/evaluator/functions/values.js';
import { signatureOf } from '../model/signatures.js';

export const SUBSCRIPTION = '00000000-0000-0000-0000-000000000000';
export const TENANT = '11111111-1111-1111-1111-111111111111';

/** Starts each text that stands for a value which only Azure knows. */
const MADE_UP = 'rehearsed:';

export function madeUp(label: string): string {
  if (isSecret(label)) return derivedStandIn(label);
  return label.startsWith(MADE_UP) ? label : MADE_UP + label;
}

/** Whether a secret or a made-up value went into this, so that its type and length say nothing. */
export function isOpaque(value: Json): boolean {
  return JSON.stringify(value).includes(MADE_UP) || isSecret(value) || holdsLookupStandIn(value);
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

/** A step fails as it would on Azure, unless a value that is not the real one may be to blame. */
export function attemptWith(conceal: ((text: string) => string) | undefined): Attempt {
  return (step, inputs, run) => {
    const [first = null, second = null] = inputs;
    // Such a value may stand for a list or an object.
    const isWhole = typeof first === 'string' && (first.startsWith(MADE_UP) || isStandIn(first));
    if (isWhole && /^(first|last|length|tryGet)$/.test(step)) return madeUp(`${first}.${toText(second ?? step)}`);
    if (step === 'equals' && conceal && inputs.some((input) => typeof input === 'string' && isSecret(input))) {
      const [left, right] = inputs.map((each) => (typeof each === 'string' && !isSecret(each) ? conceal(each) : each));
      return left === right;
    }
    try {
      const result = run();
      // Azure may well have what a template does not set.
      return (step === 'tryGet' && result === null ? madeUpMember(first, second) : undefined) ?? result;
    } catch (error) {
      const result = error instanceof EvaluationError ? madeUpResult(step, inputs) : undefined;
      if (result === undefined) throw error;
      return result;
    }
  };
}

function madeUpMember(of: Json, key: Json): Json | undefined {
  const label = typeof of === 'object' && of !== null ? labels.get(of) : undefined;
  return label === undefined ? undefined : madeUp(`${label}.${toText(key)}`);
}

function madeUpResult(step: string, inputs: readonly Json[]): Json | undefined {
  const [of = null, key = null] = inputs;
  if (step === 'member') {
    const isOpen = isOpaque(key) || (!isMap(of) && isOpaque(of));
    return madeUpMember(of, key) ?? (isOpen ? madeUp(`${toText(of)}.${toText(key)}`) : undefined);
  }
  const opaque = inputs.find(isOpaque);
  if (opaque === undefined) return undefined;
  // A test that rests on such a value is taken to hold, a name to be valid, and a loop to run once.
  if (/^(condition|name|count)$/.test(step)) return step === 'count' ? 1 : true;
  return signatureOf(step) && !/^(fail|references?)$/.test(step) ? madeUp(toText(opaque)) : undefined;
}
