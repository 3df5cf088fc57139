import { inWrittenOrder, orderedEntries } from '../../../support/key-order.js';
import { suggest } from '../../../support/names.js';
import { asMap, isMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import { holdsStandIn, STAND_IN_PREFIX } from '../../../values/stand-ins.js';
import { replacePlaceholders } from '../model/sub.js';
import { cidr } from './cidr.js';
import type { Scope } from './scope.js';
import {
  countOf,
  EvaluationError,
  hex,
  isOpaque,
  isUnknown,
  listOf,
  REGION,
  type Result,
  show,
  TemplateError,
  textOf,
  unknown,
} from './values.js';

/** A value with every function in it evaluated, and with what is `AWS::NoValue` left out. */
export function evaluate(value: Result, scope: Scope): Result {
  if (Array.isArray(value)) return value.map((item) => evaluate(item, scope)).filter((item) => item !== undefined);
  if (typeof value === 'string' && value.includes('{{resolve:')) {
    scope.context.note('dynamic references, written {{resolve:…}}, are left as text');
  }
  if (!isMap(value)) return value;
  const entries = orderedEntries(value);
  const [name = '', argument = null] = entries.length === 1 ? (entries[0] ?? []) : [];
  const call = own(FUNCTIONS, name);
  if (call) return call(argument, scope);
  if (Object.hasOwn(value, 'Fn::Transform')) noteMacro(value['Fn::Transform'], scope);
  else if (name.startsWith('Fn::')) {
    if (scope.macros.length > 0) return value;
    throw new TemplateError(`${name} is not a function that can be used here`, suggest(name, Object.keys(FUNCTIONS)));
  }
  const result: JsonMap = {};
  for (const [key, item] of entries) {
    const evaluated = evaluate(item, scope);
    if (evaluated !== undefined) put(result, key, evaluated);
  }
  return result;
}

export function noteMacro(call: Result, scope: Scope): void {
  for (const each of [call].flat()) {
    scope.context.note(`the macro ${String(asMap(each).Name)} was not run, so what it would make is missing`);
  }
}

export function argumentsOf(name: string, argument: Json, least: number, most: number = least): Json[] {
  if (Array.isArray(argument) && argument.length >= least && argument.length <= most) return argument;
  throw new TemplateError(
    `${name} takes a list of ${least}${most > least ? ` to ${most}` : ''}, not ${show(argument)}`,
  );
}

function text(value: Result, scope: Scope, what: string): string {
  return textOf(evaluate(value, scope), what);
}

const FUNCTIONS: Record<string, (argument: Json, scope: Scope) => Result> = {
  Ref: (name, scope) => scope.ref(text(name, scope, 'the name in Ref')),

  'Fn::GetAtt': (argument, scope) => {
    const target = evaluate(argument, scope);
    const parts = typeof target === 'string' ? target.split('.') : argumentsOf('Fn::GetAtt', target ?? null, 2, 9);
    const [name = '', ...path] = parts.map((part) => textOf(part, 'a name in Fn::GetAtt'));
    if (path.length === 0) throw new TemplateError(`Fn::GetAtt needs a resource and an attribute, not ${show(target)}`);
    return scope.attribute(name, path.join('.'));
  },

  'Fn::If': (argument, scope) => {
    const [name, yes, no] = argumentsOf('Fn::If', argument, 3);
    return evaluate(scope.condition(text(name, scope, 'the condition of Fn::If')) ? yes : no, scope);
  },

  'Fn::Base64': (value, scope) => {
    const plain = text(value, scope, 'the value of Fn::Base64');
    // A secret's stand-in could no longer be recognised and masked once it was encoded.
    return holdsStandIn(plain) ? STAND_IN_PREFIX + hex(plain).slice(0, 32) : Buffer.from(plain).toString('base64');
  },

  'Fn::Join': (argument, scope) => {
    const [delimiter, list] = argumentsOf('Fn::Join', argument, 2);
    return listOf(evaluate(list, scope), 'what Fn::Join joins')
      .map((item) => textOf(item, 'each item of Fn::Join'))
      .join(text(delimiter, scope, 'the delimiter of Fn::Join'));
  },

  'Fn::Split': (argument, scope) => {
    const [delimiter, source] = argumentsOf('Fn::Split', argument, 2);
    return text(source, scope, 'what Fn::Split splits').split(text(delimiter, scope, 'the delimiter of Fn::Split'));
  },

  'Fn::Select': (argument, scope) => {
    const [index, source] = argumentsOf('Fn::Select', argument, 2).map((each) => evaluate(each, scope));
    const list = listOf(source, 'what Fn::Select selects from');
    const item = isOpaque(index) ? undefined : list[countOf(index, 'the index of Fn::Select')];
    if (item !== undefined) return item;
    if (isOpaque(index) || isOpaque(list)) return unknown(index, list);
    throw new EvaluationError(`Fn::Select cannot select index ${index} of ${show(list)}`);
  },

  'Fn::Sub': (argument, scope) => {
    const [source, variables] = Array.isArray(argument) ? argumentsOf('Fn::Sub', argument, 1, 2) : [argument];
    const substitute = (name: string, whole: string): string => {
      const implied: JsonMap = name.includes('.') ? { 'Fn::GetAtt': name } : { Ref: name };
      return textOf(evaluate(own(asMap(variables), name) ?? implied, scope) ?? '', `${whole} in Fn::Sub`);
    };
    return replacePlaceholders(text(source, scope, 'the text of Fn::Sub'), substitute, '${');
  },

  'Fn::FindInMap': (argument, scope) => {
    const [name, top, second, options] = argumentsOf('Fn::FindInMap', argument, 3, 4);
    const fallback = asMap(options).DefaultValue;
    if (fallback !== undefined) scope.needExtensions('the DefaultValue of Fn::FindInMap');
    const keys = [name, top, second].map((key) => text(key, scope, 'a key of Fn::FindInMap'));
    let found: Result = scope.template.Mappings;
    for (const key of keys) {
      const level: JsonMap = asMap(found);
      found = own(level, key) ?? Object.entries(level).find(([each]) => isOpaque(key) && scope.equal(each, key))?.[1];
      if (found !== undefined) continue;
      if (isUnknown(key) || Object.hasOwn(level, 'Fn::Transform')) return unknown(keys);
      if (fallback !== undefined) return evaluate(fallback, scope);
      const hint = key === REGION ? `a rehearsal takes place in ${REGION}` : suggest(key, Object.keys(level));
      throw new TemplateError(`Fn::FindInMap finds no '${key}' on the way to ${keys.join(' / ')}`, hint);
    }
    return found;
  },

  'Fn::GetAZs': (region, scope) => {
    const name = textOf(evaluate(region, scope) ?? '', 'the region of Fn::GetAZs') || REGION;
    return [...(name === REGION ? 'abcdef' : 'abc')].map((zone) => name + zone);
  },

  'Fn::Cidr': (argument, scope) => {
    const values = argumentsOf('Fn::Cidr', argument, 3).map((each) => text(each, scope, 'an argument of Fn::Cidr'));
    const [block = '', count, bits] = values;
    if (isOpaque(values)) return [unknown(values)];
    return cidr(block, countOf(count, 'the count of Fn::Cidr'), countOf(bits, 'the size of Fn::Cidr'));
  },

  'Fn::ImportValue': (name, scope) => scope.importValue(text(name, scope, 'the name in Fn::ImportValue')),

  'Fn::GetStackOutput': (argument, scope) => {
    const { StackName, OutputName, Region = REGION, RoleArn } = asMap(evaluate(argument, scope));
    const stack = textOf(StackName, 'the StackName of Fn::GetStackOutput');
    const name = textOf(OutputName, 'the OutputName of Fn::GetStackOutput');
    if (isOpaque([stack, name])) return unknown(stack, name);
    if (Region !== REGION || RoleArn) {
      scope.context.note(`the stack '${stack}' was looked for in this location, whatever its Region and RoleArn`);
    }
    const outputs = scope.context.outputsOf(stack.replace(/^arn:.*:stack\/([^/]+)\/.*$/, '$1'));
    if (!outputs) throw new TemplateError(`no stack named '${stack}'`, 'create it first, in the same location');
    const value = own(outputs, name);
    if (value !== undefined) return value;
    throw new TemplateError(`the stack '${stack}' has no output '${name}'`, suggest(name, Object.keys(outputs)));
  },

  'Fn::Length': (list, scope) => {
    scope.needExtensions('Fn::Length');
    return listOf(evaluate(list, scope), 'the value of Fn::Length').length;
  },

  'Fn::ToJsonString': (value, scope) => {
    scope.needExtensions('Fn::ToJsonString');
    return JSON.stringify(inWrittenOrder(evaluate(value, scope)));
  },
};
