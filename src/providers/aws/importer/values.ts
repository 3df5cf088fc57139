import type { Dialect } from '../../../dsl/dialect/dialect.js';
import { dataShape } from '../../../dsl/dialect/shape.js';
import { asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import type { Verbatim } from '../../contract/importer.js';
import { builder, type Code, fn, joined, literal, member, raw } from '../../neutral/code.js';
import { anything, argumentAt, CodeWriter, type Expected, isExact, type Position } from '../../shared/code-writer.js';
import { camelName } from '../model/catalog/spellings.js';
import { FOR_EACH } from '../model/keys.js';
import { expectedKind } from './expected.js';
import type { Names } from './names.js';

const PSEUDO_PARAMETER = /^AWS::(Region|AccountId|Partition|StackName|StackId|URLSuffix|NotificationARNs|NoValue)$/;

const text = expectedKind('string', 'Name');
const count = expectedKind('number', '');
export const list: Expected = expectedKind({ list: 'json' }, '');
const texts = expectedKind({ list: 'string' }, '');
const object = expectedKind({ union: [{ list: 'json' }, { map: 'json' }] }, '');

/** The functions whose helper just takes their arguments. With one argument, CloudFormation has no list around it. */
const PLAIN: Readonly<Record<string, readonly [helper: string, ...parameters: Expected[]]>> = {
  'Fn::Base64': ['base64', text],
  'Fn::Cidr': ['cidr', text, count, count],
  'Fn::Equals': ['equals', anything, anything],
  'Fn::GetAZs': ['getAZs', text],
  'Fn::ImportValue': ['importValue', text],
  'Fn::Join': ['join', text, texts],
  'Fn::Length': ['length', list],
  'Fn::Select': ['select', count, list],
  'Fn::Split': ['split', text, text],
  'Fn::ToJsonString': ['toJsonString', object],
};

/** Writes CloudFormation's values, with its functions as helper calls wherever those print the same. */
export class ValueWriter extends CodeWriter {
  constructor(
    readonly names: Names,
    private readonly dialect: Dialect,
    verbatim: Verbatim,
  ) {
    super(verbatim);
  }

  isFunction(value: Json | undefined): boolean {
    return isMap(value) && this.dialect.isNative?.(value) === true;
  }

  protected override spellings(key: string): readonly string[] {
    return [camelName(key), key];
  }

  protected expression(value: Json, at: Position): Code | undefined {
    if (at.mode === 'verbatim') return undefined;
    if (Array.isArray(value) && at.path.at(-1)?.startsWith(FOR_EACH)) this.names.identifiers.add(String(value[0]));
    const entries = Object.entries(asMap(value));
    const [name, arg] = entries.length === 1 ? (entries[0] as [string, Json]) : [];
    if (name === undefined || arg === undefined) return undefined;
    if (name === 'Fn::Transform') return this.transform(asMap(arg), at);
    return this.isFunction(value) ? (this.helper(name, arg, at) ?? this.handWritten(name, arg, at)) : undefined;
  }

  /** A function that has no helper, or that its helper would refuse or change. */
  handWritten(name: string, arg: Json, at: Position): Code {
    const mode = isExact(at) ? at.mode : 'exact';
    const value: Code = Array.isArray(arg)
      ? { kind: 'list', items: arg.map((item, index) => this.value(item, { ...this.at(at, name, index), mode })) }
      : this.value(arg, { ...this.at(at, name), mode });
    const code: Code = { kind: 'object', entries: [[name, value]] };
    return isExact(at) ? code : raw(code);
  }

  private at(at: Position, name: string, index?: number, expected: Expected = anything): Position {
    if (index === undefined) return argumentAt(at, [...at.path, name], expected);
    return argumentAt(at, [...at.path, name, String(index)], expected, at.shape.argument?.(name, index) ?? dataShape);
  }

  private helper(name: string, arg: Json, at: Position): Code | undefined {
    const args = Array.isArray(arg) ? arg : [];
    const [first, second] = args;
    const rest = (): Code[] => args.slice(1).map((item, index) => this.value(item, this.at(at, name, index + 1)));
    switch (name) {
      case 'Ref': {
        if (typeof arg !== 'string') return undefined;
        const pseudo = PSEUDO_PARAMETER.exec(arg)?.[1];
        return pseudo ? member(member(builder, 'fn'), camelName(pseudo)) : this.names.ref(arg);
      }
      case 'Fn::GetAtt':
        if (args.length !== 2 || typeof first !== 'string') return undefined;
        return typeof second === 'string' ? this.names.attr(first, second) : undefined;
      case 'Fn::If': {
        const condition = args.length === 3 ? this.name(first, 'Conditions') : undefined;
        return condition && fn('if', [condition, ...rest()]);
      }
      case 'Fn::And':
      case 'Fn::Or':
        return args.length >= 2 && args.length <= 10 ? this.logic(name, args, at) : undefined;
      case 'Fn::Not':
        return args.length === 1 ? this.logic(name, args, at) : undefined;
      case 'Fn::Sub':
        return this.substitution(arg, at);
      case 'Fn::FindInMap':
        return this.lookup(args, at);
      case 'Fn::GetStackOutput':
        return this.stackOutput(asMap(arg), at);
      case 'Fn::GetAZs':
        return arg === '' ? fn('getAZs', []) : this.plain(name, arg, at);
      case 'Fn::Join':
        return (
          (args.length === 2 && first === '' ? this.concatenation(second, at) : undefined) ?? this.plain(name, arg, at)
        );
      case 'Fn::Length':
      case 'Fn::ToJsonString':
        return this.names.hasExtensions ? this.plain(name, arg, at) : undefined;
      default:
        return this.plain(name, arg, at);
    }
  }

  private plain(name: string, arg: Json, at: Position): Code | undefined {
    const [helper, ...parameters] = own(PLAIN, name) ?? [];
    const isUnary = parameters.length === 1;
    const args = isUnary ? [arg] : Array.isArray(arg) ? arg : [];
    if (helper === undefined || args.length !== parameters.length) return undefined;
    if (args.some((item, index) => typeof item === 'string' && !parameters[index]?.fit(item))) return undefined;
    return fn(
      helper,
      args.map((item, index) => this.value(item, this.at(at, name, isUnary ? undefined : index, parameters[index]))),
    );
  }

  /** A name that the builder will find in this section. */
  name(name: Json | undefined, section: string): Code | undefined {
    const typed = typeof name === 'string' ? this.names.typed(name, [section]) : undefined;
    return typed === undefined ? undefined : literal(typed);
  }

  private logic(name: string, args: readonly Json[], at: Position): Code | undefined {
    const named = args.map((arg) => (hasKeys(arg, 'Condition') ? this.name(arg.Condition, 'Conditions') : undefined));
    if (!args.every((arg, index) => named[index] || this.isFunction(arg))) return undefined;
    return fn(
      name.slice('Fn::'.length).toLowerCase(),
      args.map((arg, index) => named[index] ?? this.value(arg, this.at(at, name, index))),
    );
  }

  private concatenation(parts: Json | undefined, at: Position): Code | undefined {
    if (!Array.isArray(parts) || parts.length < 2) return undefined;
    if (!parts.every((part) => typeof part === 'string' || this.isFunction(part))) return undefined;
    const path = [...at.path, 'Fn::Join', '1'];
    return joined(parts.map((part, index) => this.value(part, argumentAt(at, [...path, String(index)], text))));
  }

  private substitution(arg: Json, at: Position): Code | undefined {
    const [template, variables, ...extra] = Array.isArray(arg) ? arg : [arg];
    const isWellFormed = !Array.isArray(arg) || (isMap(variables) && !this.isFunction(variables) && extra.length === 0);
    if (typeof template !== 'string' || !isWellFormed) return undefined;
    if (!this.names.keepsPlaceholders(template, asMap(variables))) return undefined;
    const rest = variables === undefined ? [] : [this.data(variables, this.at(at, 'Fn::Sub', 1))];
    return fn('sub', [literal(template), ...rest]);
  }

  private lookup(args: readonly Json[], at: Position): Code | undefined {
    const [mapping, , , fallback] = args;
    const hasDefault = args.length === 4 && hasKeys(fallback, 'DefaultValue') && this.names.hasExtensions;
    const named = this.name(mapping, 'Mappings');
    if (!(args.length === 3 || hasDefault) || !(named || this.isFunction(mapping))) return undefined;
    const key = expectedKind('string', '');
    const codes = args.map((arg, index) => {
      if (index === 3) return this.value(asMap(arg).DefaultValue ?? null, this.at(at, 'Fn::FindInMap', index));
      return (index === 0 && named) || this.value(arg, this.at(at, 'Fn::FindInMap', index, key));
    });
    return fn('findInMap', codes);
  }

  private stackOutput(fields: JsonMap, at: Position): Code | undefined {
    const keys = ['StackName', 'OutputName', 'Region', 'RoleArn'].slice(0, Math.max(2, Object.keys(fields).length));
    if (!hasKeys(fields, ...keys)) return undefined;
    const args = keys.map((key) => this.value(fields[key] as Json, this.at(at, 'Fn::GetStackOutput', undefined, text)));
    const isCased = (arg: Code): boolean => arg.kind === 'literal' && /^[^A-Z]|[_.]/.test(String(arg.value));
    return fn(
      'getStackOutput',
      args.map((arg, index) => (index === 1 && isCased(arg) ? raw(arg) : arg)),
    );
  }

  private transform(fields: JsonMap, at: Position): Code | undefined {
    const { Name: name, Parameters: parameters } = fields;
    if (typeof name !== 'string') return undefined;
    if (Object.keys(fields).length === 1) return fn('transform', [literal(name)]);
    if (Object.keys(fields).length > 2 || !isMap(parameters)) return undefined;
    const path = [...at.path, 'Fn::Transform', 'Parameters'];
    return fn('transform', [literal(name), this.value(parameters, argumentAt(at, path, anything))]);
  }
}

/** Whether it is a map with just these keys. */
function hasKeys(value: Json | undefined, ...keys: string[]): value is JsonMap {
  return isMap(value) && Object.keys(value).length === keys.length && keys.every((key) => Object.hasOwn(value, key));
}
