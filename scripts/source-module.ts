// Reads the declarations and doc comments of our own source. TypeScript 7 has no stable compiler API for JavaScript,
// so this works on syntax trees, and follows imports by itself.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Node, parseFile } from './syntax-tree.js';

export interface DocComment {
  readonly text: string;
  readonly examples: readonly string[];
  /** It has the tag `@hidden`. */
  readonly hidden: boolean;
}

export interface Declaration {
  readonly name: string;
  readonly node: Node;
  readonly doc: DocComment;
  readonly module: SourceModule;
}

const modules = new Map<string, SourceModule>();

export function sourceModule(file: string): SourceModule {
  const module = modules.get(file) ?? new SourceModule(file);
  modules.set(file, module);
  return module;
}

export class SourceModule {
  readonly text: string;
  private readonly statements: readonly Node[];

  constructor(readonly file: string) {
    this.text = readFileSync(file, 'utf8');
    this.statements = parseFile(file).body;
  }

  /** The doc comment that stands before a node, with at most line comments between them. */
  docOf({ start }: Node): DocComment {
    const before = this.text
      .slice(0, start)
      .replace(/(\n *\/\/.*)+\n *$/, '')
      .trimEnd();
    const comment = before.endsWith('*/') ? before.slice(before.lastIndexOf('/**') + 3, -2) : '';
    const body = comment.replace(/^[ \t]*\* ?/gm, '');
    const [text = '', ...examples] = body.split(/^@example\b/m).map((part) => part.trim());
    return { text, examples, hidden: /(^|\s)@hidden\b/.test(text) };
  }

  /** Everything that the module exports, with re-exports followed to their declarations. */
  exports(): Declaration[] {
    return this.statements.flatMap((statement): Declaration[] => {
      if (statement.type === 'ExportAllDeclaration') return this.moduleOf(statement)?.exports() ?? [];
      if (statement.type !== 'ExportNamedDeclaration') return [];
      if (statement.declaration) return this.declaredBy(statement);
      return statement.specifiers.map(({ local, exported }: Node) => {
        const found = (statement.source ? this.moduleOf(statement) : this)?.find(local.name);
        if (!found) throw new Error(`${this.file} exports '${local.name}', whose declaration was not found`);
        return { ...found, name: exported.name };
      });
    });
  }

  /** The declaration of a name that this module declares, imports or re-exports. */
  find(name: string): Declaration | undefined {
    for (const statement of this.statements) {
      const specifier = statement.specifiers?.find((each: Node) => (each.exported ?? each.local).name === name);
      const original =
        statement.type === 'ExportAllDeclaration' ? name : (specifier?.imported ?? specifier?.local)?.name;
      const found =
        original && statement.source
          ? this.moduleOf(statement)?.find(original)
          : this.declaredBy(statement).find((declaration) => declaration.name === name);
      if (found) return found;
    }
    return undefined;
  }

  private declaredBy(statement: Node): Declaration[] {
    const node: Node = statement.declaration ?? statement;
    const name: string | undefined = (node.declarations?.[0] ?? node).id?.name;
    return name === undefined ? [] : [{ name, node, doc: this.docOf(statement), module: this }];
  }

  /** The module that a statement imports from. Packages and generated catalogs are not read. */
  private moduleOf({ source }: Node): SourceModule | undefined {
    if (!source.value.startsWith('.') || source.value.includes('/generated/')) return undefined;
    return sourceModule(resolve(dirname(this.file), source.value.replace(/\.js$/, '.ts')));
  }
}
