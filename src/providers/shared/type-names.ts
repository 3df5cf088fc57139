import type { BuiltIn } from '../../dsl/dialect/dialect.js';
import { SparkleError } from '../../support/errors.js';

/** A resource type, and the parts of its name, such as `['storage', 'v1', 'bucket']`. */
export type NamedType = readonly [type: string, parts: readonly string[]];

/** A built-in dynamic's name, or a type, as letters and digits alone. */
export function foldTypeName(name: string): string {
  return name.replace(/[-_\s./:]/g, '').toLowerCase();
}

/** Parts of a type's name as users write them: `compute_v1_url_map`. */
export function snakeTypeName(parts: readonly string[]): string {
  return parts
    .join('_')
    .replace(/([a-z0-9])([A-Z])/g, '$1_$2')
    .toLowerCase();
}

/** `Dialect.nameSuffix` for a provider whose logical names stay as typed: `web` and `nova_server` give `web_nova_server`. */
export function underscoreSuffix(typed: string): string {
  return `_${typed.replace(/[^\w-]+/g, '_')}`;
}

/**
 * The types that each folded suffix may mean. A name that spells more parts of one type than of another means the
 * former. The table comes as batches in the order of their release, and a later batch never takes a name from an
 * earlier one, nor makes it ambiguous: a short name that resolves once resolves the same for good.
 */
export function suffixTable(batches: Iterable<Iterable<NamedType>>): Map<string, readonly string[]> {
  const table = new Map<string, readonly string[]>();
  for (const batch of batches) {
    const best = new Map<string, { count: number; types: string[] }>();
    for (const [type, parts] of batch) {
      for (let count = 1; count <= parts.length; count++) {
        const name = foldTypeName(parts.slice(-count).join(''));
        const held = best.get(name);
        if (!held || held.count < count) best.set(name, { count, types: [type] });
        else if (held.count === count) held.types.push(type);
      }
    }
    for (const [name, { types }] of best) {
      const earlier = table.get(name) ?? [];
      if (earlier.length !== 1) table.set(name, [...earlier, ...types]);
    }
  }
  return table;
}

/** The built-in dynamic that a name means, given its candidate types. More than one is an error that lists them. */
export function builtInAmong(
  name: string,
  types: readonly string[],
  nameOf: (type: string) => string,
): BuiltIn | undefined {
  const [type, rival] = types;
  if (rival === undefined) return type === undefined ? undefined : { type };
  throw new SparkleError({
    message: `the dynamic '${name}' is ambiguous`,
    hint: [
      'write one of:',
      ...types.map((type) => `  '${nameOf(type)}' for ${type}`),
      `to keep the logical name, add resourceNameSuffix: '${name}' to the config`,
    ].join('\n'),
  });
}
