import { addTo } from '../../support/groups.js';
import { fold } from '../../support/names.js';
import type { Path } from '../../support/values.js';

/** As much of a Babel syntax tree as is read here. */
export interface Syntax {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly loc: { readonly start: Position };
  readonly [member: string]: unknown;
}

/** Lines start at 1, and columns at 0. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

interface Match {
  /** The part of the path that the literal's keys cover. */
  readonly start: number;
  readonly end: number;
  readonly node: Syntax;
}

const WRITES = ['CallExpression', 'AssignmentExpression'];
const MAX_STEPS = 8;

/** Finds, in one source file, the keys of the literals that a statement writes. */
export class Literals {
  private readonly writes: Syntax[] = [];
  private readonly constants = new Map<string, Syntax[]>();

  constructor(program: Syntax) {
    for (const node of nodesIn(program)) {
      if (WRITES.includes(node.type)) this.writes.push(node);
      const name = node.type === 'VariableDeclarator' && node.init ? nameOf(node.id as Syntax) : undefined;
      if (name !== undefined) addTo(this.constants, name, node.init as Syntax);
    }
  }

  /** Finds the deepest key of a path in the object literal of the statement at this offset. */
  keyOf(offset: number, path: Path): Position | undefined {
    const roots = this.operands(offset);
    for (let start = 0; start < path.length; start++) {
      const matches = roots.flatMap((root) => this.match(root, path, start, start, 0));
      // Of two equal keys, the later is the one that counts.
      const best = matches.reduce<Match | undefined>((a, b) => (a && a.end > b.end ? a : b), undefined);
      if (best) return best.node.loc.start;
    }
    return undefined;
  }

  /** Finds a word, as a key or as a string, in the statement at this offset. */
  wordOf(offset: number, word: string): Position | undefined {
    const nodes = this.operands(offset).flatMap((root) => [...nodesIn(root, true)]);
    const texts = nodes.map((node) => (node.type === 'ObjectProperty' ? keyText(node) : stringOf(node)));
    const index = texts.includes(word) ? texts.indexOf(word) : texts.findIndex((text) => isAlike(text, word));
    return nodes[index]?.loc.start;
  }

  private operands(offset: number): Syntax[] {
    const write = this.writes.findLast(({ start, end }) => start <= offset && offset < end);
    const operands = write ? ((write.arguments ?? [write.right]) as Syntax[]) : [];
    return operands.map((node) => this.valueOf(node) ?? node);
  }

  /** What a constant of this file stands for: its last declaration before this use. */
  private valueOf(node: Syntax): Syntax | undefined {
    const declared = node.type === 'Identifier' ? this.constants.get(node.name as string) : undefined;
    const value = declared?.findLast(({ end }) => end <= node.start) ?? declared?.[0];
    // The result of a call is a node or an expression, whose keys another statement wrote.
    return value?.type === 'CallExpression' ? undefined : value;
  }

  private match(node: Syntax, path: Path, start: number, at: number, steps: number): Match[] {
    const key = path[at];
    if (key === undefined || steps > MAX_STEPS) return [];
    const here = (found: Syntax, value: Syntax): Match[] => [
      { start, end: at + 1, node: found },
      ...this.match(value, path, start, at + 1, 0),
    ];
    const through = (inner: readonly unknown[], from: number = at): Match[] =>
      inner.flatMap((item) => (isSyntax(item) ? this.match(item, path, start, from, steps + 1) : []));

    switch (node.type) {
      case 'ObjectExpression':
        return (node.properties as Syntax[]).flatMap((property) => {
          if (property.type === 'SpreadElement') return through([property.argument]);
          if (isAlike(keyText(property), key) && property.value) return here(property, property.value as Syntax);
          // The option of `t.nest`, which not every provider keeps under that key.
          return at === start && keyText(property) === 'parameters' ? through([property.value]) : [];
        });
      case 'ArrayExpression': {
        const items = node.elements as (Syntax | null)[];
        const spread = items.findIndex((item) => item?.type === 'SpreadElement');
        const item = /^\d+$/.test(key) && (spread < 0 || Number(key) < spread) ? items[Number(key)] : undefined;
        return item ? here(item, item) : [];
      }
      case 'CallExpression': {
        // The path may go on through the function that the call is emitted as, and name its argument.
        const given = node.arguments as Syntax[];
        const callee = nameOf(((node.callee as Syntax).property ?? node.callee) as Syntax);
        if (callee === 'map' && /^\d+$/.test(key)) return through([given[0]?.body], at + 1);
        if (!key.includes('::') || !key.split('::').some((part) => isAlike(callee, part))) return through(given);
        const argument = given[Number(path[at + 1])];
        const inner = through([argument], at + 2);
        // A helper's argument may become part of the function's name, as the name of a loop does.
        const found = inner.length > 0 ? inner : through(given.slice(-1), at + 2);
        return argument ? [{ start, end: at + 2, node: argument }, ...found] : found;
      }
      case 'Identifier':
        return through([this.valueOf(node)]);
      default:
        return through([node.expression, node.consequent, node.alternate, node.left, node.right]);
    }
  }
}

function isAlike(text: string | undefined, key: string): boolean {
  return text !== undefined && fold(text) === fold(key);
}

function keyText(property: Syntax): string | undefined {
  const key = property.key as Syntax;
  return property.computed ? stringOf(key) : (nameOf(key) ?? String(key.value));
}

function nameOf(node: Syntax): string | undefined {
  return node.type === 'Identifier' ? (node.name as string) : undefined;
}

function stringOf(node: Syntax): string | undefined {
  return node.type === 'StringLiteral' ? (node.value as string) : undefined;
}

function isSyntax(value: unknown): value is Syntax {
  return typeof (value as Partial<Syntax> | null | undefined)?.type === 'string';
}

/** A node and those within it, outermost first. A function's body holds statements of its own. */
function* nodesIn(node: Syntax, skipFunctions = false): Generator<Syntax> {
  if (skipFunctions && node.type.endsWith('FunctionExpression')) return;
  yield node;
  for (const member of Object.values(node)) {
    for (const item of Array.isArray(member) ? member : [member]) {
      if (isSyntax(item)) yield* nodesIn(item, skipFunctions);
    }
  }
}

/** Undefined if the text cannot be parsed. */
export async function literalsOf(text: string): Promise<Literals | undefined> {
  const { parsers } = await import('prettier/plugins/babel');
  try {
    return new Literals(((await parsers['babel-ts'].parse(text, {} as never)) as { program: Syntax }).program);
  } catch {
    return undefined;
  }
}
