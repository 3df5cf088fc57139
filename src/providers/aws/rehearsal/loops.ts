import { orderedEntries } from '../../../support/key-order.js';
import { asMap, isMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import { childOf, withoutChild } from '../model/templates.js';
import { argumentsOf, evaluate } from './functions.js';
import type { Scope } from './scope.js';
import { listOf, show, TemplateError, textOf } from './values.js';

/** The current item of each enclosing loop, by its identifier. */
type Items = Readonly<Record<string, string>>;

/** A section with each `Fn::ForEach` in it unrolled, at any depth. */
export function unroll(section: Json | undefined, scope: Scope): JsonMap {
  return asMap(expand(section ?? {}, {}, scope));
}

function expand(value: Json, items: Items, scope: Scope): Json {
  if (Array.isArray(value)) return value.map((item) => expand(item, items, scope));
  if (!isMap(value)) return value;
  const child = childOf(value);
  if (child) {
    // An embedded child has loops and parameters of its own.
    const expanded = asMap(expand(withoutChild(value), items, scope));
    return { ...expanded, Properties: { ...asMap(expanded.Properties), Stack: child } };
  }
  const result: JsonMap = {};
  const add = (key: string, item: Json): void => {
    if (Object.hasOwn(result, key)) throw new TemplateError(`Fn::ForEach makes the key '${key}' a second time`);
    put(result, key, item);
  };
  for (const [key, item] of orderedEntries(value)) {
    if (key.startsWith('Fn::ForEach::')) for (const entry of repeat(key, item, items, scope)) add(...entry);
    else if (key === 'Fn::Sub') add(key, expandSub(item, items, scope));
    else add(fill(key, items), expand(item, items, scope));
  }
  const isRef = typeof result.Ref === 'string' && Object.keys(result).length === 1;
  return (isRef ? own(items, String(result.Ref)) : undefined) ?? result;
}

function repeat(name: string, loop: Json, outer: Items, scope: Scope): [string, Json][] {
  scope.needExtensions('Fn::ForEach');
  const [identifier, collection = null, fragment] = argumentsOf(name, loop, 3);
  if (!isMap(fragment)) throw new TemplateError(`${name} must end with a map, not ${show(fragment)}`);
  const read = (value: Json): Json | undefined => evaluate(expand(value, outer, scope), scope);
  const variable = textOf(read(identifier ?? null), `the identifier of ${name}`);
  return listOf(read(collection), `the collection of ${name}`).flatMap((item) => {
    const items = { ...outer, [variable]: textOf(item, `each item of ${name}`) };
    return Object.entries(asMap(expand(fragment, items, scope)));
  });
}

function expandSub(argument: Json, items: Items, scope: Scope): Json {
  const expanded = expand(argument, items, scope);
  const [text, variables] = Array.isArray(expanded) ? expanded : [expanded];
  if (typeof text !== 'string') return expanded;
  const visible = Object.entries(items).filter(([name]) => !Object.hasOwn(asMap(variables), name));
  const filled = fill(text, Object.fromEntries(visible.map(([name, item]) => [name, item.replaceAll('${', '${!')])));
  return variables === undefined ? filled : [filled, variables];
}

/** `&{name}` gives only the letters and digits of the item. */
function fill(text: string, items: Items): string {
  return text.replace(/([$&])\{([^{}]*)\}/g, (whole, sign: string, name: string) => {
    const item = own(items, name);
    return (sign === '&' ? item?.replace(/[^A-Za-z0-9]/g, '') : item) ?? whole;
  });
}
