// The properties of the built-in types. They are stored in catalog/azure, one file for each namespace.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../../../files/package-root.js';
import { lowerName } from '../../../../support/names.js';
import { mapValues } from '../../../../support/values.js';
import { catalog } from './index.js';

export interface StoredType {
  /** The package that it was read from, and the API version that the package calls. */
  readonly source?: string;
  readonly apiVersion?: string;
  /** Whether the SDK is up to date for the pinned API version. If not, an unknown key or choice may well be real. */
  readonly complete: boolean;
  /** The structure of the whole resource. A web app's `config` has one for each name instead. */
  readonly body?: string;
  readonly bodyByName?: Readonly<Record<string, string>>;
  /** The only names that it may have, if it may have only some. */
  readonly names?: readonly string[];
  readonly namePattern?: string;
  readonly minNameLength?: number;
  readonly maxNameLength?: number;
  /** Whether it is attached to another resource with `scope`. */
  readonly extension?: boolean;
}

/**
 * A structure maps each key to a kind: `string`, `number`, `boolean`, `json`, the choices `=A|B`, a list `[]kind`, a
 * map `{}kind`, the name of a structure, or `~Name` for any value whose objects have that structure. `!` in front marks
 * a required key, and `^` a read-only one. The key `*` stands for all other keys.
 */
interface Shard {
  readonly types: Readonly<Record<string, StoredType>>;
  readonly structs: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

export type Kind =
  | { readonly is: 'string'; readonly choices?: readonly string[] }
  | { readonly is: 'number' | 'boolean' | 'json' }
  | { readonly is: 'list' | 'map'; readonly of: Kind }
  | { readonly is: 'struct' | 'mixed'; readonly struct: Struct };

export interface Property {
  readonly key: string;
  readonly kind: Kind;
  readonly required: boolean;
  readonly readOnly: boolean;
}

export interface TypeSpec extends Omit<StoredType, 'body' | 'bodyByName'> {
  readonly body: Struct | undefined;
  readonly bodyByName: Readonly<Record<string, Struct>>;
}

/** A key without its case and punctuation, so that `odata_type` finds `odata.type`. */
export function fold(key: string): string {
  return key.replace(/[-_.@]/g, '').toLowerCase();
}

/** An object with known keys. Structures may contain themselves, so each is decoded when it is first used. */
export class Struct {
  private decoded: ReadonlyMap<string, Property> | undefined;
  private folded: ReadonlyMap<string, Property> | undefined;

  constructor(
    readonly name: string,
    private readonly namespace: Namespace,
  ) {}

  get properties(): ReadonlyMap<string, Property> {
    this.decoded ??= new Map(
      Object.entries(this.namespace.shard.structs[this.name] ?? {})
        .filter(([key]) => key !== '*')
        .map(([key, text]) => {
          const kind = this.namespace.kind(text.replace(/^[!^]/, ''));
          return [key, { key, kind, required: text.startsWith('!'), readOnly: text.startsWith('^') }];
        }),
    );
    return this.decoded;
  }

  /** The kind of the values under keys of the user's own, if it takes any. */
  get others(): Kind | undefined {
    const text = this.namespace.shard.structs[this.name]?.['*'];
    return text === undefined ? undefined : this.namespace.kind(text);
  }

  /** The property that a key means. Some structures have both `username` and `userName`, so the closest spelling wins. */
  find(typed: string): Property | undefined {
    const { properties } = this;
    this.folded ??= new Map([...properties].map(([key, property]) => [fold(key), property]));
    return properties.get(typed) ?? properties.get(lowerName(typed)) ?? this.folded.get(fold(typed));
  }

  /** The structure under a key, such as `properties`. */
  child(key: string): Struct | undefined {
    const kind = this.properties.get(key)?.kind;
    return kind && 'struct' in kind ? kind.struct : undefined;
  }
}

class Namespace {
  private readonly structs = new Map<string, Struct>();

  constructor(readonly shard: Shard) {}

  struct(name: string): Struct {
    const struct = this.structs.get(name) ?? new Struct(name, this);
    this.structs.set(name, struct);
    return struct;
  }

  kind(text: string): Kind {
    if (text === 'string' || text === 'number' || text === 'boolean' || text === 'json') return { is: text };
    if (text.startsWith('=')) return { is: 'string', choices: text.slice(1).split('|') };
    if (text.startsWith('[]')) return { is: 'list', of: this.kind(text.slice(2)) };
    if (text.startsWith('{}')) return { is: 'map', of: this.kind(text.slice(2)) };
    if (text.startsWith('~')) return { is: 'mixed', struct: this.struct(text.slice(1)) };
    return { is: 'struct', struct: this.struct(text) };
  }
}

const namespaces = new Map<string, Namespace>();
const specs = new Map<string, TypeSpec | undefined>();

/** The properties of a built-in type, whatever the case of its name. Undefined for any other type. */
export function specOf(type: string): TypeSpec | undefined {
  if (!specs.has(type)) specs.set(type, readSpec(type));
  return specs.get(type);
}

function readSpec(type: string): TypeSpec | undefined {
  const pinned = catalog().find(type);
  if (!pinned) return undefined;
  const [name = ''] = pinned.type.split('/');
  const namespace =
    namespaces.get(name) ??
    new Namespace(JSON.parse(readFileSync(packagePath('catalog', 'azure', `${name}.json`), 'utf8')));
  namespaces.set(name, namespace);
  const stored = namespace.shard.types[pinned.type];
  return (
    stored && {
      ...stored,
      body: stored.body === undefined ? undefined : namespace.struct(stored.body),
      bodyByName: mapValues(stored.bodyByName ?? {}, (body) => namespace.struct(body)),
    }
  );
}

/** The structure of a resource with this name, of which the last part counts. */
export function bodyOf(spec: TypeSpec | undefined, name: string | undefined): Struct | undefined {
  const last = name?.split('/').at(-1)?.toLowerCase();
  return spec?.body ?? Object.entries(spec?.bodyByName ?? {}).find(([key]) => key.toLowerCase() === last)?.[1];
}

/** The keys of a flat config: those beside `properties`, and then those inside. */
export function configKeysOf(body: Struct | undefined): Property[] {
  const outer = [...(body?.properties.values() ?? [])].filter(({ key }) => !/^(id|name|type|properties)$/.test(key));
  const inner = [...(body?.child('properties')?.properties.values() ?? [])];
  // Where both have a key, the one that can be written counts, and else the outer one.
  const ranked = [...outer, ...inner].sort((a, b) => Number(a.readOnly) - Number(b.readOnly));
  return ranked.filter((property) => ranked.find(({ key }) => key === property.key) === property);
}

/** What `t.attr` reads from a deployed resource. */
export function attributesOf(body: Struct | undefined): Property[] {
  const text = (key: string): Property => ({ key, kind: { is: 'string' }, required: false, readOnly: true });
  return [text('id'), text('name'), ...configKeysOf(body).filter(({ key }) => key !== 'id' && key !== 'name')];
}
