import type { ValueMap } from '../../../dsl/values/value.js';
import { asList } from '../../../support/values.js';
import type { ConstraintRules } from '../../contract/parameters.js';
import type { ParameterInfo } from '../../contract/templates.js';
import { numberOf, textOf } from '../../neutral/parameters.js';

/** The types that portable templates use, by their lower-case spelling. */
const NEUTRAL_TYPES: ReadonlyMap<string, string> = new Map([
  ['string', 'String'],
  ['number', 'Number'],
  ['int', 'Number'],
  ['integer', 'Number'],
  ['boolean', 'String'],
  ['bool', 'String'],
  ['list', 'CommaDelimitedList'],
  ['array', 'CommaDelimitedList'],
  ['commadelimitedlist', 'CommaDelimitedList'],
]);

const RULES: ConstraintRules = {
  patternSyntax: 'java',
  ignoresListLength: true,
  listsAreText: true,
  maxBytes: 4096,
  deferredMarker: '{{resolve:',
};

/** A declaration in CloudFormation's form. */
export function nativeParameter(declaration: ValueMap): ValueMap {
  const { Type: written = 'String', StackUnique: _, ...rest } = declaration;
  const neutral = typeof written === 'string' ? written.toLowerCase() : '';
  const result: ValueMap = { Type: NEUTRAL_TYPES.get(neutral) ?? written, ...rest };
  if (Array.isArray(rest.Default) && rest.Default.every((item) => typeof item !== 'object'))
    result.Default = rest.Default.join(',');
  if (neutral.startsWith('bool')) {
    result.AllowedValues = asList(rest.AllowedValues ?? [true, false]).map(String);
    if (typeof rest.Default === 'boolean') result.Default = String(rest.Default);
  }
  return result;
}

export function readParameter(declaration: ValueMap): ParameterInfo {
  const native = nativeParameter(declaration);
  const type = textOf(native.Type) ?? 'String';
  const indirect = type.startsWith('AWS::SSM::Parameter::Value<');
  return {
    type,
    kind: !indirect && isListType(type) ? 'list' : type === 'Number' ? 'number' : 'string',
    secret: textOf(native.NoEcho)?.toLowerCase() === 'true',
    indirect,
    default: native.Default ?? undefined,
    description: textOf(native.Description),
    allowedValues: Array.isArray(native.AllowedValues) ? native.AllowedValues : undefined,
    allowedPattern: textOf(native.AllowedPattern),
    constraintDescription: textOf(native.ConstraintDescription),
    minLength: numberOf(native.MinLength),
    maxLength: numberOf(native.MaxLength),
    minValue: numberOf(native.MinValue),
    maxValue: numberOf(native.MaxValue),
    numericItems: type === 'List<Number>',
    rules: RULES,
  };
}

/** Whether `Ref` gives a list for a parameter of this type. */
export function isListType(type: string): boolean {
  return /List<|CommaDelimitedList/.test(type);
}
