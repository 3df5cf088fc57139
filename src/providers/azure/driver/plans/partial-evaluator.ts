import { asList, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import { type ArmCall, type ArmNode, call, callOf, member, text, tryParse } from '../../model/expression/index.js';
import { exactResult } from '../../model/functions/exact.js';
import { field, sameText, spellingOf } from '../../model/keys.js';
import { isSecureType } from '../../model/parameters.js';
import { signatureOf } from '../../model/signatures.js';
import {
  derived,
  isKnown,
  isPartialMap,
  isVolatile,
  joinText,
  type PartialMap,
  type PartialValue,
  toNode,
  Unresolved,
  unresolvedCall,
} from './partial-values.js';

const VOLATILE = /^(references?|list.*|newguid|utcnow|deployment|deployer|providers|pickzones)$/;
const DEPENDS_ON_DESTINATION = /^(resourcegroup|subscription|(subscription)?resourceid)$/;
const MAX_COPIES = 800;

/** Where a template is deployed. */
export interface Destination {
  readonly subscription: PartialValue;
  /** Undefined for the subscription itself. */
  readonly group: PartialValue | undefined;
  /** Whether a nested deployment has left the stack's own subscription or group. */
  readonly isElsewhere?: boolean;
}

export function destinationId({ subscription, group }: Destination): PartialValue {
  return joinText('/subscriptions/', subscription, ...(group === undefined ? [] : ['/resourceGroups/', group]));
}

/** The index of each enclosing loop, by lower-case name. A resource's own loop is also under `''`. */
export type Loops = ReadonlyMap<string, PartialValue>;

/** A value about which nothing is known. */
export const unknownValue = (node: ArmNode): Unresolved => new Unresolved(node, true);

/** Evaluates one template's expressions as far as is certain. It never fails: what is faulty stays unresolved. */
export class PartialEvaluator {
  private readonly names = new Map<string, PartialValue>();

  constructor(
    private readonly template: JsonMap,
    private readonly given: PartialMap,
    private readonly destination: Destination,
    /** The outputs of one of the template's own nested deployments, by the first argument of `reference()`. */
    private readonly outputsOf: (target: PartialValue) => PartialMap | undefined,
  ) {}

  value(written: Json, loops: Loops = new Map()): PartialValue {
    if (typeof written === 'string') {
      const node = tryParse(written);
      return node ? this.node(node, loops) : unknownValue(text(written));
    }
    if (Array.isArray(written)) return written.map((item) => this.value(item, loops));
    if (!isMap(written)) return written;
    const result: PartialMap = {};
    for (const [key, item] of Object.entries(written)) {
      const isLoops = sameText(key, 'copy') && Array.isArray(item) && item.every((each) => field(each, 'count'));
      if (isLoops) for (const loop of item) put(result, String(field(loop, 'name')), this.unroll(loop, loops));
      else {
        const name = this.value(key, loops);
        if (typeof name !== 'string') return unresolvedCall('createObject', [name, this.entries(written, loops)]);
        put(result, name, this.value(item, loops));
      }
    }
    return result;
  }

  /** The loop indexes for each copy. If the count is unresolved, one entry stands for all copies. */
  copies(loop: Json, loops: Loops, aliases: readonly string[] = []): { count: PartialValue; each: Loops[] } {
    const count = this.value(field(loop, 'count') ?? null, loops);
    const names = [String(field(loop, 'name') ?? '').toLowerCase(), ...aliases];
    const indexes =
      typeof count === 'number' && count >= 0 && count <= MAX_COPIES
        ? Array.from({ length: count }, (_, index) => index)
        : [unresolvedCall('copyIndex', [count])];
    return { count, each: indexes.map((index) => new Map([...loops, ...names.map((name) => [name, index] as const)])) };
  }

  unroll(loop: Json, loops: Loops): PartialValue {
    const { count, each } = this.copies(loop, loops);
    const items = each.map((inner) => this.value(field(loop, 'input') ?? null, inner));
    return count === items.length ? items : unresolvedCall('copy', [count, items]);
  }

  private entries(written: JsonMap, loops: Loops): PartialValue {
    return this.value(Object.entries(written), loops);
  }

  private node(node: ArmNode, loops: Loops): PartialValue {
    if (node.kind === 'string') return node.value;
    if (node.kind === 'number') return Number.isSafeInteger(+node.text) ? +node.text : new Unresolved(node);
    if (node.kind === 'call') return this.call(node, loops);
    const key = node.kind === 'member' ? node.name : this.node(node.index, loops);
    const holder = this.node(node.of, loops);
    const found = select(this.knownPartOf(node.of), key) ?? select(holder, key);
    if (found !== undefined) return found;
    const of = toNode(holder);
    const rest = derived(typeof key === 'string' ? member(of, key) : { kind: 'index', of, index: toNode(key) }, [
      holder,
      key,
    ]);
    // Anyone may edit the tags of a resource group or a subscription between two deployments.
    return sameText(key, 'tags') ? new Unresolved(rest.node, true, rest.isSecret) : rest;
  }

  private knownPartOf(node: ArmNode): PartialMap {
    const { subscription, group } = this.destination;
    if (callOf(node, 'resourceGroup') && group !== undefined)
      return { id: destinationId(this.destination), name: group };
    if (!callOf(node, 'subscription')) return {};
    return { id: destinationId({ subscription, group: undefined }), subscriptionId: subscription };
  }

  private call(node: ArmCall, loops: Loops): PartialValue {
    const name = node.name.toLowerCase();
    const args = node.args.map((arg) => this.node(arg, loops));
    const result = this.special(name, args, loops);
    if (result !== undefined) return result;
    // These two only arrange their arguments, so some may be unresolved.
    const arranges =
      name === 'createarray' || (name === 'createobject' && isKnown(args.filter((_, at) => at % 2 === 0)));
    const exact = arranges || isKnown(args) ? exactResult(name, args as Json[]) : undefined;
    if (exact !== undefined) return exact;
    const where =
      this.destination.isElsewhere && DEPENDS_ON_DESTINATION.test(name) ? [destinationId(this.destination)] : [];
    const rest = unresolvedCall(node.name, [...where, ...args]);
    // A function that the template defines has no signature here, and its body may change while its name does not.
    const mayVary = VOLATILE.test(name) || !signatureOf(name);
    return new Unresolved(rest.node, rest.isVolatile || mayVary, rest.isSecret || name.startsWith('list'));
  }

  /** The functions that read the template, or that may have a result while an argument is unresolved. */
  private special(name: string, args: PartialValue[], loops: Loops): PartialValue | undefined {
    const [first, second, third] = args;
    if (name === 'parameters' || name === 'variables') {
      return typeof first === 'string' ? this.named(name, first) : this.anyName(name, args);
    }
    if (name === 'if' && typeof first === 'boolean') return first ? second : third;
    if (name === 'and' || name === 'or') {
      const decisive = name === 'or';
      return args.includes(decisive) ? decisive : args.every((arg) => arg === !decisive) ? !decisive : undefined;
    }
    if (name === 'copyindex') {
      const [loop, offset = 0] = typeof first === 'string' ? args : ['', ...args];
      const index = loops.get(String(loop).toLowerCase());
      if (typeof index === 'number' && typeof offset === 'number') return index + offset;
      return index === undefined ? undefined : unresolvedCall('add', [index, offset]);
    }
    const outputs = name === 'reference' && first !== undefined && third === undefined && this.outputsOf(first);
    return outputs ? { outputs } : undefined;
  }

  /** A lookup by a computed name could give any value, a secret included. */
  private anyName(section: string, args: PartialValue[]): Unresolved {
    return new Unresolved(unresolvedCall(section, args).node, true, true);
  }

  private named(section: 'parameters' | 'variables', name: string): PartialValue {
    const key = `${section} ${name.toLowerCase()}`;
    if (!this.names.has(key)) {
      const unknown = unknownValue(call(section, text(name)));
      // A name that depends on itself finds this.
      this.names.set(key, unknown);
      const value = section === 'parameters' ? this.parameter(name, unknown) : this.variable(name);
      if (value !== undefined) this.names.set(key, value);
    }
    return this.names.get(key) as PartialValue;
  }

  private parameter(name: string, unknown: Unresolved): PartialValue {
    const declared = field(this.template, 'parameters', name);
    const fallback = field(declared, 'defaultValue');
    const given = select(this.given, name);
    const value = given !== undefined ? given : fallback === undefined ? unknown : this.value(fallback);
    return isSecureType(field(declared, 'type')) ? new Unresolved(toNode(value), isVolatile(value), true) : value;
  }

  private variable(name: string): PartialValue | undefined {
    const written = field(this.template, 'variables', name);
    if (written !== undefined) return this.value(written);
    const loop = asList(field(this.template, 'variables', 'copy')).find((each) => sameText(field(each, 'name'), name));
    return loop === undefined ? undefined : this.unroll(loop, new Map());
  }
}

/** A map's entry, whatever the case of its key, or a list's item. */
export function select(holder: PartialValue | undefined, key: PartialValue): PartialValue | undefined {
  if (Array.isArray(holder)) return typeof key === 'number' ? holder[key] : undefined;
  return isPartialMap(holder) && typeof key === 'string' ? own(holder, spellingOf(holder, key) ?? key) : undefined;
}
