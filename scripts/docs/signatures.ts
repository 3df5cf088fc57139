// Works out what the API reference shows of one declaration: its signature and its members.
import type { Declaration, DocComment, SourceModule } from '../source-module.js';
import { keyOf, type Node } from '../syntax-tree.js';

export interface Member {
  readonly name: string;
  readonly isMethod: boolean;
  readonly isOptional: boolean;
  /** A method's overloads, or a property's type. */
  readonly signatures: string[];
  readonly doc: DocComment;
}

/** The source text between two offsets, without comments, and indented as if it stood at the top level. */
function excerpt({ text }: SourceModule, start: number, end: number): string {
  const indent = /^ */.exec(text.slice(text.lastIndexOf('\n', start) + 1))?.[0];
  return text
    .slice(start, end)
    .replace(/\/\*\*[\s\S]*?\*\/\s*/g, '')
    .replaceAll(`\n${indent}`, '\n')
    .replace(/[;\s]+$/, '');
}

/** A declaration without its body. A constant that can be called shows the overloads of its type. */
export function signatureOf({ name, node, module }: Declaration): string {
  if (node.type !== 'VariableDeclaration') return excerpt(module, node.start, node.body?.start ?? node.end);
  const { id } = node.declarations[0];
  const type = module.find(id.typeAnnotation?.typeAnnotation.typeName?.name);
  const calls = bodyOf(type?.node).filter((member) => member.type === 'TSCallSignatureDeclaration');
  if (!type || calls.length === 0) return `const ${excerpt(module, id.start, id.end)}`;
  return calls.map((call) => `function ${name}${excerpt(type.module, call.start, call.end)}`).join('\n');
}

function bodyOf(node: Node | undefined): Node[] {
  return node?.type === 'TSInterfaceDeclaration' || node?.type === 'ClassDeclaration' ? node.body.body : [];
}

/** The members of an interface or a class. Those of a base that has no entry of its own are included. */
export function membersOf({ node, module }: Declaration, hasEntry: (name: string) => boolean): Member[] {
  const alias = node.type === 'TSTypeAliasDeclaration' ? node.typeAnnotation.typeName?.name : undefined;
  const bases: string[] = alias ? [alias] : (node.extends ?? []).map((base: Node) => base.expression.name);
  const inherited = bases.flatMap((base) => {
    const found = hasEntry(base) ? undefined : module.find(base);
    return found ? membersOf(found, hasEntry) : [];
  });
  const own = new Map<string, Member>();
  for (const member of bodyOf(node).flatMap((each) => memberOf(each, module))) {
    const first = own.get(member.name);
    if (first) first.signatures.push(...member.signatures);
    else own.set(member.name, member);
  }
  return [...own.values(), ...inherited.filter(({ name }) => !own.has(name))];
}

function memberOf(node: Node, module: SourceModule): Member[] {
  const doc = module.docOf(node);
  if (doc.hidden || node.kind === 'set' || node.accessibility === 'private' || node.computed) return [];
  const isIndex = node.type === 'TSIndexSignature';
  if (!node.key && !isIndex) return [];
  const type: Node | undefined = (node.kind === 'get' ? node.returnType : node.typeAnnotation)?.typeAnnotation;
  const signature = excerpt(module, (type ?? node).start, type?.end ?? node.value?.body?.start ?? node.end);
  const name = isIndex ? '[key]' : keyOf(node);
  return [{ name, isMethod: !type, isOptional: Boolean(node.optional), signatures: [signature], doc }];
}
