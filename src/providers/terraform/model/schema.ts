import { foldKey } from '../../../dsl/dialect/shape.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { ProviderOptions } from '../../contract/provider.js';
import { foldTypeName, type NamedType, suffixTable } from '../../shared/type-names.js';

/** An argument, attribute or nested block of a provider's schema. */
export interface Field {
  /** `string`, `number`, `bool`, `dynamic`, `list`, `set`, `map` or `object`. */
  readonly kind: string;
  readonly item?: Field;
  readonly fields?: Readonly<Record<string, Field>>;
  readonly isBlock?: boolean;
  /** An object type, unlike a block, needs all its keys, even if they are null. */
  readonly needsAllKeys?: boolean;
  readonly required?: boolean;
  readonly readOnly?: boolean;
  readonly sensitive?: boolean;
  readonly deprecated?: boolean;
  readonly maxItems?: number;
}

const SECTIONS = { resource_schemas: '', data_source_schemas: 'data.', ephemeral_resource_schemas: 'ephemeral.' };

/** What the user's output of `terraform providers schema -json` describes. Of two schemas for a type, the later wins. */
export class Catalog {
  /** The address of each provider, by its local name. */
  readonly sources = new Map<string, string>();
  /** By type. A provider's own configuration is under `provider.NAME`. */
  private readonly blocks = new Map<string, JsonMap>();
  private readonly read = new Map<string, Field>();
  private suffixes: Map<string, readonly string[]> | undefined;

  constructor(schemas: ProviderOptions['schemas']) {
    for (const [source, provider] of schemas.flatMap(({ schema }) => Object.entries(asMap(schema.provider_schemas)))) {
      const name = source.split('/').at(-1) as string;
      this.sources.set(name, source);
      this.blocks.set(`provider.${name}`, asMap(asMap(asMap(provider).provider).block));
      for (const [section, prefix] of Object.entries(SECTIONS)) {
        const types = Object.entries(asMap(asMap(provider)[section]));
        for (const [type, schema] of types) this.blocks.set(prefix + type, asMap(asMap(schema).block));
      }
    }
  }

  get types(): string[] {
    return [...this.blocks.keys()].filter((type) => !type.startsWith('provider.'));
  }

  schemaOf(type: string | undefined = ''): Field | undefined {
    const block = this.blocks.get(type);
    if (block && !this.read.has(type)) this.read.set(type, { ...readBlock(block), isBlock: true });
    return this.read.get(type);
  }

  /** A resource type goes by any suffix of its name, and a data source only by the whole: `data_google_project`. */
  typesNamed(name: string): readonly string[] {
    const named = (type: string): NamedType => [type, type.includes('.') ? [type] : type.split('_')];
    this.suffixes ??= suffixTable([this.types.map(named)]);
    return this.suffixes.get(foldTypeName(name)) ?? [];
  }
}

export function dynamicName(type: string): string {
  return type.replace('.', '_');
}

/** The schema's spelling of a key, ignoring case and `_`. */
export function spelled(typed: string, { fields = {} }: Field): string | undefined {
  return own(fields, typed) ? typed : Object.keys(fields).find((key) => foldKey(key) === foldKey(typed));
}

export function holdsSensitive({ sensitive, item, fields = {} }: Field): boolean {
  return sensitive || [...asList(item), ...Object.values(fields)].some(holdsSensitive);
}

function readBlock({ attributes, block_types: blocks }: JsonMap): Field {
  const attribute = ({ type, nested_type: nested, required, optional, computed, ...flags }: JsonMap): Field => ({
    ...(isMap(nested) ? collected(nested, readBlock(nested)) : readType(type)),
    required: required === true,
    readOnly: computed === true && !optional && !required,
    sensitive: flags.sensitive === true,
    deprecated: flags.deprecated === true,
  });
  const block = (schema: JsonMap): Field => ({
    ...collected(schema, { ...readBlock(asMap(schema.block)), isBlock: true }),
    isBlock: true,
    required: Number(schema.min_items) > 0,
    maxItems: Number(schema.max_items) || undefined,
    deprecated: asMap(schema.block).deprecated === true,
  });
  const fields = mapValues(asMap(attributes), (schema) => attribute(asMap(schema)));
  return { kind: 'object', fields: { ...fields, ...mapValues(asMap(blocks), (schema) => block(asMap(schema))) } };
}

function collected({ nesting_mode: mode }: JsonMap, item: Field): Field {
  return mode === 'list' || mode === 'set' || mode === 'map' ? { kind: mode, item } : item;
}

function readType(type: Json | undefined): Field {
  const [kind = 'dynamic', of] = asList(type);
  if (kind === 'object') return { kind, fields: mapValues(asMap(of), readType), needsAllKeys: true };
  return kind === 'tuple' ? { kind: 'dynamic' } : { kind: String(kind), item: of ? readType(of) : undefined };
}
