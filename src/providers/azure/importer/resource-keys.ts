import type { JsonMap } from '../../../support/values.js';
import { isExpression } from '../model/expression/index.js';
import { field } from '../model/keys.js';

/**
 * A logical name for each resource in a template's list: its own name if that is plain text, else the last part of its
 * type, and a number from 2 on where one repeats. Other layers use these names, so the rule must never change.
 * Undefined if the resources are not a list, or have to stay one.
 */
export function resourceKeys(template: JsonMap): string[] | undefined {
  const { resources } = template;
  if (!Array.isArray(resources) || field(template, 'languageVersion') !== undefined) return undefined;
  // JavaScript would put a key of digits first, out of the list's order.
  const isUsable = (text: unknown): text is string =>
    typeof text === 'string' && /\D/.test(text) && !isExpression(text);
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  return resources.map((resource) => {
    const type = field(resource, 'type');
    const ending = isUsable(type) ? type.split('/').findLast(Boolean) : undefined;
    const stem = [field(resource, 'name'), ending].find(isUsable) ?? 'resource';
    let key = stem;
    while (taken.has(key)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      key = stem + counts.get(stem);
    }
    taken.add(key);
    return key;
  });
}
