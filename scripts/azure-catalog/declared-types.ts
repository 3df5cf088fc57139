// Reads an SDK's TypeScript declarations, which give each model's kinds, choices, and required and read-only flags.
import { declarationsIn, keyOf, type Node, parseFile } from '../syntax-tree.js';

/** One of the things that a value may be. */
export type Alternative =
  | { readonly is: 'string' | 'number' | 'boolean' | 'json' }
  | { readonly is: 'choice'; readonly value: string }
  | { readonly is: 'list' | 'map'; readonly of: readonly Alternative[] }
  /** With `within`, the part of a model that the SDK has flattened into it, such as `properties`. */
  | { readonly is: 'model'; readonly name: string; readonly within: readonly string[] };

export interface DeclaredMember {
  readonly type: readonly Alternative[];
  readonly required: boolean;
  readonly readOnly: boolean;
}

/** The key under which a model's index signature is kept. */
export const ANY_KEY = '*';

const JSON_VALUE: Alternative[] = [{ is: 'json' }];
const KEYWORDS: Readonly<Record<string, 'string' | 'number' | 'boolean'>> = {
  TSStringKeyword: 'string',
  TSNumberKeyword: 'number',
  TSBooleanKeyword: 'boolean',
};

export class DeclaredTypes {
  private readonly declarations = new Map<string, Node>();

  constructor(files: readonly string[]) {
    for (const node of files.flatMap((file) => declarationsIn(parseFile(file)))) {
      if (/^TS(Interface|TypeAlias|Enum)Declaration$/.test(node.type)) this.declarations.set(node.id.name, node);
    }
  }

  /** A model's members by their names in the SDK, inherited ones included. */
  members(model: string): Map<string, DeclaredMember> {
    const node = this.declarations.get(model);
    const bases: Node[] = node?.extends ?? [];
    const members = new Map(bases.flatMap((base) => [...this.members(base.expression.name)]));
    for (const member of node?.body?.body ?? []) {
      const isIndex = member.type === 'TSIndexSignature';
      members.set(isIndex ? ANY_KEY : keyOf(member), {
        type: this.resolve(member.typeAnnotation.typeAnnotation),
        required: !isIndex && !member.optional,
        readOnly: member.readonly,
      });
    }
    return members;
  }

  /** A model with its subtypes, if it has any. */
  polymorphic(model: string): Alternative[] {
    return this.named(this.declarations.has(`${model}Union`) ? `${model}Union` : model);
  }

  named(name: string): Alternative[] {
    if (name === 'Date' || name === 'Uint8Array') return [{ is: 'string' }];
    // An extensible enumeration is an alias of `string`, with its known values declared beside it.
    const node = this.declarations.get(`Known${name}`) ?? this.declarations.get(name);
    if (node?.type === 'TSInterfaceDeclaration') return [{ is: 'model', name, within: [] }];
    if (node?.type === 'TSTypeAliasDeclaration') return this.resolve(node.typeAnnotation);
    return node ? node.body.members.flatMap((member: Node) => literal(member.initializer.value)) : JSON_VALUE;
  }

  private resolve(node: Node): Alternative[] {
    const keyword = KEYWORDS[node.type];
    if (keyword) return [{ is: keyword }];
    switch (node.type) {
      case 'TSNullKeyword':
      case 'TSUndefinedKeyword':
        return [];
      case 'TSParenthesizedType':
        return this.resolve(node.typeAnnotation);
      case 'TSUnionType':
        return node.types.flatMap((each: Node) => this.resolve(each));
      case 'TSLiteralType':
        return literal(node.literal.value);
      case 'TSArrayType':
        return [{ is: 'list', of: this.resolve(node.elementType) }];
      case 'TSTypeLiteral':
        return node.members[0]?.type === 'TSIndexSignature'
          ? [{ is: 'map', of: this.resolve(node.members[0].typeAnnotation.typeAnnotation) }]
          : JSON_VALUE;
      case 'TSTypeReference':
        if (node.typeName.name === 'Record') return [{ is: 'map', of: this.resolve(node.typeArguments.params[1]) }];
        return this.named(node.typeName.name);
      default:
        return JSON_VALUE;
    }
  }
}

function literal(value: unknown): Alternative[] {
  if (typeof value === 'string') return [{ is: 'choice', value }];
  return [{ is: typeof value === 'boolean' ? 'boolean' : 'number' }];
}
