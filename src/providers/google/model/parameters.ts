import type { ValueMap } from '../../../dsl/values/value.js';
import { asMap } from '../../../support/values.js';
import type { ConstraintRules } from '../../contract/parameters.js';
import type { ParameterInfo } from '../../contract/templates.js';
import { type NeutralType, numberOf, readNeutral, textOf } from '../../neutral/parameters.js';
import { withoutUndefined } from '../../shared/builder-values.js';

/** JSON Schema has no keywords for these, and ignores keys that it does not know. */
const SECRET = 'x-noEcho';
const CONSTRAINT = 'x-constraintDescription';

/** The service skips a value that holds a reference, since it is not known yet. */
export const CONSTRAINT_RULES: ConstraintRules = { patternSyntax: 'python', deferredMarker: '$(ref.' };

/** A declaration as a property of a JSON Schema. One that is already in that form stays as it is. */
export function schemaOf(declaration: ValueMap): ValueMap {
  const { given, type, secret, rest } = readNeutral(declaration);
  const untyped = given.type === undefined && ['$ref', 'oneOf', 'anyOf', 'allOf'].some((key) => key in rest);
  const pattern = typeof given.allowedPattern === 'string' ? `^(?:${given.allowedPattern})$` : undefined;
  // On a list these hold for each item, as they do in CloudFormation.
  const each = withoutUndefined({
    enum: given.allowedValues,
    pattern,
    minimum: numberOf(given.minValue),
    maximum: numberOf(given.maxValue),
  });
  const [least, most] = [numberOf(given.minLength), numberOf(given.maxLength)];
  const items = withoutUndefined({ type: type?.item && schemaType(type.item), ...each });
  const constraints =
    type?.kind === 'list'
      ? { items: Object.keys(items).length > 0 ? items : undefined, minItems: least, maxItems: most }
      : { ...each, minLength: least, maxLength: most };
  return withoutUndefined({
    type: untyped ? undefined : type ? schemaType(type) : given.type,
    default: given.default,
    description: given.description,
    ...constraints,
    [CONSTRAINT]: given.constraintDescription,
    [SECRET]: secret || undefined,
    ...rest,
    // A parameter is required unless it has a default. A list of names here is about an object's members.
    required: Array.isArray(rest.required) ? rest.required : undefined,
  });
}

export function readParameter(declaration: ValueMap): ParameterInfo {
  const schema = schemaOf(declaration);
  const kind = readNeutral(schema).type?.kind ?? 'string';
  const each = kind === 'list' ? asMap(schema.items) : schema;
  return {
    type: textOf(schema.type) ?? 'string',
    kind,
    secret: schema[SECRET] === true,
    default: schema.default,
    description: textOf(schema.description),
    allowedValues: Array.isArray(each.enum) ? each.enum : undefined,
    allowedPattern: typeof each.pattern === 'string' ? wholePattern(each.pattern) : undefined,
    constraintDescription: textOf(schema[CONSTRAINT]),
    minLength: numberOf(schema.minLength ?? schema.minItems),
    maxLength: numberOf(schema.maxLength ?? schema.maxItems),
    minValue: numberOf(each.minimum),
    maxValue: numberOf(each.maximum),
    numericItems: kind === 'list' && (each.type === 'number' || each.type === 'integer'),
    rules: CONSTRAINT_RULES,
  };
}

/** The defaults of a schema's properties. */
export function defaultsOf<T extends ValueMap>(schema: T): T {
  const entries = Object.entries(asMap(schema.properties)).map(([name, each]) => [name, asMap(each).default]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A schema's pattern may match anywhere in a value; `allowedPattern` must match all of it. */
export function wholePattern(pattern: string): string {
  const [, inner] = /^\^\(\?:(.*)\)\$$/s.exec(pattern) ?? [];
  if (inner !== undefined && isPattern(inner)) return inner;
  return /^\^[^|]*[^\\|]\$$/.test(pattern) ? pattern : `[\\s\\S]*(?:${pattern})[\\s\\S]*`;
}

function isPattern(text: string): boolean {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return false;
  }
}

function schemaType({ kind, whole }: NeutralType): string {
  return kind === 'list' ? 'array' : whole ? 'integer' : kind;
}
