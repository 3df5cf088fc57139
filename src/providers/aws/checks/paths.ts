import { escapeRegExp } from '../../../support/escapes.js';
import { asList, asMap, isMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';
import { FOR_EACH } from '../model/keys.js';

/** Where a name is declared. A loop, or SAM, may have made it from a declaration of another name. */
export function declarationOf(section: string, name: string, template: JsonMap): Path {
  const entries = asMap(template[section]);
  if (Object.hasOwn(entries, name)) return [section, name];
  const looped = declarations(entries, [section]).find(
    ([path]) => path.length > 2 && patternOf(path.at(-1) as string).test(name),
  );
  const [maker] = Object.keys(entries)
    .filter((key) => name.startsWith(key))
    .sort((a, b) => b.length - a.length);
  return looped?.[0] ?? (maker === undefined ? [section] : [section, maker]);
}

/** The entries of a section, those within loops included. */
export function declarations(section: JsonMap, path: Path): [Path, JsonMap][] {
  const found: [Path, JsonMap][] = [];
  for (const key of Object.keys(section)) {
    const value = section[key];
    if (key.startsWith(FOR_EACH)) found.push(...declarations(asMap(asList<Json>(value)[2]), [...path, key, '2']));
    else if (isMap(value) && !key.startsWith('Fn::')) found.push([[...path, key], value]);
  }
  return found;
}

/** The path as it was written: a loop that was assigned to a name has been moved to a key of its own. */
export function logicalPath(path: Path, stack: Stack): Path {
  const [section = '', key = '', ...rest] = path;
  const entries = asMap(own(stack.body, section));
  if (!key.startsWith(FOR_EACH) || Object.hasOwn(entries, key)) return path;
  const holder = Object.keys(entries).find((name) => Object.hasOwn(asMap(entries[name]), key));
  return holder === undefined ? [section, key.slice(FOR_EACH.length), ...rest] : [section, holder, key, ...rest];
}

const ITEM_OR_BRANCH = /^(\d+|Fn::If)$/;

/** The name of the property that holds the value at a path, past the items of lists and the branches of `Fn::If`. */
export function propertyAt(path: Path): string {
  return path.findLast((key) => !ITEM_OR_BRANCH.test(key)) ?? '';
}

function patternOf(key: string): RegExp {
  const fixed = key.split(/[$&]\{[^}]*\}/).map(escapeRegExp);
  return new RegExp(`^${fixed.join('.*')}$`);
}
