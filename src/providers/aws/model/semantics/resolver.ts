import { inWrittenOrder } from '../../../../support/key-order.js';
import { Memo } from '../../../../support/memo.js';
import { asList, asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import {
  computed,
  isKnown,
  labelOf,
  placeholder,
  readableText,
  resolvedText,
  unresolvedCall,
} from '../../../../values/marks.js';
import type { Environment, EvaluatedResource, EvaluatedStack } from '../../../contract/language.js';
import type { Outline, OutlineResource } from '../../../contract/provider.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { FOR_EACH, isNative } from '../keys.js';
import { samKind, withGlobals } from '../serverless.js';
import { replacePlaceholders } from '../sub.js';
import { unrolled, unrollLoop } from './loops.js';

/** True, false, or a placeholder for a condition that only the cloud can decide. */
type Truth = boolean | string;

/** Evaluates what a template's parameters, conditions and mappings decide. Unlike a rehearsal, it makes nothing up. */
export class TemplateResolver implements EvaluatedStack {
  private readonly truths = new Memo<Truth>();
  private conditions: Map<string, Json> | undefined;

  constructor(
    private readonly outline: Outline,
    private readonly context: Environment,
  ) {}

  resources(): EvaluatedResource[] {
    return this.outline.resources.flatMap((source) => {
      const isLoop = source.id.startsWith(FOR_EACH);
      const declared = isLoop ? unrollLoop(source.body.Arguments, this.itemsOf) : [[source.id, source.body] as const];
      return declared.flatMap(([id, declaration]) => {
        const { Condition, ...rest } = asMap(declaration);
        const exists = Condition === undefined || this.condition(Condition);
        if (exists === false) return [];
        if (samKind(rest.Type)) rest.Properties = withGlobals(this.outline.rest, rest);
        const body = { ...asMap(this.value(rest)), ...(exists !== true && { Condition: exists }) };
        return { id: readableText(id), type: isLoop ? resolvedText(rest.Type) : source.type, body, source };
      });
    });
  }

  output(name: string): Json | undefined {
    return this.value(asMap(new Map(unrolled(this.outline.outputs, this.itemsOf)).get(name)).Value);
  }

  argument({ body }: OutlineResource, name: string): Json | undefined {
    const values = asMap(asMap(body.Properties).Parameters);
    if (!isNative(values)) return this.value(own(values, name));
    const all = this.value(values);
    return isMap(all) && !isNative(all) ? own(all, name) : computed(name, all ?? null);
  }

  /** A collection that is not known gives one item, so that the loop's resources are still seen. */
  private readonly itemsOf = (collection: Json): string[] => asList(this.value(collection)).map(resolvedText);

  private value(value: Json | undefined): Json | undefined {
    if (Array.isArray(value)) return value.map((item) => this.value(item)).filter((item) => item !== undefined);
    if (!isMap(value)) return value;
    const [name = '', argument = null] = Object.entries(value)[0] ?? [];
    if (isNative(value)) return this.call(name, argument);
    const result: JsonMap = {};
    for (const [key, item] of unrolled(value, this.itemsOf)) {
      const resolved = this.value(item);
      if (resolved !== undefined) put(result, key, resolved);
    }
    return result;
  }

  private call(name: string, argument: Json): Json | undefined {
    if (name === 'Fn::If') return this.choose(asList(argument));
    if (name === 'Fn::Sub') return this.substitute(asList(argument));
    const resolved = this.value(argument) ?? null;
    const args = asList(resolved);
    const [first = null, second = null] = args;
    if (name === 'Ref') return this.reference(resolvedText(first));
    if (name === 'Fn::GetAtt') return this.attribute(args.map(resolvedText).join('.'));
    if (name === 'Fn::FindInMap') return this.findInMap(args);
    // People want to read the text, and not its encoding.
    if (name === 'Fn::Base64') return resolved;
    if (name === 'Fn::ToJsonString') return JSON.stringify(inWrittenOrder(resolved));
    if (name === 'Fn::Length' && Array.isArray(resolved)) return resolved.length;
    if (name === 'Fn::Join' && Array.isArray(second)) return second.map(resolvedText).join(resolvedText(first));
    if (name === 'Fn::Split' && isKnown(args)) return resolvedText(second).split(resolvedText(first));
    const selected = name === 'Fn::Select' && Array.isArray(second) ? second[Number(first)] : undefined;
    return selected ?? unresolvedCall(name.slice('Fn::'.length), args);
  }

  private choose([condition = null, yes, no]: Json[]): Json | undefined {
    const truth = this.condition(condition);
    if (typeof truth === 'boolean') return this.value(truth ? yes : no);
    const branches = [this.value(yes) ?? null, this.value(no) ?? null];
    const isText = branches.every((branch) => typeof branch !== 'object');
    return isText ? unresolvedCall('If', [truth, ...branches]) : { 'Fn::If': [truth, ...branches] };
  }

  private substitute([text, variables]: Json[]): string {
    const variable = (name: string): Json | undefined => {
      const given = own(asMap(variables), name);
      if (given !== undefined) return this.value(given);
      return name.includes('.') ? this.attribute(name) : this.reference(name);
    };
    // The text may hold resolved values already, whose labels look like variables.
    return resolvedText(this.value(text))
      .split(/(\ufdd0.*?\ufdd2)/s)
      .map((part) => (isKnown(part) ? replacePlaceholders(part, (name) => resolvedText(variable(name)), '${') : part))
      .join('');
  }

  private reference(name: string): Json | undefined {
    const { account, region, stackName, path } = this.context;
    if (name === 'AWS::NoValue') return undefined;
    if (name.startsWith('AWS::')) {
      const known = { 'AWS::AccountId': account, 'AWS::Region': region, 'AWS::StackName': stackName };
      return own(known, name) ?? placeholder(name);
    }
    const info = own(this.outline.parameters, name);
    if (!info) return this.resourceValue(pathOf(path, name), name);
    const value = this.context.parameter(name);
    if (info.indirect) return unresolvedCall('ssm', [value]);
    const isListAsText = info.kind === 'list' && typeof value === 'string' && (isKnown(value) || value.includes(','));
    return isListAsText ? value.split(/,(?![^\ufdd0]*\ufdd2)/).map((item) => item.trim()) : value;
  }

  private attribute(dotted: string): Json {
    const [id = '', section, ...rest] = dotted.split('.');
    const child = section === 'Outputs' ? this.outline.resources.find((each) => each.id === id) : undefined;
    const output = child && this.context.childOutput(child, rest.join('.'));
    return output ?? this.resourceValue(pathOf(this.context.path, dotted), id);
  }

  private resourceValue(label: string, id: string): string {
    return placeholder(readableText(label), pathOf(this.context.path, readableText(id)));
  }

  private findInMap(args: Json[]): Json | undefined {
    const keys = args.slice(0, 3);
    let found = this.outline.rest.Mappings;
    for (const key of keys) {
      if (!isKnown(key)) return computed(`FindInMap(${keys.map(labelOf).join(', ')})`, [args, found ?? null]);
      found = own(asMap(found), resolvedText(key));
    }
    return found ?? asMap(args[3]).DefaultValue ?? unresolvedCall('FindInMap', keys);
  }

  private condition(written: Json): Truth {
    const name = resolvedText(this.value(written));
    return this.truths.get(name, computed(name, null), () => {
      this.conditions ??= new Map(unrolled(asMap(this.outline.rest.Conditions), this.itemsOf));
      const truth = this.test(this.conditions.get(name) ?? null);
      return typeof truth === 'boolean' ? truth : computed(name, truth);
    });
  }

  private test(expression: Json): Truth {
    const [name = '', argument = null] = Object.entries(asMap(expression))[0] ?? [];
    if (name === 'Condition') return this.condition(argument);
    if (name === 'Fn::And' || name === 'Fn::Or' || name === 'Fn::Not') {
      const operands = asList(argument).map((each) => this.test(each));
      if (name !== 'Fn::Not' && operands.includes(name === 'Fn::Or')) return name === 'Fn::Or';
      if (!isKnown(operands)) return unresolvedCall(name, operands);
      return name === 'Fn::Not' ? !operands[0] : name === 'Fn::And';
    }
    const values = asList(this.value(name === 'Fn::Equals' ? argument : expression));
    const [left, right = 'true'] = values.map(resolvedText);
    return values.length > 0 && expression !== null && isKnown(values) ? left === right : unresolvedCall(name, values);
  }
}
