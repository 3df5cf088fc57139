// The local location stores plain text, so it has made-up values where other callers of the evaluator have marks.
import { suggest } from '../../../support/names.js';
import { isMap, type Json, mapValues, own } from '../../../support/values.js';
import { isKnown, isSecret, splitAtMarks } from '../../../values/marks.js';
import { derivedStandIn } from '../../../values/stand-ins.js';
import { isSame } from '../model/equality.js';
import type { Environment } from '../model/evaluator/environment.js';
import { TemplateError } from '../model/evaluator/values.js';
import { isOpaque, isUnknown, REGION, unknown } from '../model/identity/made-up.js';
import type { Session } from './stage.js';

/** An evaluated value with made-up text in place of each mark. */
export function madeUp<T extends Json>(value: T): T {
  if (isKnown(value)) return value;
  if (Array.isArray(value)) return value.map(madeUp) as T;
  if (isMap(value)) return mapValues<Json, Json>(value, madeUp) as T;
  const parts = splitAtMarks(String(value));
  return parts.map((part) => (isKnown(part) ? part : (isSecret(part) ? derivedStandIn : unknown)(part))).join('') as T;
}

/** The part of the environment that all the stacks of one rehearsal share. */
export function worldOf({
  context,
  exports,
}: Session): Omit<Environment, 'parameter' | 'pseudoParameter' | 'resource'> {
  return {
    note: (message) => context.note(message),

    availabilityZones: (region) =>
      [...((region || REGION) === REGION ? 'abcdef' : 'abc')].map((zone) => (region || REGION) + zone),

    dynamicReference(text) {
      context.note('dynamic references, written {{resolve:…}}, are left as text');
      return text;
    },

    condition(name, truth) {
      if (typeof truth !== 'boolean')
        context.note(`the condition ${name} is left to a macro, and was taken to be false`);
      return truth === true;
    },

    /** A secret equals the text that has its stand-in. */
    equal(a, b) {
      if (isSame(a, b)) return true;
      if (isUnknown(madeUp([a, b])))
        context.note('a value that only a cloud could give was compared, and taken to differ');
      if (typeof a === 'object' || typeof b === 'object' || isSecret(a) === isSecret(b)) return false;
      return isSecret(a) ? context.conceal?.(String(b)) === a : context.conceal?.(String(a)) === b;
    },

    importValue(written) {
      const name = madeUp(written);
      const value = exports.get(name) ?? context.importValue(name);
      if (value !== undefined || isUnknown(name)) return value ?? unknown(name);
      throw new TemplateError(
        `no export named '${name}'`,
        'create the stack that exports it first, in the same location',
      );
    },

    stackOutput(stack, name, { Region = REGION, RoleArn }) {
      if (isOpaque(madeUp([stack, name]))) return unknown(stack, name);
      if (Region !== REGION || RoleArn) {
        context.note(`the stack '${stack}' was looked for in this location, whatever its Region and RoleArn`);
      }
      const outputs = context.outputsOf(stack.replace(/^arn:.*:stack\/([^/]+)\/.*$/, '$1'));
      if (!outputs) throw new TemplateError(`no stack named '${stack}'`, 'create it first, in the same location');
      const value = own(outputs, name);
      if (value !== undefined) return value;
      throw new TemplateError(`the stack '${stack}' has no output '${name}'`, suggest(name, Object.keys(outputs)));
    },
  };
}
