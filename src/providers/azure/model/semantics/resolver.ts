import { Memo } from '../../../../support/memo.js';
import { asList, asMap, isMap, type Json, mapValues } from '../../../../support/values.js';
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
import { type ArmNode, callOf, keyOf, tryParse } from '../expression/index.js';
import { exactResult } from '../functions/exact.js';
import { field, sameText, spellingOf } from '../keys.js';
import { idMaker, without } from '../outline.js';
import { isVaultReference } from '../parameters.js';

/** ARM's limit on the copies of one resource. */
const MOST_COPIES = 800;

/** Evaluates what a template's parameters and variables decide. Unlike a rehearsal, it makes nothing up. */
export class TemplateResolver implements EvaluatedStack {
  private readonly named = new Memo<Json>();

  constructor(
    private readonly outline: Outline,
    private readonly context: Environment,
  ) {}

  resources(): EvaluatedResource[] {
    const idOf = idMaker();
    return this.outline.resources.flatMap((source) => {
      const count = source.child ? undefined : this.value(field(source.body, 'copy', 'count'));
      const copies = typeof count === 'number' && count >= 0 && count <= MOST_COPIES;
      return (copies ? [...Array(Math.floor(count)).keys()] : [undefined]).flatMap((index) => {
        const exists = this.value(field(source.body, 'condition') ?? true, index);
        if (exists === false) return [];
        const written = without(source.body, ...(copies ? ['copy'] : []), ...(exists === true ? ['condition'] : []));
        const body = asMap(this.value(written, index));
        const id = idOf(readableText(resolvedText(field(body, 'name') ?? source.id)), source.type);
        return { id, type: source.type, body, source };
      });
    });
  }

  output(name: string): Json | undefined {
    return this.value(field(this.outline.outputs, name, 'value'));
  }

  argument({ body }: OutlineResource, name: string): Json | undefined {
    const given = this.value(field(body, 'properties', 'parameters', name));
    return given === undefined ? undefined : (field(given, 'value') ?? computed(name, given));
  }

  /** `index` is the number of the copy that is being made. */
  private value(value: Json | undefined, index?: number): Json | undefined {
    const inner = (item: Json): Json => this.value(item, index) ?? null;
    if (Array.isArray(value)) return value.map(inner);
    if (isMap(value)) return mapValues(value, inner);
    const node = typeof value === 'string' ? tryParse(value) : undefined;
    return node ? this.evaluate(node, index) : value;
  }

  private evaluate(node: ArmNode, index: number | undefined): Json {
    if (node.kind === 'string') return node.value;
    if (node.kind === 'number') return Number(node.text);
    if (node.kind === 'call') {
      const args = node.args.map((arg) => this.evaluate(arg, index));
      return this.call(node.name.toLowerCase(), args, index) ?? unresolvedCall(node.name, args);
    }
    const output = this.childOutput(node, index);
    if (output !== undefined) return output;
    const of = this.evaluate(node.of, index);
    const key = node.kind === 'member' ? node.name : this.evaluate(node.index, index);
    const found = Array.isArray(of) ? of[Number(key)] : field(of, resolvedText(key));
    return found ?? computed(`${labelOf(of)}.${labelOf(key)}`, [of, key]);
  }

  /** The value of `reference('child').outputs.name.value`. */
  private childOutput(node: Extract<ArmNode, { of: ArmNode }>, index: number | undefined): Json | undefined {
    const output = node.of;
    const outputs = 'of' in output ? output.of : output;
    if (!sameText(keyOf(node), 'value') || !sameText(keyOf(outputs), 'outputs') || !('of' in outputs)) return undefined;
    const target = callOf(outputs.of, 'reference')?.args[0];
    const nameNode = callOf(target, 'resourceId')?.args.at(-1) ?? target;
    const name = nameNode && resolvedText(this.evaluate(nameNode, index));
    const child = this.outline.resources.find(({ id, child }) => child && sameText(name, id));
    return child && this.context.childOutput(child, keyOf(output) ?? '');
  }

  /** Undefined where only Azure can tell the result. */
  private call(name: string, args: Json[], index: number | undefined): Json | undefined {
    const [first = null, second = null, third = null] = args;
    const text = resolvedText(first);
    switch (name) {
      case 'parameters':
        return this.named.get(`parameter ${text}`, placeholder(text), () => this.parameter(text));
      case 'variables':
        return this.named.get(`variable ${text}`, placeholder(text), () => this.variable(text));
      case 'resourceid':
        return this.resourceId(args);
      case 'copyindex':
        return index === undefined || typeof first === 'string' ? undefined : index + Number(first);
      case 'concat':
        return args.some(Array.isArray) ? args.flatMap(asList) : args.map(resolvedText).join('');
      case 'format':
        return /\{\d+[:,]/.test(text) ? undefined : text.replace(/\{(\d+)\}/g, (_, at) => resolvedText(args[+at + 1]));
      case 'if':
        return typeof first === 'boolean' ? (first ? second : third) : undefined;
      case 'createarray':
        return args;
      case 'and':
      case 'or':
        return isKnown(args) ? args[name === 'and' ? 'every' : 'some'](Boolean) : undefined;
      // People want to read the text, and not its encoding.
      case 'base64':
      case 'datauri':
        return undefined;
      default:
        return isKnown(args) ? exactResult(name, args) : undefined;
    }
  }

  private parameter(typed: string): Json {
    const name = spellingOf(this.outline.parameters, typed) ?? typed;
    const value = this.context.parameter(name);
    if (isVaultReference(value)) return computed(name, value);
    const written = field(this.outline.rest, 'parameters', name, 'defaultValue');
    // A default may be an expression, which a given value never is.
    return JSON.stringify(value) === JSON.stringify(written) ? (this.value(value) ?? null) : value;
  }

  private variable(name: string): Json {
    const variables = field(this.outline.rest, 'variables') ?? null;
    return this.value(field(variables, name)) ?? computed(`variables(${name})`, field(variables, 'copy') ?? null);
  }

  private resourceId(args: Json[]): string | undefined {
    const [type, ...names] = args.map((arg) => readableText(resolvedText(arg)));
    if (!this.outline.resources.some((resource) => sameText(type, resource.type))) return undefined;
    const path = pathOf(this.context.path, names.join('/'));
    return computed(path, [placeholder(path, path), ...args]);
  }
}
