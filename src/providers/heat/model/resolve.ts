// Works out a tree of templates as far as its parameters decide it, so that two deployments can be compared.

import { isDeepStrictEqual } from 'node:util';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import { isKnown as lacksPlaceholders, SECRET } from '../../../values/marks.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { childOf, resourcesOf } from './files.js';
import { isTrue, readParameter } from './parameters.js';
import { calledBy, callIn } from './syntax.js';

/** What a value was made from. */
export class Sources {
  /** The resources that it reads, each with whether it reads only the ID. */
  readonly resources: { stack: string; id: string; isId: boolean }[] = [];
  /** Whether it holds something that only the live stack knows. Heat's preview takes that for null. */
  isLive = false;
}

export interface Deployment {
  readonly document: JsonMap;
  readonly attachments: Readonly<Record<string, string>>;
  /** The values that the root is given. A secret's is a `secretStandIn`. */
  readonly parameters: JsonMap;
  /** The environment's defaults, which hold in every stack. */
  readonly defaults?: JsonMap;
}

/** A secret, as a call that nothing can work out. Two are equal if they have the same name and version. */
export function secretStandIn(name: string, version: 'deployed' | 'given'): Json {
  return { get_param: [SECRET, name, version] };
}

/** One stack of a deployment. A call that it cannot work out stays in the result, with its arguments resolved. */
export class Scope {
  readonly resources: Readonly<Record<string, JsonMap>>;
  readonly path: string;
  private readonly children = new Map<string, Scope>();

  constructor(
    private readonly deployment: Deployment,
    readonly document: JsonMap = deployment.document,
    private readonly parent?: { readonly scope: Scope; readonly id: string },
  ) {
    this.resources = resourcesOf(document);
    this.path = parent ? pathOf(parent.scope.path, parent.id) : '';
  }

  child(id: string): Scope | undefined {
    const document = childOf(own(this.resources, id));
    if (document && !this.children.has(id))
      this.children.set(id, new Scope(this.deployment, document, { scope: this, id }));
    return this.children.get(id);
  }

  /** The stack at a path such as `child/grandchild`. */
  at(path: string): Scope | undefined {
    return path === '' ? this : path.split('/').reduce<Scope | undefined>((scope, id) => scope?.child(id), this);
  }

  /** Undefined for an `if` that leaves itself out. */
  resolve(value: Json | undefined, sources: Sources = new Sources()): Json | undefined {
    if (Array.isArray(value))
      return value.map((item) => this.resolve(item, sources)).filter((item) => item !== undefined);
    if (!isMap(value)) return value;
    const call = callIn(value);
    if (call) return this.call(...call, sources);
    const entries = Object.entries(value).map(([key, item]) => [key, this.resolve(item, sources)]);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  }

  /** A boolean, if the parameters decide it. */
  condition(test: Json | undefined, sources: Sources = new Sources()): Json {
    if (test === undefined || test === null) return true;
    if (typeof test === 'string') return this.condition(own(asMap(this.document.conditions), test), sources);
    const [name = '', args = null] = Object.entries(asMap(test))[0] ?? [];
    if (name === 'equals') {
      const sides = asList(this.resolve(args, sources));
      return isKnown(sides) ? isDeepStrictEqual(sides[0], sides[1]) : { equals: sides };
    }
    if (!/^(not|and|or)$/.test(name)) return this.resolve(test, sources) ?? null;
    const operands = asList(args).map((each) => this.condition(each, sources));
    if (!operands.every((each) => typeof each === 'boolean')) return { [name]: operands };
    return name === 'not' ? !operands[0] : name === 'and' ? operands.every(Boolean) : operands.some(Boolean);
  }

  parameters(): JsonMap {
    return mapValues(asMap(this.document.parameters), (_, name) => this.parameter(name, new Sources()));
  }

  output(name: string, sources: Sources = new Sources()): Json {
    const { value, condition } = asMap(own(asMap(this.document.outputs), name));
    return this.call('if', [condition ?? true, value ?? null, null], sources) ?? null;
  }

  private call(name: string, written: Json, sources: Sources): Json | undefined {
    if (name === 'if') {
      const [condition, ...branches] = asList(written);
      const test = this.condition(condition, sources);
      if (typeof test === 'boolean') return this.resolve(branches[test ? 0 : 1], sources);
      return { if: [test, ...branches.map((branch) => this.resolve(branch, sources) ?? null)] };
    }
    const args = this.resolve(written, sources) ?? null;
    const [first = null, ...rest] = asList(args);
    if (name === 'get_file') return own(this.deployment.attachments, String(first)) ?? { get_file: args };
    if (name === 'resource_facade' && this.parent) {
      const { scope, id } = this.parent;
      return scope.resolve(own(scope.resources[id] ?? {}, String(first)), sources) ?? null;
    }
    if (name === 'get_param' && typeof first === 'string') return select(this.parameter(first, sources), rest);
    if (name === 'get_resource' || name === 'get_attr') return this.read(name === 'get_resource', first, rest, sources);
    return joined(name, args) ?? { [name]: args };
  }

  private parameter(name: string, sources: Sources): Json {
    const declaration = own(asMap(this.document.parameters), name);
    if (declaration === undefined) {
      sources.isLive = true;
      return { get_param: name };
    }
    const { parent, deployment } = this;
    const { kind } = readParameter(asMap(declaration));
    const given = parent ? parent.scope.handed(parent.id, name, sources) : own(deployment.parameters, name);
    const fallback = own(deployment.defaults ?? {}, name) ?? asMap(declaration).default ?? null;
    // A value that turns out to be null gives way to the default.
    const mayFallBack = parent && fallback !== null && calledBy(given);
    return mayFallBack ? { get_param: [given ?? null, { fallback }] } : asKind(given ?? fallback, kind);
  }

  private handed(id: string, name: string, sources: Sources): Json | undefined {
    const properties = this.resources[id]?.properties;
    if (!calledBy(properties)) return this.resolve(own(asMap(properties), name), sources);
    const all = this.resolve(properties, sources) ?? null;
    return calledBy(all) ? select(all, [name]) : own(asMap(all), name);
  }

  private read(isId: boolean, target: Json, path: readonly Json[], sources: Sources): Json {
    sources.isLive = true;
    const [attribute = isId ? 'OS::stack_id' : null, ...rest] = path;
    const child = typeof target === 'string' ? this.child(target) : undefined;
    if (child && Object.hasOwn(asMap(child.document.outputs), String(attribute))) {
      return select(child.output(String(attribute), sources), rest);
    }
    // A name that is not known yet may be that of any resource.
    for (const id of typeof target === 'string' ? [target] : Object.keys(this.resources)) {
      sources.resources.push({ stack: this.path, id, isId });
    }
    return { [isId ? 'get_resource' : 'get_attr']: [this.path, target, ...path] };
  }
}

/** Whether a resolved value holds no call and no placeholder. */
export function isKnown(value: Json | undefined): boolean {
  if (typeof value !== 'object' || value === null) return lacksPlaceholders(value);
  return !calledBy(value) && Object.values(value).every(isKnown);
}

function select(value: Json, path: readonly Json[]): Json {
  const [key, ...rest] = path;
  if (key === undefined) return value;
  const member =
    typeof value === 'object' && value && !calledBy(value) ? own(value as JsonMap, String(key)) : undefined;
  return member === undefined || !isKnown(key) ? { get_param: [value, ...path] } : select(member, rest);
}

/** A value as a parameter of this kind holds it. */
export function asKind(value: Json, kind: string): Json {
  if (value === null || calledBy(value)) return value;
  const text = (item: Json): Json =>
    item === true ? 'True' : item === false ? 'False' : typeof item === 'number' ? String(item) : item;
  if (kind === 'string') return text(value);
  // What is neither a number nor a word may be a mask or a placeholder.
  if (kind === 'number') return Number.isNaN(Number(value)) ? value : Number(value);
  if (kind === 'boolean') return /^\s*\w+\s*$/.test(String(value)) ? isTrue(value) : value;
  if (typeof value !== 'string') return kind === 'list' ? asList(value).map(text) : value;
  if (kind === 'list' && isKnown(value)) return value === '' ? [] : value.split(',');
  const parsed = parseJsonOrUndefined(value);
  return parsed === undefined ? value : parsed;
}

/** The text that `list_join` or `str_replace` gives, if all its parts are text or whole numbers. */
export function joined(name: string, args: Json): string | undefined {
  const isText = (part: Json | undefined): boolean => typeof part === 'string' || Number.isInteger(part);
  if (name === 'list_join') {
    const [separator, ...lists] = asList(args);
    return lists.every(Array.isArray) && [separator, ...lists.flat()].every(isText)
      ? lists.flat().join(String(separator))
      : undefined;
  }
  const { template, params } = asMap(args);
  if (name !== 'str_replace' || !isMap(params) || calledBy(params)) return undefined;
  if (![template, ...Object.values(params)].every(isText)) return undefined;
  const replace = (text: string, [key, ...keys]: readonly string[]): string =>
    key === undefined
      ? text
      : text
          .split(key)
          .map((part) => replace(part, keys))
          .join(String(params[key]));
  return replace(
    String(template),
    Object.keys(params)
      .sort()
      .sort((a, b) => b.length - a.length),
  );
}
