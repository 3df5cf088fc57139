import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { inWrittenOrder, orderedKeys } from '../../../support/key-order.js';
import { asMap, isMap, type Json, type JsonMap, put } from '../../../support/values.js';
import { TO_JSON_STRING } from '../model/equality.js';
import { FOR_EACH, isNative } from '../model/keys.js';
import { isLoop } from '../model/loops.js';
import { helperUsage, REFERABLE, type References, type Usage } from './references.js';

/** Functions whose one argument is not wrapped in a list. */
const UNARY = new Set([
  'Fn::Base64',
  'Fn::GetAZs',
  'Fn::ImportValue',
  'Fn::ToJsonString',
  'Fn::Length',
  'Fn::GetStackOutput',
]);
const EXTENSIONS = new Set(['Fn::ToJsonString', 'Fn::Length', 'Fn::ForEach']);

/** Turns the values of one stack into CloudFormation's syntax. */
export class ValueEmitter {
  /** Whether a helper needed `AWS::LanguageExtensions`. */
  needsExtensions = false;

  constructor(
    readonly references: References,
    /** The path of the value being emitted, which `references` reads too. */
    private readonly at: string[],
  ) {}

  /** Emits something at a key below the current path. */
  below<T>(key: string, emit: () => T): T {
    this.at.push(key);
    const result = emit();
    this.at.pop();
    return result;
  }

  value(value: Value): Json {
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Expression) return this.expression(value);
    if (Array.isArray(value)) return value.map((item, index) => this.below(String(index), () => this.value(item)));
    // Written key by key, as in `node['Fn::Sub'] = …`, or left so by a deletion.
    if (isNative(value)) return this.native(value, { ...this.references.usage(), checked: false });
    return this.map(value, (item) => this.value(item));
  }

  /** Emits each entry with `emit`, and likewise the entries within the fragments of loops. */
  map(map: ValueMap, emit: (value: Value, key: string) => Json): JsonMap {
    const result: JsonMap = {};
    const keys = orderedKeys(map);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string;
      const value = map[key] as Value;
      this.at.push(key);
      if (key.startsWith(FOR_EACH)) put(result, key, this.loop(value, emit));
      else put(result, key, key.startsWith('Fn::') ? this.value(value) : emit(value, key));
      this.at.pop();
    }
    return result;
  }

  /** The name of a condition, given as its name or as the expression that `t.conditions` holds. */
  conditionName(value: Value, usage: Usage): Json {
    if (typeof value === 'string') return this.references.name({ name: value }, ['Conditions'], usage);
    if (!(value instanceof Expression)) return this.value(value);
    const { term, origin } = value;
    if (term.kind === 'call' && term.name === 'Condition')
      return this.conditionName(term.args[0] ?? null, helperUsage(value));
    const declared = this.references.conditionHolding(value);
    if (declared !== undefined) return this.conditionName(declared, usage);
    if (usage.checked && this.references.identifiers.length === 0) {
      const hint = "declare it, as in t.conditions.isProd = t.fn.equals(…), and give its name: 'isProd'";
      this.references.context.error(
        problemAt(usage.origin ?? origin, 'CloudFormation takes the name of a condition here', hint),
      );
    }
    return this.value(value);
  }

  private loop(value: Value, emit: (value: Value, key: string) => Json): Json {
    const isHelper = isLoop(value);
    const parts = isHelper ? value.term.args : value;
    const [identifier, collection = null, fragment] = Array.isArray(parts) ? (parts as Value[]) : [];
    if (typeof identifier !== 'string' || !isMap(fragment)) return this.value(value);
    this.needsExtensions ||= isHelper;
    const head = [identifier, this.value(collection)];
    this.references.identifiers.push(identifier);
    const body = this.below('2', () => this.map(fragment, emit));
    this.references.identifiers.pop();
    return [...head, body];
  }

  private expression(expression: Expression): Json {
    const { term } = expression;
    const { references } = this;
    const usage = helperUsage(expression);
    switch (term.kind) {
      case 'ref':
        return { Ref: references.name(term.target, REFERABLE, usage) };
      case 'attr': {
        const id = references.name(term.target, ['Resources'], usage);
        const { attribute } = term;
        return {
          'Fn::GetAtt': [
            id,
            typeof attribute === 'string' ? references.attribute(id, attribute, usage) : this.value(attribute),
          ],
        };
      }
      case 'stackOutput': {
        const id = references.name(term.target, ['Resources'], usage);
        return { 'Fn::GetAtt': [id, `Outputs.${references.output(id, term.output, usage)}`] };
      }
      case 'join': {
        const parts = term.parts.map((part) => (typeof part === 'object' ? this.value(part) : String(part)));
        return parts.length < 2 ? (parts[0] ?? '') : { 'Fn::Join': ['', parts] };
      }
      case 'call':
        return this.call(term.name, term.args, usage);
      case 'native':
        return this.native(term.value, { ...usage, checked: false });
      case 'member':
        throw new Error('CloudFormation has no member expressions');
    }
  }

  private call(name: string, args: readonly Value[], usage: Usage): Json {
    const [first = null, second] = args;
    this.needsExtensions ||= EXTENSIONS.has(name) || (name === 'Fn::FindInMap' && args.length > 3);
    if (name === TO_JSON_STRING) return { [name]: inWrittenOrder(this.value(first)) };
    if (UNARY.has(name)) return { [name]: this.value(first) };
    switch (name) {
      case 'Condition':
        return { Condition: this.conditionName(first, usage) };
      case 'Fn::Transform':
        return { [name]: this.value(second === undefined ? { Name: first } : { Name: first, Parameters: second }) };
      case 'Fn::Sub':
        return { [name]: second === undefined ? this.substitution(first, {}, usage) : this.listed(name, args, usage) };
      case 'Fn::FindInMap':
        return {
          [name]: this.listed(
            name,
            args.map((arg, index) => (index === 3 ? { DefaultValue: arg } : arg)),
            usage,
          ),
        };
      case 'Fn::ForEach':
        this.references.context.error(
          problemAt(
            usage.origin,
            'this loop has no name',
            'write t.fn.forEach(loopName, identifier, collection, fragment)',
          ),
        );
        return null;
      default:
        return { [name]: this.listed(name, args, usage) };
    }
  }

  /** The arguments of a function that takes a list, whether a helper made it or the user wrote it out. */
  private listed(name: string, args: readonly Value[], usage: Usage): Json[] {
    return args.map((arg, index) => {
      if (name === 'Fn::And' || name === 'Fn::Or' || name === 'Fn::Not') return this.operand(arg, usage);
      if (index > 0) return this.value(arg);
      if (name === 'Fn::If') return this.conditionName(arg, usage);
      if (name === 'Fn::Sub') return this.substitution(arg, asMap(args[1]), usage);
      const isMapping = name === 'Fn::FindInMap' && typeof arg === 'string';
      return isMapping ? this.references.name({ name: arg }, ['Mappings'], usage) : this.value(arg);
    });
  }

  private operand(arg: Value, usage: Usage): Json {
    if (typeof arg === 'string' && usage.checked) return { Condition: this.conditionName(arg, usage) };
    const isNamed = isMap(arg) && Object.keys(arg).length === 1 && typeof arg.Condition === 'string';
    return isNamed
      ? { Condition: this.conditionName(arg.Condition ?? null, { ...usage, checked: false }) }
      : this.value(arg);
  }

  private native(value: Value, usage: Usage): Json {
    const [[name, arg] = ['', null]] = Object.entries(asMap(value));
    if (name === 'Ref' && typeof arg === 'string')
      return { Ref: this.references.name({ name: arg }, REFERABLE, usage) };
    if (name === TO_JSON_STRING) return { [name]: inWrittenOrder(this.value(arg)) };
    if (name === 'Fn::Sub' && typeof arg === 'string') return { [name]: this.substitution(arg, {}, usage) };
    if (name === 'Fn::GetAtt' && typeof arg === 'string') return { [name]: this.references.dotted(arg, usage) };
    if (!Array.isArray(arg)) return { [name]: this.value(arg) };
    const [target, attribute, ...rest] = arg;
    if (name !== 'Fn::GetAtt' || typeof target !== 'string' || attribute === undefined)
      return { [name]: this.listed(name, arg, usage) };
    const id = this.references.name({ name: target }, ['Resources'], usage);
    const known = typeof attribute === 'string' && rest.length === 0;
    return {
      [name]: [
        id,
        known ? this.references.attribute(id, attribute, usage) : this.value(attribute),
        ...rest.map((part) => this.value(part)),
      ],
    };
  }

  /** The text of `Fn::Sub`. `t.str` gives plain text too, when all its parts are known. */
  private substitution(text: Value, variables: ValueMap, usage: Usage): Json {
    const emitted = this.value(text);
    return typeof emitted === 'string' ? this.references.placeholders(emitted, variables, usage) : emitted;
  }
}
