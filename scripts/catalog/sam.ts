// Reads sam.yaml, which explains its own notation.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { structsIn, tagsOf, unionOf } from '../../src/providers/aws/model/catalog/kinds.js';
import { GLOBALS } from '../../src/providers/aws/model/catalog/shards.js';
import type { Kind, Properties, PropertySpec, ResourceSpec } from '../../src/providers/aws/model/catalog/spec.js';
import { sorted } from './service-spec.js';

type Notation = string | Notation[] | { [key: string]: Notation };
type Struct = Record<string, Notation>;

interface SamType {
  readonly properties: Struct;
  readonly becomes?: string;
  readonly global?: false;
  readonly local?: string;
}

type Specs = ReadonlyMap<string, ResourceSpec>;

function words(text: Notation | undefined): string[] {
  return typeof text === 'string' ? text.split(/\s+/) : [];
}

/** Builds one spec, gathering the structures that it reaches. */
class SamSpec {
  private readonly structs = new Map<string, Properties>();
  private readonly names = new Map<Struct, string>();

  constructor(private readonly specs: Specs) {}

  build(type: string, notation: Struct, becomes?: string): ResourceSpec {
    const properties = this.fields(notation);
    const target = becomes === undefined ? undefined : this.source(becomes);
    const attributes = sorted(
      Object.entries(target?.attributes ?? {}).map(([name, kind]) => [name, this.borrow(kind, target as ResourceSpec)]),
    );
    const structs = sorted(this.structs);
    const tags = tagsOf('Tags', properties, structs);
    const { stateful, identifier, arn } = target ?? {};
    return { type, properties, structs, attributes, tags, stateful, identifier, arn };
  }

  private source(type: string): ResourceSpec {
    const spec = this.specs.get(type);
    if (spec === undefined) throw new Error(`sam.yaml names the unknown type ${type}`);
    return spec;
  }

  /** A kind of another type, whose structures come along under names that cannot clash. */
  private borrow(kind: Kind, from: ResourceSpec): Kind {
    if (typeof kind === 'string' || structsIn(kind).length === 0) return kind;
    if ('list' in kind) return { list: this.borrow(kind.list, from) };
    if ('map' in kind) return { map: this.borrow(kind.map, from) };
    if ('union' in kind) return { union: kind.union.map((one) => this.borrow(one, from)) };
    const name = `${from.type.split('::')[2]}${kind.struct}`;
    if (!this.structs.has(name)) {
      const fields = Object.entries(from.structs[kind.struct] ?? {});
      this.structs
        .set(name, {})
        .set(name, sorted(fields.map(([key, held]) => [key, { ...held, kind: this.borrow(held.kind, from) }])));
    }
    return { struct: name };
  }

  private kind(notation: Notation, wanted: string): Kind {
    if (typeof notation === 'string') return notation as Kind;
    if (Array.isArray(notation)) return { list: this.kind(notation[0] as Notation, wanted) };
    if (notation.map) return { map: this.kind(notation.map, wanted) };
    if (Array.isArray(notation.union)) return unionOf(notation.union.map((one) => this.kind(one, wanted)));
    let name = this.names.get(notation);
    if (name === undefined) {
      name = wanted;
      for (let count = 2; this.structs.has(name); count++) name = `${wanted}${count}`;
      this.names.set(notation, name);
      this.structs.set(name, {}).set(name, this.fields(notation));
    }
    return { struct: name };
  }

  private fields(notation: Struct): Properties {
    const fields = new Map<string, PropertySpec>();
    const add = (marked: string, { kind, replaces }: PropertySpec): void => {
      fields.set(marked.replace('!', ''), { kind, required: marked.endsWith('!') || undefined, replaces });
    };
    for (const [key, value] of Object.entries(notation)) {
      if (key.includes('::')) {
        const from = this.source(key);
        for (const [name = '', theirs = name.replace('!', '')] of words(value).map((word) => word.split('='))) {
          const held = from.properties[theirs];
          if (held === undefined) throw new Error(`sam.yaml names the unknown property ${key}.${theirs}`);
          add(name, { ...held, kind: this.borrow(held.kind, from) });
        }
      } else if (/^[A-Z]/.test(key)) add(key, { kind: this.kind(value, key.replace('!', '')) });
      else if (key !== 'each') {
        const shared = key === 'of' ? (notation.each as Notation) : key === 'strings' ? ['string'] : key;
        for (const name of words(value)) add(name, { kind: this.kind(shared, 'Arguments') });
      }
    }
    return sorted(fields);
  }
}

function globalsOf(types: Record<string, SamType>, specs: Specs): ResourceSpec {
  const shared = Object.entries(types).filter(([, type]) => type.global !== false);
  const spec = new SamSpec(specs).build(
    GLOBALS,
    Object.fromEntries(shared.map(([name, type]) => [name, type.properties])),
  );
  const structs = { ...spec.structs };
  for (const [name, type] of shared) {
    const [struct = ''] = structsIn(spec.properties[name]?.kind ?? 'json');
    const fields = Object.entries(structs[struct] ?? {}).filter(([key]) => !words(type.local).includes(key));
    structs[struct] = sorted(fields.map(([key, { kind }]) => [key, { kind }]));
  }
  return { ...spec, structs };
}

/** SAM's types, and its `Globals` section as a made-up type. */
export function readSam(specs: Specs): { types: ResourceSpec[]; globals: ResourceSpec } {
  const text = readFileSync(new URL('sam.yaml', import.meta.url), 'utf8');
  const types: Record<string, SamType> = parse(text, { merge: true, maxAliasCount: -1 }).types;
  return {
    types: Object.entries(types).map(([name, type]) =>
      new SamSpec(specs).build(`AWS::Serverless::${name}`, type.properties, type.becomes),
    ),
    globals: globalsOf(types, specs),
  };
}
