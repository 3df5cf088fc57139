import { asMap, type Json, type JsonMap } from '../../../support/values.js';
import { asType } from '../../neutral/parameters.js';
import {
  type ArmCall,
  type ArmNode,
  call,
  callOf,
  embed,
  escapeText,
  isExpression,
  keyOf,
  text,
  tryParse,
  unescapeText,
} from './expression/index.js';
import { field, inlineTemplate, resourcesOf, sameText } from './keys.js';
import { armType, isSecureType } from './parameters.js';
import { type ArmType, signatureOf } from './signatures.js';

export interface Inferred {
  readonly type: ArmType;
  /** It is a secure parameter or output, or is made of one. */
  readonly secure?: boolean;
}

/** Works out the types of an emitted template's values, as far as the template tells them. */
export class ValueTypes {
  private readonly following = new Set<string>();

  /** `template` is read when asked, so it may still be growing. */
  constructor(private readonly template: JsonMap) {}

  of(value: Json | undefined): Inferred | undefined {
    if (typeof value === 'string') {
      const node = tryParse(value);
      return node && this.ofNode(node);
    }
    if (typeof value === 'number') return Number.isInteger(value) ? { type: 'int' } : undefined;
    if (typeof value === 'boolean') return { type: 'bool' };
    if (value === null || value === undefined) return undefined;
    const secure = Object.values(value).some((item) => this.of(item)?.secure);
    return { type: Array.isArray(value) ? 'array' : 'object', secure };
  }

  /** A value as a parameter of the `wanted` type takes it, since ARM converts nothing by itself. */
  convert(value: Json, wanted: ArmType | undefined): Json {
    const choice = wanted && isExpression(value) ? this.convertBranches(tryParse(value), wanted) : undefined;
    if (choice) return embed(choice);
    const type = this.of(value)?.type;
    if (!wanted || type === wanted) return value;
    if (isExpression(value)) {
      const node = tryParse(value);
      return node && type ? embed(converted(node, type, wanted)) : value;
    }
    if (Array.isArray(value) && wanted === 'string') {
      const texts = value.map((item) => (typeof item === 'string' ? tryParse(item) : text(JSON.stringify(item))));
      const parts = texts.filter((part) => part !== undefined);
      if (parts.every((part) => part.kind === 'string')) return escapeText(parts.map((part) => part.value).join(','));
      return embed(converted(call('createArray', ...parts), 'array', wanted));
    }
    if (typeof value === 'object' || wanted === 'object') return value;
    const kind = ({ string: 'string', int: 'number', bool: 'boolean', array: 'list' } as const)[wanted];
    const result = asType(typeof value === 'string' ? unescapeText(value) : value, { kind }) as Json;
    const escaped = (item: Json): Json => (typeof item === 'string' ? escapeText(item) : item);
    return Array.isArray(result) ? result.map(escaped) : escaped(result);
  }

  /** An `if` whose branches differ in type, with each converted by itself. Undefined for any other node. */
  private convertBranches(node: ArmNode | undefined, wanted: ArmType): ArmNode | undefined {
    const [condition, ...branches] = (node && callOf(node, 'if')?.args) ?? [];
    const types = branches.map((branch) => this.ofNode(branch)?.type);
    if (!condition || types.includes(undefined) || new Set(types).size !== 2) return undefined;
    return call('if', condition, ...branches.map((branch, index) => converted(branch, types[index] ?? wanted, wanted)));
  }

  private ofNode(node: ArmNode): Inferred | undefined {
    if (node.kind === 'string' || node.kind === 'number') return { type: node.kind === 'string' ? 'string' : 'int' };
    const keys: (string | undefined)[] = [];
    let base: ArmNode = node;
    for (; base.kind === 'member' || base.kind === 'index'; base = base.of) {
      keys.unshift(
        keyOf(base) ?? (base.kind === 'index' && base.index.kind === 'number' ? base.index.text : undefined),
      );
    }
    if (base.kind !== 'call') return undefined;
    const [first] = base.args;
    const name = first?.kind === 'string' ? first.value : undefined;
    if (name !== undefined && callOf(base, 'variables')) return this.ofVariable(name, keys);
    if (name !== undefined && callOf(base, 'parameters')) {
      const declaration = field(this.template, 'parameters', name);
      if (keys.length === 0) return declared(declaration);
      const inner = this.follow(`parameters ${name}`, descend(field(declaration, 'defaultValue'), keys));
      return isSecureType(field(declaration, 'type')) ? { type: inner?.type ?? 'string', secure: true } : inner;
    }
    if (keys.length === 0) return this.ofCall(base);
    if (first && callOf(base, 'reference') && keys.length === 3 && keys[0] === 'outputs' && keys[2] === 'value') {
      const wanted = embed(first);
      const stack = resourcesOf(this.template).find(
        ({ symbol, resource }) => inlineTemplate(resource) && sameText(symbol ?? field(resource, 'name'), wanted),
      );
      return declared(stack && field(inlineTemplate(stack.resource), 'outputs', keys[1] ?? ''));
    }
    return keys.at(-1) === 'tags' ? { type: 'object' } : undefined;
  }

  private ofVariable(name: string, keys: readonly (string | undefined)[]): Inferred | undefined {
    const value = field(this.template, 'variables', name);
    if (value !== undefined) return this.follow(`variables ${name}`, descend(value, keys));
    // Any other variable comes from a `copy` loop.
    return keys.length === 0 ? { type: 'array' } : undefined;
  }

  private follow(name: string, value: Json | undefined): Inferred | undefined {
    if (this.following.has(name)) return undefined;
    this.following.add(name);
    const result = this.of(value);
    this.following.delete(name);
    return result;
  }

  private ofCall(node: ArmCall): Inferred | undefined {
    const [first] = node.args;
    if (callOf(node, 'json') && first?.kind === 'string') {
      const opening = first.value.trim().charAt(0);
      return opening === '[' ? { type: 'array' } : opening === '{' ? { type: 'object' } : undefined;
    }
    const isChoice = callOf(node, 'if') !== undefined;
    const args = node.args.slice(isChoice ? 1 : 0).map((arg) => this.ofNode(arg));
    const gives = isChoice ? 'first' : signatureOf(node.name)?.gives;
    let type = gives === 'first' ? args.find((arg) => arg !== undefined)?.type : gives;
    if (callOf(node, 'concat') && type !== 'array') type = 'string';
    const isDigest = /^(uniqueString|guid)$|resourceId$/i.test(node.name);
    return type && { type, secure: !isDigest && args.some((arg) => arg?.secure) };
  }
}

export function converted(node: ArmNode, from: ArmType, to: ArmType): ArmNode {
  if (from === 'string' && (to === 'int' || to === 'bool')) return call(to, node);
  if (from === 'string' && to === 'array') {
    return call('if', call('empty', node), call('createArray'), call('split', node, text(',')));
  }
  if (to !== 'string' || from === 'string') return node;
  if (from === 'array') return call('join', node, text(','));
  // ARM writes a boolean as `True`.
  return from === 'bool' ? call('toLower', call('string', node)) : call('string', node);
}

function declared(declaration: Json | undefined): Inferred | undefined {
  const written = field(asMap(declaration), 'type');
  const type = armType(written);
  return type && { type, secure: isSecureType(written) };
}

function descend(value: Json | undefined, keys: readonly (string | undefined)[]): Json | undefined {
  return keys.reduce((held, key) => (Array.isArray(held) ? held[Number(key ?? 0)] : field(held, key ?? '')), value);
}
