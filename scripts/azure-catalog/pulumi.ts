// Reads the declarations of Pulumi's Azure package, which is generated from the same API specifications as the SDKs.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpack } from '../npm-packages.js';
import { declarationsIn, keyOf, type Node, parseFile } from '../syntax-tree.js';

/** One of the things that a value may be. Choices and required keys are not read, as they vary between API versions. */
export type Shape =
  | { readonly is: 'string' | 'number' | 'boolean' | 'json' }
  | { readonly is: 'list' | 'map'; readonly of: readonly Shape[] }
  | { readonly is: 'model'; readonly module: string; readonly name: string };

export type Members = ReadonlyMap<string, readonly Shape[]>;

export interface PulumiResource {
  /** Its module and file, such as `storage/storageAccount`. */
  readonly path: string;
  readonly apiVersion: string;
  /** The keys of the request, mixed with the parameters of its URL. */
  readonly inputs: Members;
  readonly outputs: Members;
}

const WANTED = /^package\/(types\/input|\w+\/(?!(get|list)[A-Z]|index\.)\w+)\.d\.ts$/;
const KEYWORDS: Readonly<Record<string, Shape>> = {
  TSStringKeyword: { is: 'string' },
  TSLiteralType: { is: 'string' },
  TSNumberKeyword: { is: 'number' },
  TSBooleanKeyword: { is: 'boolean' },
};

export class Pulumi {
  private readonly folder: string;
  private readonly models = new Map<string, Node>();
  private readonly modules = new Map<string, PulumiResource[]>();

  constructor(readonly spec: string) {
    this.folder = unpack(spec, WANTED);
    for (const module of declarationsIn(parseFile(join(this.folder, 'types', 'input.d.ts')))) {
      if (module.type !== 'TSModuleDeclaration') continue;
      for (const node of declarationsIn(module.body)) this.models.set(`${module.id.name}.${node.id.name}`, node);
    }
  }

  /** The resources of a module, if there is one of that name. */
  resources(module: string): PulumiResource[] {
    const folder = join(this.folder, module);
    if (!this.modules.has(module)) {
      const files = existsSync(folder) ? readdirSync(folder).sort() : [];
      this.modules.set(
        module,
        files.flatMap((file) => readResource(join(folder, file), `${module}/${file.replace('.d.ts', '')}`) ?? []),
      );
    }
    return this.modules.get(module) ?? [];
  }

  /** The members of a model. Any other shape has none. */
  members(shape: Shape): Members {
    return membersOf(shape.is === 'model' ? this.models.get(`${shape.module}.${shape.name}`) : undefined);
  }
}

export function unite(all: readonly Members[]): Members {
  const united = new Map<string, readonly Shape[]>();
  for (const [key, shapes] of all.flatMap((members) => [...members])) {
    united.set(key, [...(united.get(key) ?? []), ...shapes]);
  }
  return united;
}

function readResource(file: string, path: string): PulumiResource | undefined {
  const apiVersion = /Uses Azure REST API version ([\w-]+)/.exec(readFileSync(file, 'utf8'))?.[1];
  if (apiVersion === undefined) return undefined;
  const declarations = declarationsIn(parseFile(file));
  const declared = (kind: string): Members => membersOf(declarations.find(({ type }) => type === kind));
  return { path, apiVersion, inputs: declared('TSInterfaceDeclaration'), outputs: declared('ClassDeclaration') };
}

function membersOf(declaration: Node | undefined): Members {
  const members: Node[] = declaration?.body.body ?? [];
  return new Map(
    members
      .filter((member) => member.typeAnnotation && keyOf(member) !== 'azureApiVersion')
      .map((member) => [keyOf(member), shapesOf(member.typeAnnotation.typeAnnotation)]),
  );
}

function shapesOf(node: Node): Shape[] {
  switch (node.type) {
    case 'TSUndefinedKeyword':
      return [];
    case 'TSParenthesizedType':
      return shapesOf(node.typeAnnotation);
    case 'TSUnionType':
      return node.types.flatMap(shapesOf);
    case 'TSArrayType':
      return [{ is: 'list', of: shapesOf(node.elementType) }];
    case 'TSTypeLiteral':
      return [{ is: 'map', of: shapesOf(node.members[0].typeAnnotation.typeAnnotation) }];
    case 'TSTypeReference': {
      // Either `pulumi.Input<T>` or `pulumi.Output<T>`, or a name in `inputs`, `outputs` or `enums`.
      if (node.typeArguments) return shapesOf(node.typeArguments.params[0]);
      const { left, right } = node.typeName;
      if (left?.left?.name === 'inputs') return [{ is: 'model', module: left.right.name, name: right.name }];
      return [{ is: left?.left?.name === 'enums' ? 'string' : 'json' }];
    }
    default:
      return [KEYWORDS[node.type] ?? { is: 'json' }];
  }
}
