import { problemAt } from '../../../dsl/origin.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asList, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { ParameterInfo } from '../../contract/templates.js';
import { valueAsText } from '../../neutral/parameter-values.js';
import { NEUTRAL_TYPE_NAMES, neutralType, readNeutral } from '../../neutral/parameters.js';
import { readVariable, typeConstraint } from '../model/parameters.js';
import { MODULE_ARGUMENTS } from '../model/syntax.js';
import type { ValueEmitter } from './values.js';

const RESERVED = [...MODULE_ARGUMENTS, 'lifecycle', 'locals', 'provider', '_'];
/** Look-arounds, atomic groups, back-references, possessive repeats and class intersections: RE2 has none of them. */
const BEYOND_RE2 = /\(\?(<?[=!]|>)|\\[1-9kZhuRG]|(?<!\\)[*+?}]\+|&&/;
/** Nor has it Java's names for classes, or counts above 1,000. */
const BEYOND_RE2_LIMITS =
  /\\[pP]\{(Al(num|pha)|ASCII|Blank|Cntrl|X?Digit|Graph|Lower|Print|Punct|Space|Upper|(Is|In|java)[A-Z]\w*)\}|(?<!\\x?)\{(\d+,)?(?!1000\b)[1-9]\d{3,}(,\d*)?\}/;

export function emitVariable(values: ValueEmitter, declaration: ValueMap, at: Path): JsonMap {
  const { stack } = values;
  const name = at[1] as string;
  if (RESERVED.includes(name)) {
    values.refuse(
      at,
      `Terraform reserves the name '${name}', so no variable can have it`,
      `call it '${name}_value', or the like`,
    );
  }
  const info = readVariable(declaration);
  const { given, rest } = readNeutral(declaration);
  const type = typeConstraint(declaration);
  if (type === undefined) {
    const hint = suggest(info.type, [...NEUTRAL_TYPE_NAMES, 'any', 'map(string)']);
    values.refuse([...at, 'type'], `the parameter ${name} has the unknown type '${info.type}'`, hint);
  }
  // A copy that nesting made has another name than the one that its rules use. The original still has them.
  const { validation, ...others } = rest;
  const isCopy = stack.originOf([...at, 'validation'])?.layer.kind === 'nesting';
  const rules = [
    ...constraints(values, info, at).map(([condition, demand]) => ({
      condition: `\${${info.default === null ? `var.${name} == null ? true : ${condition}` : condition}}`,
      error_message: values.template(info.constraintDescription ?? `The value of ${name} must ${demand}.`, at),
    })),
    ...(isCopy || validation === undefined ? [] : asList(values.template(validation, [...at, 'validation']))),
  ];
  const literals: ValueMap = {
    type: type ?? 'any',
    ...(given.description !== undefined && { description: given.description }),
    ...(given.default !== undefined && { default: given.default }),
    ...others,
    ...(info.secret && { sensitive: true }),
  };
  return {
    ...mapValues(literals, (value, key) => values.literal(value, [...at, key])),
    ...(rules.length > 0 && { validation: rules }),
  };
}

/** Each neutral constraint as a condition, and what it demands. On a list, all but its length apply to each item. */
function constraints(values: ValueEmitter, info: ParameterInfo, at: Path): [condition: string, demand: string][] {
  const { allowedValues, allowedPattern, minLength, maxLength, minValue, maxValue } = info;
  const whole = `var.${at[1]}`;
  const item = info.kind === 'list' ? 'item' : whole;
  const found: [string, string][] = [];
  const add = (condition: string, demand: string): void => {
    found.push([item === whole ? condition : `alltrue([for item in ${whole} : ${condition}])`, demand]);
  };
  if (allowedValues) {
    const shown = info.secret ? 'its allowed values' : allowedValues.map(valueAsText).join(', ');
    add(`contains(${values.code([...allowedValues], { at })}, ${item})`, `be one of ${shown}`);
  }
  if (allowedPattern !== undefined && (BEYOND_RE2.test(allowedPattern) || BEYOND_RE2_LIMITS.test(allowedPattern))) {
    const message = `the pattern of ${at[1]} is left out, since Terraform's regular expressions lack its syntax`;
    values.context.warn(problemAt(values.stack.originOf([...at, 'allowedPattern']), message, 'write it for RE2'));
  } else if (allowedPattern !== undefined) {
    add(`can(regex(${values.code(`^(?:${allowedPattern})$`, { at })}, ${item}))`, `match ${allowedPattern}`);
  }
  if (neutralType(info.type)?.whole) add(`floor(${item}) == ${item}`, 'be a whole number');
  if (info.kind === 'number' || info.numericItems) {
    if (minValue !== undefined) add(`${item} >= ${minValue}`, `be at least ${minValue}`);
    if (maxValue !== undefined) add(`${item} <= ${maxValue}`, `be at most ${maxValue}`);
  }
  if (info.kind === 'number' || info.kind === 'boolean') return found;
  if (minLength !== undefined)
    found.push([`length(${whole}) >= ${minLength}`, `have a length of at least ${minLength}`]);
  if (maxLength !== undefined)
    found.push([`length(${whole}) <= ${maxLength}`, `have a length of at most ${maxLength}`]);
  return found;
}
