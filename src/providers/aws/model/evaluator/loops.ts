import { orderedEntries } from '../../../../support/key-order.js';
import { asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import { FOR_EACH } from '../keys.js';
import { childOf, withoutChild } from '../templates.js';
import { outsideMarks } from './marked-text.js';
import { show, TemplateError } from './values.js';

/** The current item of each enclosing loop, by its identifier. */
type Items = Readonly<Record<string, string>>;

export interface LoopReader {
  /** The items of a collection, as text. */
  itemsOf(collection: Json): string[];
  report?(error: TemplateError): void;
  /** Is told which loop of the section makes each of its entries. */
  onEntry?(name: string, loop: string): void;
}

/** A section with each `Fn::ForEach` in it unrolled, at any depth. */
export function unroll(section: JsonMap, reader: LoopReader): JsonMap {
  function expand(value: Json, items: Items): Json {
    if (Array.isArray(value)) return value.map((item) => expand(item, items));
    if (!isMap(value)) return value;
    const child = childOf(value);
    if (child) {
      // An embedded child has loops and parameters of its own.
      const expanded = asMap(expand(withoutChild(value), items));
      return { ...expanded, Properties: { ...asMap(expanded.Properties), Stack: child } };
    }
    const result: JsonMap = {};
    for (const [key, item] of orderedEntries(value)) {
      const inner = (): Json => (key === 'Fn::Sub' ? fillSub(expand(item, items), items) : expand(item, items));
      const entries = key.startsWith(FOR_EACH) ? repeat(key, item, items) : [[fill(key, items), inner()] as const];
      for (const [name, entry] of entries) {
        if (Object.hasOwn(result, name))
          reader.report?.(new TemplateError(`Fn::ForEach makes the key '${name}' a second time`));
        if (value === section) reader.onEntry?.(name, key);
        put(result, name, entry);
      }
    }
    const isRef = typeof result.Ref === 'string' && Object.keys(result).length === 1;
    return (isRef ? own(items, String(result.Ref)) : undefined) ?? result;
  }

  function repeat(name: string, loop: Json, outer: Items): [string, Json][] {
    const [identifier = null, collection = null, fragment] = Array.isArray(loop) && loop.length === 3 ? loop : [];
    if (!isMap(fragment)) {
      reader.report?.(new TemplateError(`${name} takes an identifier, a list and a map, not ${show(loop)}`));
      return [];
    }
    const [variable = ''] = reader.itemsOf([expand(identifier, outer)]);
    return reader
      .itemsOf(expand(collection, outer))
      .flatMap((item) => orderedEntries(asMap(expand(fragment, { ...outer, [variable]: item }))));
  }

  return JSON.stringify(section).includes(FOR_EACH) ? asMap(expand(section, {})) : section;
}

function fillSub(argument: Json, items: Items): Json {
  const [text, variables] = Array.isArray(argument) ? argument : [argument];
  if (typeof text !== 'string') return argument;
  const escaped = Object.entries(items)
    .filter(([name]) => !Object.hasOwn(asMap(variables), name))
    .map(([name, item]) => [name, outsideMarks(item, (part) => part.replaceAll('${', '${!'))]);
  const filled = fill(text, Object.fromEntries(escaped));
  return variables === undefined ? filled : [filled, variables];
}

/** `&{name}` gives only the letters and digits of the item. */
function fill(text: string, items: Items): string {
  return text.replace(/([$&])\{([^{}]*)\}/g, (whole, sign: string, name: string) => {
    const item = own(items, name);
    if (item === undefined) return whole;
    return sign === '&' ? outsideMarks(item, (part) => part.replace(/[^A-Za-z0-9]/g, '')) : item;
  });
}
