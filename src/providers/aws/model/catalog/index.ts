import { memoized } from '../../../../support/memo.js';
import type { ProviderOptions } from '../../../contract/provider.js';
import { GLOBALS, readEntry, readKeys, shardOf, shardOfName, TYPES } from './shards.js';
import { foldName, matchNames, shortNameOf } from './short-names.js';
import type { Catalog, ResourceSpec } from './spec.js';
import { readSchemas } from './third-party.js';

function builtInSpec(type: string): ResourceSpec | undefined {
  const shard = shardOf(type);
  return shard === undefined ? undefined : readEntry(shard, type);
}

/** A schema for a type that is built in adds to it, as it does for the validator. */
function overlay(base: ResourceSpec | undefined, extra: ResourceSpec | undefined): ResourceSpec | undefined {
  if (base === undefined || extra === undefined) return base ?? extra;
  const structs = { ...base.structs };
  for (const [name, properties] of Object.entries(extra.structs)) structs[name] = { ...structs[name], ...properties };
  const properties = { ...base.properties, ...extra.properties };
  return { ...base, ...extra, properties, structs, attributes: { ...base.attributes, ...extra.attributes } };
}

/** The built-in resource types, read as they are asked for, and those that the schemas describe. */
export function createCatalog(schemas: ProviderOptions['schemas']): Catalog {
  const extra = readSchemas(schemas);
  const extraNames = matchNames(extra.keys());
  const spec = memoized((type: string) => overlay(builtInSpec(type), extra.get(type)));
  const candidates = memoized((name: string): readonly string[] => {
    const folded = foldName(name);
    const builtIn = readEntry<string[]>(shardOfName(folded), folded) ?? [];
    return builtIn.length === 1 ? builtIn : [...new Set([...builtIn, ...(extraNames.get(folded) ?? [])])].sort();
  });
  let types: readonly string[] | undefined;

  return {
    spec: (type) => (type === GLOBALS ? undefined : spec(type)),
    globals: () => spec(GLOBALS) as ResourceSpec,
    candidates,
    types: () => (types ??= [...new Set([...readKeys(TYPES), ...extra.keys()])].sort()),
    shortName: (type) => shortNameOf(type, candidates),
  };
}
