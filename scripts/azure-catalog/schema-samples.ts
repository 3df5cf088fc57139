// Makes sample resources from Microsoft's JSON schemas, with every property that a type has.
import type { Loose } from '../../src/dsl/types/values.js';
import { isMap, type Json, type JsonMap } from '../../src/support/values.js';

/** Marks a key of a map. Such a key is data, and must come out as it is typed. */
const DATA_KEY = 'my_data_key';

/** A definition that many places share is expanded this often for one type, which keeps the samples finite. */
const MAX_EXPANSIONS = 6;

/** The schemas cut a cycle of definitions by calling these keys any object, which in truth they are not. */
const CUT_CYCLES = ['linkedPublicIPAddress', 'servicePublicIPAddress', 'virtualNetworkTaps'];

/** Between them, the samples have every key of every alternative that the schema allows. */
export function samplesOf(resource: Loose, file: Loose): JsonMap[] {
  const expansions = new Map<string, number>();

  function samples(schema: Loose, ancestors: readonly string[]): Json[] {
    const { $ref } = schema;
    if (typeof $ref === 'string') {
      if ($ref.endsWith('/expression')) return [];
      if (!$ref.startsWith('#')) return ['some text'];
      expansions.set($ref, (expansions.get($ref) ?? 0) + 1);
      if (ancestors.includes($ref) || (expansions.get($ref) ?? 0) > MAX_EXPANSIONS) return [];
      return samples(
        $ref
          .split('/')
          .slice(1)
          .reduce((held, key) => held[key], file),
        [...ancestors, $ref],
      );
    }
    const { oneOf, anyOf, allOf, ...own } = schema;
    const parts: Json[] = [...(oneOf ?? anyOf ?? []), ...(allOf ?? [])].flatMap((each) => samples(each, ancestors));
    if (oneOf ?? anyOf ?? allOf) return own.properties ? [...parts, ...samples(own, ancestors)] : parts;
    if (own.type === 'array') return [samples(own.items ?? {}, ancestors)];
    if (own.enum) return own.enum;
    if (own.type === 'string') return [/^\^\.\*\/(\w+)\$$/.exec(own.pattern ?? '')?.[1] ?? 'some text'];
    if (own.type === 'boolean') return [true];
    if (own.type === 'integer' || own.type === 'number') return [1];

    const members = Object.entries<Loose>(own.properties ?? {}).filter(([key]) => !CUT_CYCLES.includes(key));
    // A schema that says nothing is that of a subtype's discriminator or of binary data, as often as of any value.
    if (own.type === undefined && !own.properties) return ['some text'];
    if (own.additionalProperties || !own.properties)
      members.push([DATA_KEY, isMap(own.additionalProperties) ? own.additionalProperties : { type: 'string' }]);
    const columns = members.map(([key, member]) => [key, samples(member, ancestors)] as const);
    // A column with one value repeats it, so that a sample keeps the name or the kind that selects its alternative.
    return Array.from({ length: Math.max(1, ...columns.map(([, values]) => values.length)) }, (_, row) =>
      Object.fromEntries(
        columns.flatMap(([key, values]) => {
          const value = values[row] ?? (typeof values[0] === 'string' ? values[0] : undefined);
          return value === undefined ? [] : [[key, value]];
        }),
      ),
    );
  }

  const { resources, type, apiVersion, ...properties } = resource.properties ?? {};
  return samples({ ...resource, properties }, []).filter((sample) => isMap(sample));
}
