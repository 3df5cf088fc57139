import { suggest } from '../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import type { ParameterInfo, Values } from '../../contract/provider.js';
import type { EvaluationContext } from '../../contract/rehearsal.js';
import { isListType, readParameter } from '../model/parameters.js';
import { hex, isOpaque, unknown } from './values.js';

const VALUE_BYTES = 4096;

export interface Bound {
  /** As the stack reports them: all text. */
  readonly values: Record<string, string>;
  /** As `Ref` gives them. */
  readonly refs: JsonMap;
  /** Why CloudFormation would refuse them. */
  readonly problems: string[];
}

export function bindParameters(template: JsonMap, given: Values, context: EvaluationContext): Bound {
  const declared = asMap(template.Parameters);
  const bound: Bound = { values: {}, refs: {}, problems: [] };
  for (const name of Object.keys(given).filter((each) => !Object.hasOwn(declared, each))) {
    const hint = suggest(name, Object.keys(declared));
    bound.problems.push(`the template has no parameter '${name}'${hint ? ` (${hint})` : ''}`);
  }
  for (const [name, declaration] of Object.entries(declared)) {
    const info = readParameter(asMap(declaration));
    const supplied = own(given, name) ?? (info.default as Json | undefined);
    if (supplied === undefined) bound.problems.push(`the parameter '${name}' has no value`);
    const value = supplied === undefined ? unknown(name) : asList(supplied).join(',');
    const isList = info.kind === 'list';
    const items = isList ? value.split(',').map((item) => item.trim()) : [value];
    const breach = isOpaque(value) ? undefined : breachOf(value, items, info);
    if (breach) {
      const shown = info.secret ? '' : `, not '${value.length > 80 ? `${value.slice(0, 80)}…` : value}'`;
      const why = info.constraintDescription ? `: ${info.constraintDescription}` : '';
      bound.problems.push(`the parameter '${name}' must ${breach}${shown}${why}`);
    }
    put(bound.values, name, value);
    put(bound.refs, name, info.indirect ? lookUp(name, value, info, context) : isList ? items : value);
  }
  return bound;
}

/** There is no Parameter Store here, so the value behind a name is made up, and the same each time. */
function lookUp(name: string, key: string, info: ParameterInfo, context: EvaluationContext): Json {
  context.note(`the value of ${name} would come from Parameter Store, and is made up`);
  const value = info.type.includes('Image::Id') ? `ami-0${hex(key).slice(0, 16)}` : unknown(key);
  return isListType(info.type) ? [value] : value;
}

function breachOf(value: string, items: readonly string[], info: ParameterInfo): string | undefined {
  if (Buffer.byteLength(value) > VALUE_BYTES) return `have at most ${VALUE_BYTES} bytes`;
  const { allowedValues, allowedPattern, minLength, maxLength, minValue, maxValue } = info;
  const numeric = info.type === 'Number' || info.type === 'List<Number>';
  const allowed = allowedValues?.map(String);
  for (const item of items) {
    if (numeric && !/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(item)) return 'be a number';
    const isAllowed = (each: string): boolean =>
      each === item || each === value || (numeric && Number(each) === Number(item));
    if (allowed && !allowed.some(isAllowed)) return `be one of ${allowed.join(', ')}`;
    if (allowedPattern !== undefined && !matches(allowedPattern, item)) return `match ${allowedPattern}`;
    if (numeric && Number(item) < (minValue ?? -Infinity)) return `be at least ${minValue}`;
    if (numeric && Number(item) > (maxValue ?? Infinity)) return `be at most ${maxValue}`;
  }
  if (info.type !== 'String') return undefined;
  if (value.length < (minLength ?? 0)) return `have at least ${minLength} characters`;
  return value.length > (maxLength ?? Infinity) ? `have at most ${maxLength} characters` : undefined;
}

/** Patterns are Java's. One that JavaScript cannot read, or would read otherwise, is not checked. */
function matches(pattern: string, text: string): boolean {
  if (/\\[AZzQhR]|&&|\\p\{(Alpha|Lower|Upper)\}/.test(pattern)) return true;
  const [, flags = '', body] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern) ?? [];
  try {
    return new RegExp(`^(?:${body})$`, flags + (/\\p\{/i.test(pattern) ? 'u' : '')).test(text);
  } catch {
    return true;
  }
}
