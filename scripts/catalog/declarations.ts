// Writes the declarations of every resource type.
//
// Each structure has an interface of its camelCase fields, from which `Spelled` derives the other spellings, and a
// node. A node spells out accessors for the fields that hold structures or lists, since these are written as plain
// data but read as nodes, and a mapped type cannot say that.
import { createHash } from 'node:crypto';
import { alternativesOf, NEVER_BOOLEAN, structsIn } from '../../src/providers/aws/model/catalog/kinds.js';
import { POLICY, withPolicyStructs } from '../../src/providers/aws/model/catalog/policy.js';
import { displayName, foldName, shortNameOf } from '../../src/providers/aws/model/catalog/short-names.js';
import type { Kind, Properties, PropertySpec, ResourceSpec } from '../../src/providers/aws/model/catalog/spec.js';
import { camelName, spellingsOf } from '../../src/providers/aws/model/catalog/spellings.js';

const HEADER = `// Generated from @aws-cdk/aws-service-spec (Apache-2.0) by scripts/catalog/generate.ts. Do not edit.
import type { Callable, ListNode, MapNode } from '../../../../../dsl/types/nodes.js';
import type { Loose } from '../../../../../dsl/types/values.js';
import type { BooleanValue, ComputedStruct, ListValue, MapValue, NumberValue, Snake, TextValue } from '../values.js';

type Others<Key> = Key extends keyof Irregular ? Irregular[Key] : Key extends string ? Capitalize<Key> | Snake<Key> : never;
export type Spelled<Fields> = Fields & { [Key in keyof Fields as Others<Key>]: Fields[Key] };
type Root<Fields> = Spelled<Fields> & { 'Fn::Transform'?: unknown };
type Struct<Fields> = Spelled<Fields> | ComputedStruct;
type Leaves<Fields, Branches extends keyof Fields = never> = Spelled<Omit<Fields, Branches>> & Callable<Spelled<Fields>>;
`;

/** Short enough that a pack may well use them, yet the documented names of these types. */
const FIXED_WORDS = ['instance', 'bucket', 'queue', 'topic', 'function'];

/** Types whose properties and attributes are the user's own. */
const OPEN_TYPES = ['AWS::CloudFormation::CustomResource'];

const quote = (text: string): string => JSON.stringify(text);
const keyText = (key: string): string => (/^[A-Za-z_]\w*$/.test(key) ? key : quote(key));

function regularSpellings(camel: string): string[] {
  return [
    camel,
    camel.charAt(0).toUpperCase() + camel.slice(1),
    camel.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
  ];
}

function notesOn({ required, replaces }: PropertySpec): string {
  const notes = [
    required && 'Required.',
    replaces && `A change ${replaces === 'yes' ? 'replaces' : 'may replace'} the resource.`,
  ];
  return notes.some(Boolean) ? `/** ${notes.filter(Boolean).join(' ')} */ ` : '';
}

/** The attributes that `t.attr` takes, with the fields of those that are structures. */
function attributeNames(spec: ResourceSpec): string {
  const names = new Set<string>();
  function add(path: string, kind: Kind, depth: number): void {
    const open = kind === 'json' || (typeof kind === 'object' && 'map' in kind) || path === 'Outputs';
    for (const spelling of spellingsOf(path))
      names.add(quote(spelling)).add(open ? `\`${spelling}.\${string}\`` : quote(spelling));
    if (typeof kind === 'string' || !('struct' in kind) || depth === 3) return;
    for (const [key, held] of Object.entries(spec.structs[kind.struct] ?? {}))
      add(`${path}.${key}`, held.kind, depth + 1);
  }
  for (const [name, kind] of Object.entries(spec.attributes)) add(name, kind, 0);
  return [...names].join(' | ') || 'never';
}

class Declarations {
  readonly lines: string[] = [];
  /** Every spelling of each camelCase key, over all types. */
  readonly spellings = new Map<string, Set<string>>();
  /** The declared name of each distinct structure. Many types share some, such as `Tag`. */
  private readonly declared = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly digests = new WeakMap<Properties, { digest: string; reaches: string[] }>();
  private readonly namesBySpec = new WeakMap<ResourceSpec, Map<string, string>>();

  declare(wanted: string, fields: Properties, spec: ResourceSpec, identity?: string): string {
    const stem = wanted.replace(/\W|^\d+/g, '');
    let name = stem;
    for (let count = 2; this.taken.has(name) || ['List', 'Map'].includes(name); count++) name = `${stem}${count}`;
    this.taken.add(name);
    if (identity !== undefined) this.declared.set(identity, name);

    const members: string[] = [];
    const accessors: string[] = [];
    const branches: string[] = [];
    for (const [key, held] of Object.entries(fields)) {
      const camel = camelName(key);
      const spellings = spellingsOf(key);
      this.spellings.set(camel, new Set([...(this.spellings.get(camel) ?? []), ...spellings]));
      const written = this.written(held.kind, key, spec);
      const read = this.read(held.kind, key, spec);
      members.push(`${notesOn(held)}${keyText(camel)}?: ${written};`);
      if (read === written) continue;
      branches.push(quote(camel));
      for (const one of spellings.map(keyText)) accessors.push(`get ${one}():${read};set ${one}(v:${written})`);
    }
    const leaves = `Leaves<${name}Fields${branches.length > 0 ? `, ${branches.join(' | ')}` : ''}>`;
    this.lines.push(`export interface ${name}Fields {`, ...members, '}');
    this.lines.push(`export interface ${name}Node extends ${leaves} {`, ...accessors, '}');
    return name;
  }

  private struct(struct: string, spec: ResourceSpec): string {
    const names = this.namesBySpec.get(spec) ?? new Map<string, string>();
    this.namesBySpec.set(spec, names);
    const known = names.get(struct);
    if (known !== undefined) return known;
    const identity = this.identityOf(struct, spec);
    const name = this.declared.get(identity) ?? this.declare(struct, spec.structs[struct] ?? {}, spec, identity);
    names.set(struct, name);
    return name;
  }

  /** Equal for two structures whose names and fields agree, and so do those of all that they reach. */
  private identityOf(struct: string, spec: ResourceSpec): string {
    const reached = new Set([struct]);
    const hash = createHash('sha256');
    for (const name of reached) {
      const fields = spec.structs[name] ?? {};
      const summary = this.digests.get(fields) ?? {
        digest: createHash('sha256').update(JSON.stringify(fields)).digest('base64'),
        reaches: Object.values(fields).flatMap(({ kind }) => structsIn(kind)),
      };
      this.digests.set(fields, summary);
      hash.update(`${name}:${summary.digest}`);
      for (const next of summary.reaches) reached.add(next);
    }
    return hash.digest('base64');
  }

  private written(kind: Kind, key: string, spec: ResourceSpec): string {
    if (kind === 'string') return NEVER_BOOLEAN.test(key) ? 'TextValue' : 'TextValue | boolean';
    if (kind === 'number') return 'NumberValue';
    if (kind === 'boolean') return 'BooleanValue';
    if (typeof kind === 'string') return 'Loose';
    if ('list' in kind) return `ListValue<${this.written(kind.list, key, spec)}>`;
    if ('map' in kind) return `MapValue<${this.written(kind.map, '', spec)}>`;
    if ('struct' in kind) return `Struct<${this.struct(kind.struct, spec)}Fields>`;
    return kind.union.includes('json') ? 'Loose' : kind.union.map((one) => this.written(one, key, spec)).join(' | ');
  }

  private read(kind: Kind, key: string, spec: ResourceSpec): string {
    if (isPlain(kind)) return this.written(kind, key, spec);
    if (typeof kind === 'string') return 'Loose';
    if ('list' in kind) return `ListNode<${this.read(kind.list, key, spec)}, ${this.written(kind.list, key, spec)}>`;
    if ('map' in kind) return `MapNode<${isPlain(kind.map) ? this.written(kind.map, '', spec) : 'Loose'}>`;
    if ('struct' in kind) return `${this.struct(kind.struct, spec)}Node`;
    // Which of several kinds is stored cannot be known, but a policy is nearly always an object with a list in it.
    const [first] = kind.union.filter((one) => one !== 'string');
    const usual =
      first !== undefined && kind.union.length === 2 && structsIn(first).some((name) => name.startsWith(POLICY));
    return usual ? this.read(first, key, spec) : 'Loose';
  }
}

/** Whether a kind is read as it is written. */
function isPlain(kind: Kind): boolean {
  const kinds = alternativesOf(kind);
  return kinds.includes('json') || kinds.every((one) => typeof one === 'string');
}

function formatInterface(name: string, entries: Iterable<readonly [string, string]>): string {
  return `export interface ${name} {\n${[...entries].map(([key, type]) => `${keyText(key)}: ${type};\n`).join('')}}`;
}

export function formatDeclarations(
  specs: readonly ResourceSpec[],
  names: ReadonlyMap<string, readonly string[]>,
): string {
  const declarations = new Declarations();
  const closed = specs.filter(({ type }) => !OPEN_TYPES.includes(type)).map(withPolicyStructs);
  const types = closed.map((spec): [string, string] => {
    const name = declarations.declare(spec.type.replace(/^AWS/, ''), spec.properties, spec);
    return [spec.type, `{ properties: Root<${name}Fields>; node: ${name}Node; attribute: ${attributeNames(spec)} }`];
  });

  const irregular = [...declarations.spellings]
    .filter(([camel, all]) => [...all].some((one) => !regularSpellings(camel).includes(one)))
    .map(([camel, all]): [string, string] => [
      camel,
      [...new Set([...all, ...regularSpellings(camel)])].slice(1).map(quote).join(' | '),
    ]);

  // A bare word such as `network` is left loose, since a pack's dynamic of that name would come first.
  const candidates = (name: string): readonly string[] => names.get(foldName(name)) ?? [];
  const qualified = closed.flatMap(({ type }) => [
    displayName(type, 1),
    ...(type.startsWith('AWS::') ? [] : [displayName(type, 0)]),
  ]);
  const builtIns = [...qualified, ...FIXED_WORDS]
    .filter((name) => candidates(name).length === 1)
    .map((name): [string, string] => [foldName(name), quote(candidates(name)[0] as string)]);
  const offered = [...specs.map(({ type }) => shortNameOf(type, candidates)), ...FIXED_WORDS];

  return [
    HEADER,
    formatInterface('ResourceTypes', types),
    formatInterface('BuiltIns', builtIns),
    `export type BuiltInName = ${offered.map(quote).join(' | ')};`,
    formatInterface('Irregular', irregular),
    ...declarations.lines,
    '',
  ].join('\n');
}
