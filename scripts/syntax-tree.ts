// Reads JavaScript, TypeScript and declaration files as syntax trees.
import { readFileSync } from 'node:fs';
import { parseAst } from 'rolldown/parseAst';
import type { Loose } from '../src/dsl/types/values.js';

/** A node of an ESTree. Its members depend on its `type`. */
export type Node = Readonly<Record<string, Loose>>;

export function parseFile(file: string): Node {
  const lang = file.endsWith('.d.ts') ? 'dts' : file.endsWith('.ts') ? 'ts' : 'js';
  return parseAst(readFileSync(file, 'utf8'), { lang });
}

/** The declarations of a file or a namespace, whether or not they are exported. */
export function declarationsIn(block: Node): Node[] {
  return block.body.map((statement: Node) => statement.declaration ?? statement);
}

/** The key of a property or of a member of an interface. */
export function keyOf({ key }: Node): string {
  return key.name ?? key.value;
}

/** A node and all those within it. */
export function* descendants(node: Node): Generator<Node> {
  yield node;
  for (const child of Object.values(node)) if (typeof child === 'object' && child !== null) yield* descendants(child);
}
