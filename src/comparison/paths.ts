import { dig, type Json, type Path } from '../support/values.js';
import { isInProperties } from '../values/edits.js';

/** A path as `diff` and `plan` show it: `Properties.Tags[0].Value`. */
export function formatPath(path: Path): string {
  return path
    .map((key) => (/^\d+$/.test(key) ? `[${key}]` : `.${key}`))
    .join('')
    .replace(/^\./, '');
}

/** The keys of a path that is written with dots or brackets. A key that has dots itself is found in `within`. */
export function parsePath(text: string, within: readonly (Json | undefined)[] = []): string[] {
  const parts = text.replace(/\[(\d+)\]/g, '.$1').split('.');
  const keys: string[] = [];
  while (parts.length > 0) {
    const exists = (length: number): boolean =>
      within.some((value) => dig(value, [...keys, parts.slice(0, length).join('.')]) !== undefined);
    const length = parts.map((_, at) => at + 1).findLast(exists) ?? 1;
    keys.push(parts.splice(0, length).join('.'));
  }
  return keys;
}

/** The property or attribute of a resource that a path is in, as `Change.properties` names it. */
export function propertyOf(path: Path): string {
  return (isInProperties(path) ? path[1] : undefined) ?? path[0] ?? '';
}
