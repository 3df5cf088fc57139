// Writes the declarations of the Azure types from catalog/azure, for editors and tsc. It is a part of every build.
//
// Each structure has an interface of its keys as Azure spells them, from which `Spelled` derives the other spellings.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { packagePath } from '../../src/files/package-root.js';
import { camelName, snakeName } from '../../src/providers/aws/model/catalog/spellings.js';
import { catalog } from '../../src/providers/azure/model/catalog/index.js';
import { type Kind, type Property, type Struct, specOf } from '../../src/providers/azure/model/catalog/spec.js';
import { foldTypeName, snakeTypeName } from '../../src/providers/shared/type-names.js';
import { capitalise } from '../../src/support/names.js';

const HEADER = `// Generated from catalog/azure by scripts/azure-catalog/declarations.ts. Do not edit.
import type { Loose } from '../../../../../dsl/types/values.js';
import type { Snake } from '../../../../../dsl/types/spellings.js';
import type { Dictionary, List, OtherKeys, Scalar, Struct } from '../values.js';

type Others<Key> = Key extends string
  ? Capitalize<Key> | Lowercase<Key> | (Key extends keyof Irregular ? Irregular[Key] : Snake<Key>)
  : never;
export type Spellings<Key> = (Key & string) | Others<Key>;
export type Spelled<Fields> = Fields & { [Key in keyof Fields as Exclude<Others<Key>, keyof Fields>]: Fields[Key] };
type Closed<Fields> = Struct<Spelled<Fields>>;
type Open<Fields> = Struct<Spelled<Fields> & OtherKeys>;
type Text = Scalar<string>;
type Count = Scalar<number>;
type Flag = Scalar<boolean>;
`;

const quote = (text: string): string => JSON.stringify(text);
const keyText = (key: string): string => (/^[A-Za-z_]\w*$/.test(key) ? key : quote(key));
const union = (texts: readonly string[]): string => texts.map(quote).join(' | ') || 'never';
const structOf = (kind: Kind): Struct | undefined =>
  'of' in kind ? structOf(kind.of) : 'struct' in kind ? kind.struct : undefined;

const types = catalog()
  .types()
  .flatMap(({ type, apiVersion }) => {
    const { body, complete } = specOf(type) ?? {};
    const inner = body?.child('properties');
    return body && inner ? [{ type, apiVersion, body, inner, complete: complete === true && !inner.others }] : [];
  });

/** The structures that may have keys which the catalog lacks. */
const open = new Set(types.flatMap(({ type, body }) => (specOf(type)?.complete ? [] : body)));
for (const struct of open) {
  for (const { kind } of struct.properties.values()) open.add(structOf(kind) ?? struct);
}
const isOpen = (struct: Struct): boolean => open.has(struct) || struct.others !== undefined;

const names = new Map<Struct, string>();
const taken = new Set<string>();

/** The name of a structure's interface. Asking for it is what gets the interface written. */
function nameOf(struct: Struct): string {
  let name = names.get(struct);
  if (name !== undefined) return name;
  const stem = `${struct.name.replace(/\d+$/, '')}Fields`;
  name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}${count}`;
  taken.add(name);
  names.set(struct, name);
  return name;
}

function typeOf(kind: Kind): string {
  switch (kind.is) {
    case 'string':
      return kind.choices ? `Scalar<${union(kind.choices)}>` : 'Text';
    case 'number':
      return 'Count';
    case 'boolean':
      return 'Flag';
    case 'list':
      return structOf(kind) ? `List<${typeOf(kind.of)}>` : `Scalar<readonly ${typeOf(kind.of)}[]>`;
    case 'map':
      // `identity.userAssignedIdentities` also takes a list of references, and its values are empty.
      return [...(structOf(kind)?.properties.values() ?? [])].some(({ readOnly }) => !readOnly)
        ? `Dictionary<${typeOf(kind.of)}>`
        : 'Loose';
    case 'struct':
      return `${isOpen(kind.struct) ? 'Open' : 'Closed'}<${nameOf(kind.struct)}>`;
    default:
      return 'Loose';
  }
}

const irregular = new Map<string, string>();

function memberOf({ key, kind, required, readOnly }: Property): string {
  const regular = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const plain = key.replace(/\W+/g, '_').replace(/^_/, '');
  const spellings = [...new Set([camelName(plain), capitalise(camelName(plain)), snakeName(plain)])];
  if (spellings.some((each) => ![key, capitalise(key), regular].includes(each))) {
    irregular.set(key, union([...new Set([...spellings, regular])]));
  }
  const note = required ? '/** Required. */ ' : readOnly ? '/** Read-only. */ ' : '';
  return `${note}${keyText(key)}?: ${readOnly || key === 'userAssignedIdentities' ? 'Loose' : typeOf(kind)};`;
}

function entryOf({ type, apiVersion, body, inner, complete }: (typeof types)[number]): string {
  const readable = [...body.properties.values(), ...inner.properties.values()].filter(
    ({ key }) => key !== 'properties',
  );
  const isChecked = ({ key, kind }: Property): boolean =>
    kind.is === 'struct' && !isOpen(kind.struct) && readable.filter((each) => each.key === key).length === 1;
  const structs = readable
    .filter(isChecked)
    .map(({ key, kind }) => `${keyText(key)}: ${nameOf(structOf(kind) as Struct)}`);
  const containers = readable.filter((each) => !isChecked(each) && !/string|number|boolean/.test(each.kind.is));
  const attributes = `; structs: { ${structs.join('; ')} }; containers: ${union(containers.map(({ key }) => key))}`;
  return `${quote(type)}: { version: ${quote(apiVersion)}; outer: ${nameOf(body)}; inner: ${nameOf(inner)}; complete: ${complete}${complete ? attributes : ''} };`;
}

/** Every end of a type's name that means it. A single word such as `subnets` is left loose, since a pack may define it. */
function builtInsOf(type: string): string[] {
  const parts = type.split(/[./]/).slice(1);
  return parts
    .map((_, index) => snakeTypeName(parts.slice(index)))
    .filter((name) => name.includes('_') && catalog().candidates(name).join() === type)
    .map((name) => `${quote(foldTypeName(name))}: ${quote(type)};`);
}

const entries = types.map(entryOf);
const interfaces: string[] = [];
for (const [struct, name] of names) {
  interfaces.push(`export interface ${name} {`, ...[...struct.properties.values()].map(memberOf), '}');
}
const offered = catalog()
  .types()
  .map(({ type }) => catalog().shortName(type));
const text = [
  HEADER,
  `export interface ResourceTypes {\n${entries.join('\n')}\n}`,
  `export interface BuiltIns {\n${types.flatMap(({ type }) => builtInsOf(type)).join('\n')}\n}`,
  `export type BuiltInName = ${union(offered)};`,
  `interface Irregular {\n${[...irregular].map(([key, all]) => `${keyText(key)}: ${all};`).join('\n')}\n}`,
  ...interfaces,
  '',
].join('\n');

const file = packagePath('src/providers/azure/model/catalog/generated/resources.d.ts');
mkdirSync(dirname(file), { recursive: true });
writeFileSync(file, text);
