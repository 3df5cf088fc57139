import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { messageOf } from '../../../support/errors.js';
import { isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { INDEX } from '../dialect/functions.js';
import {
  type ArmNode,
  call,
  embed,
  escapeText,
  integer,
  member,
  nodesIn,
  parse,
  text,
} from '../model/expression/index.js';
import { field } from '../model/keys.js';
import { readsState } from '../model/signatures.js';
import { followInCall, followInExpression } from './kept-names.js';
import { below, type Site } from './position.js';
import { References } from './references.js';

/** Writes values in ARM's syntax: as JSON where it can, and else as expressions. */
export class ValueEmitter {
  readonly references: References;

  constructor(stack: Stack, context: EmitContext, deploymentNames: ReadonlyMap<Stack, string>) {
    this.references = new References(stack, context, deploymentNames, (value, site) => this.node(value, site));
  }

  value(value: Value, site: Site): Json {
    if (typeof value === 'string') return escapeText(value);
    if (Array.isArray(value)) return value.map((item, index) => this.value(item, below(site, index)));
    if (isMap(value)) return this.map(value, site);
    if (!(value instanceof Expression)) return value;
    const { term } = value;
    if (term.kind !== 'native' || typeof term.value !== 'string') return embed(this.expression(value, site));
    const written = this.native(term.value, value, site, 'warn');
    const followed = written && this.followed(written, site);
    return followed && followed !== written ? embed(followed) : term.value;
  }

  map(map: ValueMap, site: Site): JsonMap {
    return mapValues(map, (item, key) => this.entry(item, key, site));
  }

  /** The value under one key of the map at `site`. */
  entry(value: Value, key: string, site: Site): Json {
    const inner = below(site, key);
    if (!Array.isArray(value)) return this.value(value, inner);
    if (key === 'copy') {
      return value.map((loop, index) => {
        const name = field(loop, 'name');
        return this.value(loop, { ...below(inner, index), loop: typeof name === 'string' ? name : site.loop });
      });
    }
    // ARM wants these IDs as keys, which an expression cannot be in JavaScript.
    if (key === 'userAssignedIdentities' && site.at.at(-1) === 'identity' && value.some(isReference)) {
      return Object.fromEntries(value.map((id, index) => [embed(this.node(id, below(inner, index))), {}]));
    }
    return this.value(value, inner);
  }

  /** A value as a part of an expression. */
  node(value: Value, site: Site): ArmNode {
    if (value instanceof Expression) return this.expression(value, site);
    if (typeof value === 'string') return text(value);
    if (typeof value === 'number')
      return /^-?\d+$/.test(String(value)) ? integer(value) : call('json', text(String(value)));
    if (value === null || typeof value === 'boolean') return call(String(value));
    if (Array.isArray(value)) return call('createArray', ...value.map((item) => this.node(item, site)));
    return call('createObject', ...Object.entries(value).flatMap(([key, item]) => [text(key), this.node(item, site)]));
  }

  private expression(expression: Expression, site: Site): ArmNode {
    const { term, origin, exact } = expression;
    const { references } = this;
    switch (term.kind) {
      case 'ref':
        return references.ref(term.target, site, origin);
      case 'attr': {
        const id = references.resource(term.target, site, origin);
        const attribute = typeof term.attribute === 'string' ? term.attribute : this.node(term.attribute, site);
        return id === undefined ? text('') : references.attribute(id, attribute, exact, site, origin);
      }
      case 'stackOutput': {
        const id = references.resource(term.target, site, origin);
        return id === undefined ? text('') : references.output(id, term.output, exact, site, origin);
      }
      case 'join': {
        const isText = (part: Value): boolean => typeof part !== 'object' && !Number.isSafeInteger(part);
        const parts = term.parts.map((part) => (isText(part) ? text(String(part)) : this.node(part, site)));
        return parts.length === 0 ? text('') : call('concat', ...parts);
      }
      case 'call':
        return this.call(term.name, term.args, expression, site);
      case 'member': {
        const of = this.expression(term.of, site);
        if (typeof term.key === 'string' || typeof term.key === 'number') return member(of, term.key);
        return { kind: 'index', of, index: this.node(term.key, site) };
      }
      case 'native':
        if (typeof term.value !== 'string') return this.node(term.value, site);
        return this.followed(this.native(term.value, expression, site, 'error') ?? text(''), site);
    }
  }

  private call(name: string, values: readonly Value[], { origin }: Expression, site: Site): ArmNode {
    const { references } = this;
    const [first] = values;
    if ((name === 'parameters' || name === 'variables') && typeof first === 'string' && values.length === 1) {
      return call(name, text(references.named(name, first, site, { origin })));
    }
    const args = values.map((value) => this.node(value, site));
    const [of, index] = args;
    if (name === INDEX && of && index) return { kind: 'index', of, index };
    // A resource given as a node stands for its ID, and knows its own API version.
    if (
      of &&
      args.length === 1 &&
      isReference(first) &&
      first.term.kind === 'ref' &&
      first.term.target.section === 'resources'
    ) {
      if (name === 'resourceId') return of;
      const id = readsState(name) && name.startsWith('list') ? references.resource(first.term.target, site) : undefined;
      if (id !== undefined) args.push(references.apiVersion(id, site));
    }
    const written = call(name, ...args);
    const followed = site.foreign ? written : followInCall(written, references.stack, references.symbolic);
    if (followed === written || followed.kind !== 'call') return written;
    // An argument that a helper made has its emitted name already.
    return call(name, ...followed.args.map((arg, at) => (typeof values[at] === 'string' ? arg : (args[at] ?? arg))));
  }

  private followed(node: ArmNode, site: Site): ArmNode {
    return site.foreign ? node : followInExpression(node, this.references.stack, this.references.symbolic);
  }

  /** Reads an expression written by hand, and links the parameters and variables that it names. */
  private native(source: string, { origin }: Expression, site: Site, severity: 'warn' | 'error'): ArmNode | undefined {
    const { references } = this;
    let node: ArmNode;
    try {
      node = parse(source);
    } catch (error) {
      references.context[severity](problemAt(origin ?? references.stack.originOf(site.at), messageOf(error)));
      return undefined;
    }
    for (const each of nodesIn(node)) {
      if (each.kind !== 'call' || each.args[0]?.kind !== 'string') continue;
      const section = each.name.toLowerCase();
      if (section === 'parameters' || section === 'variables') references.named(section, each.args[0].value, site);
    }
    return node;
  }
}

/** Whether this is `t.ref(…)`. */
export function isReference(value: Value | undefined): value is Expression {
  return value instanceof Expression && value.term.kind === 'ref';
}
