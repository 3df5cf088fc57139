import type { Project } from '../../compiler/project.js';
import type { SchemaKind, SchemaProperties, SchemaType } from '../../providers/contract/schema-types.js';
import { PROVIDER_NAMES } from '../../providers/index.js';
import { SparkleError } from '../../support/errors.js';
import { fold, lowerName } from '../../support/names.js';

const PRELUDE = `// Written by 'sfn catalog --types'. Write it again when a schema changes.
import type { Expression, LooseNode, RawName } from 'sparkleformation';

type Or<Value> = Value | Expression | null | undefined;
type Text = Or<string | number | boolean | RawName>;
type Numeric = Or<number | \`\${number}\`>;
type Flag = Or<boolean | \`\${boolean}\`>;
type Path<Name extends string> = Name | \`\${Name}.\${string}\` | \`\${Name}[\${string}\` | \`[\${string}\` | \`\${number}.\${string}\`;
interface List<Read, Written> extends ReadonlyArray<any> { 0: Read; push(...items: Written[]): number }
interface Call<Values> { (change: Values | ((node: this) => unknown), block?: (node: this) => unknown): this }
`;
const SCALARS = { string: 'Text', number: 'Numeric', boolean: 'Flag', json: 'any', policy: 'any' };

/** TypeScript declarations for the resource types of a project's schemas. */
export async function schemaDeclarations(project: Project): Promise<string> {
  const types: SchemaType[] = [];
  for (const name of PROVIDER_NAMES)
    types.push(...((await (await project.provider(name)).checks?.())?.schemaTypes?.() ?? []));
  if (types.length === 0) {
    throw new SparkleError({
      message: 'no schema describes a resource type, so there is nothing to declare',
      hint: "list the schemas' files under resource_schemas in the configuration",
    });
  }
  const table = (name: string, rows: readonly string[]): string =>
    `  interface ${name} {\n${rows.map((row) => `    ${row};\n`).join('')}  }`;
  const dynamics = types.flatMap(({ type, dynamics }) => dynamics.map((name) => [fold(name), type] as const));
  const prefixes = new Set(types.flatMap(({ prefix }) => prefix || []));
  return [
    PRELUDE,
    ...types.flatMap(interfacesOf),
    "declare module 'sparkleformation' {",
    table(
      'SchemaTypes',
      types.map(({ type }) => `${JSON.stringify(type)}: ${identifier(type)}`),
    ),
    table(
      'SchemaDynamics',
      [...new Map(dynamics)].map((pair) => pair.map((text) => JSON.stringify(text)).join(': ')),
    ),
    table(
      'SchemaPrefixes',
      [...prefixes].map((prefix) => `${JSON.stringify(prefix)}: true`),
    ),
    '}\n',
  ].join('\n');
}

/** Each structure has one interface for the values that are written, and one for the node that is read. */
function interfacesOf({ type, properties, structs, attributes, metaArguments }: SchemaType): string[] {
  const id = identifier(type);
  const nameOf = (struct: string): string => `${id}$${identifier(struct)}`;
  const written = (kind: SchemaKind): string => {
    if (typeof kind === 'string') return SCALARS[kind];
    if ('union' in kind) return kind.union.map(written).join(' | ');
    if ('struct' in kind) return `Or<${nameOf(kind.struct)}Values>`;
    return 'list' in kind
      ? `Or<readonly (${written(kind.list)})[]>`
      : `Or<{ readonly [key: string]: ${written(kind.map)} }>`;
  };
  // A union is read as the first of its kinds.
  const read = (kind: SchemaKind): string => {
    if (typeof kind === 'string') return kind === 'json' ? 'LooseNode' : 'any';
    if ('union' in kind) return read(kind.union[0] ?? 'json');
    if ('struct' in kind) return `${nameOf(kind.struct)}Node & { [index: number]: any }`;
    return 'list' in kind ? `List<${read(kind.list)}, ${written(kind.list)}>` : 'LooseNode';
  };
  const declare = (name: string, members: SchemaProperties): string[] => {
    const [values, nodes] = [[], []] as [string[], string[]];
    const spelled = Object.entries(members).flatMap(([key, member]) =>
      spellingsOf(key).map((each) => [each, member] as const),
    );
    for (const [key, { kind, required }] of new Map(spelled)) {
      // Each is optional, since a later layer may set it.
      const value = `${required ? '/** Required. */ ' : ''}${key}?: ${written(kind)};`;
      values.push(value);
      nodes.push(
        typeof kind === 'string' && kind !== 'json'
          ? value
          : `get ${key}(): ${read(kind)}; set ${key}(value: ${written(kind)});`,
      );
    }
    return [
      `interface ${name}Values { ${values.join(' ')} }`,
      `interface ${name}Node extends Call<${name}Values> { ${nodes.join(' ')} }`,
    ];
  };
  const meta = Object.fromEntries((metaArguments ?? []).map((key) => [key, { kind: 'json' as const }]));
  const { type: _, metadata: __, properties: ___, ...beside } = { ...properties, ...meta } as SchemaProperties;
  const own = `get properties(): ${id}Node; set properties(value: ${id}Values);`;
  const attribute = attributes.length > 0 ? `Path<${attributes.flatMap(spellingsOf).join(' | ')}>` : 'string';
  return [
    ...Object.entries(structs).flatMap(([struct, members]) => declare(nameOf(struct), members)),
    ...declare(id, { ...properties, ...meta }),
    ...(metaArguments
      ? declare(`${id}Beside`, { ...beside, type: { kind: 'string' }, metadata: { kind: 'json' } })
      : []),
    `interface ${id}Resource extends ${metaArguments ? `${id}BesideNode` : 'LooseNode'} { ${own} readonly '~attribute': ${attribute} }`,
    `interface ${id} { config: ${id}Values; result: ${id}Resource }`,
  ];
}

function identifier(name: string): string {
  return name.replace(/\W+/g, '$');
}

/** A key as the schema has it, in camelCase and in snake_case, each in quotes. */
function spellingsOf(key: string): string[] {
  const snake = key.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
  return [...new Set([key, lowerName(snake), snake])].map((spelling) => JSON.stringify(spelling));
}
