import { asTyped } from '../support/numerals.js';
import { asList, isMap, own, type Path, put } from '../support/values.js';

/** Says what is wrong at a path below the value. No message shows a value, since it may be a secret. */
export type Refuse = (path: Path, message: string, hint?: string) => void;

export interface Pair {
  readonly name: string;
  readonly value: unknown;
  readonly path: Path;
}

/** The forms in which the AWS CLI lists parameters and tags. */
const LISTED = [
  ['ParameterKey', 'ParameterValue'],
  ['Key', 'Value'],
] as const;

/** Reads a map, or a list of `Name:value` texts, maps and `{ ParameterKey, ParameterValue }` items. */
export function pairsIn(content: unknown, refuse: Refuse): Pair[] {
  const entriesOf = (map: Record<string, unknown>, at: Path): Pair[] =>
    Object.entries(map).map(([name, value]) => ({ name, value, path: [...at, name] }));
  if (isMap(content)) return entriesOf(content, []);
  return asList(content).flatMap((item, index): Pair[] => {
    const path = [String(index)];
    const text = typeof item === 'string' ? /^\s*([^:=]+?)\s*[:=](.*)$/s.exec(item) : null;
    if (text) return [{ name: text[1] as string, value: text[2], path }];
    if (!isMap(item)) {
      refuse(path, 'this is not a name with a value', 'write a map of names to values, or a list of Name:value');
      return [];
    }
    const [nameKey, valueKey] = LISTED.find(([key]) => Object.hasOwn(item, key) && Object.keys(item).length > 1) ?? [];
    if (!nameKey || !valueKey) return entriesOf(item, path);
    const [name, value] = [item[nameKey], item[valueKey]];
    if (String(item.UsePreviousValue) === 'true' && value === undefined) return [];
    if (typeof name === 'string' && value !== undefined) return [{ name, value, path }];
    refuse(path, `this item needs a ${nameKey} and a ${valueKey}`);
    return [];
  });
}

/** The same as a map, in which the last of one name wins. */
export function pairMap(content: unknown, refuse: Refuse): Record<string, unknown> {
  const map: Record<string, unknown> = {};
  for (const { name, value } of pairsIn(content, refuse)) put(map, name, value);
  return map;
}

export function tagMap(content: unknown, refuse: Refuse): Record<string, string> {
  const tags: Record<string, string> = {};
  for (const { name, value, path } of pairsIn(content, refuse)) {
    if (typeof asTyped(value) === 'object' && value !== null) refuse(path, `the tag '${name}' must be text`);
    else put(tags, name, String(value ?? ''));
  }
  return tags;
}

/** One output may fill several parameters. */
export function mappingMap(content: unknown, refuse: Refuse): Record<string, string[]> {
  const mappings: Record<string, string[]> = {};
  for (const { name, value, path } of pairsIn(content, refuse)) {
    const targets = asList(value);
    if (targets.every((target) => typeof target === 'string')) {
      put(mappings, name, [...(own(mappings, name) ?? []), ...targets.map((target) => target.trim())]);
    } else refuse(path, `the mapping of '${name}' must name a parameter`, 'write Output: Parameter');
  }
  return mappings;
}

/** Refuses a `__proto__` key at any depth, which layering would drop without a word. */
export function refusePrototypeKeys(value: unknown, refuse: Refuse, path: Path = [], above: unknown[] = []): void {
  if (!isMap(value) && !Array.isArray(value)) return;
  if (above.includes(value)) {
    refuse(path, 'this value contains itself');
    return;
  }
  for (const [key, item] of Object.entries(value)) {
    if (key === '__proto__') refuse([...path, key], "'__proto__' cannot be a key here", 'rename or remove it');
    else refusePrototypeKeys(item, refuse, [...path, key], [...above, value]);
  }
}
