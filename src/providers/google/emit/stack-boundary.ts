import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asMap, mapValues, own } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';
import { asType, type NeutralType, readNeutral } from '../../neutral/parameters.js';
import { logicalName } from '../model/names.js';
import { quoted } from '../model/text.js';

function parameterName(stack: Stack, typed: string): string {
  return Object.hasOwn(asMap(stack.body.parameters), typed) ? typed : logicalName(typed);
}

/** The type of the parameter that a name means in a stack. Undefined if there is no such parameter. */
function typeOf(stack: Stack, name: string): NeutralType | undefined {
  const declaration = own(asMap(stack.body.parameters), parameterName(stack, name));
  return declaration === undefined ? undefined : readNeutral(asMap(declaration)).type;
}

/** What a value is, if it is a reference to one of the stack's parameters. */
export function referredKind(stack: Stack, value: Value): NeutralType['kind'] | undefined {
  const isReference = value instanceof Expression && value.term.kind === 'ref';
  return isReference ? typeOf(stack, value.term.target.name)?.kind : undefined;
}

/**
 * The values that a parent hands a child, in the types that the child declares. Its schema would refuse `3` for
 * text, or `'a,b'` for a list, which a portable template may well give.
 */
export function handedValues(values: ValueMap, parent: Stack, child: Stack): ValueMap {
  return mapValues(values, (value, name) => {
    const type = typeOf(child, name);
    if (!type) return value;
    if (value instanceof Expression) return converted(value, parent, type.kind);
    const isJoined = Array.isArray(value) && type.kind === 'string';
    return isJoined
      ? new Expression({ kind: 'join', parts: value.flatMap((item) => [',', item]).slice(1) })
      : asType(value, type);
  });
}

/** A parameter that an output fills is the text `$(ref.…)` to Jinja, whatever its type, and must stay so. */
function converted(value: Expression, stack: Stack, wanted: NeutralType['kind']): Expression {
  const kind = referredKind(stack, value);
  if (value.term.kind !== 'ref') return value;
  if (wanted === 'string' && (kind === 'number' || kind === 'boolean')) {
    return new Expression({ kind: 'join', parts: [value] }, value.origin);
  }
  const given = `properties[${quoted(parameterName(stack, value.term.target.name))}]`;
  const jinja = (code: string): Expression =>
    new Expression({ kind: 'call', name: 'expression', args: [code] }, value.origin);
  if (wanted === 'string' && kind === 'list') return jinja(`${given} if ${given} is string else ${given} | join(",")`);
  if (kind !== 'string') return value;
  // Text that spells no such value is handed on unchanged, so that the child's schema refuses it.
  if (wanted === 'number') {
    const isNumber = `(${given} | string).lstrip("-").replace(".", "", 1).isdigit()`;
    return jinja(`(${given} | float if "." in ${given} | string else ${given} | int) if ${isNumber} else ${given}`);
  }
  if (wanted === 'boolean') {
    const text = `${given} | string | lower`;
    return jinja(`${text} == "true" if ${text} in ["true", "false"] else ${given}`);
  }
  if (wanted !== 'list') return value;
  return jinja(`${given} if "$(" in ${given} else ${given}.split(",") | map("trim") | select | list`);
}
