import type { Comment } from '../../files/document.js';
import type { Code, Variable } from '../../providers/neutral/code.js';
import { placeComments } from './comments.js';
import { WIDTH } from './format.js';
import { commentLines, Identifiers, isIdentifier, keyText, stringText, templateText } from './quote.js';

const INDENT = '  ';

/** The text of each statement of a body, with the document's comments, and then that of the comments at its end. */
export function printBody(statements: readonly Code[], comments: readonly Comment[]): string[] {
  const placed = placeComments(statements, comments);
  const printer = new Printer(placed);
  const texts = statements.map((statement) => printer.line('', statement, ';', INDENT));
  const spaced = texts.map((text, index) => {
    const [before, at] = [statements[index - 1]?.at, statements[index]?.at];
    const isShort = (line = ''): boolean => line.indexOf('\n') === line.length - 1;
    const areSiblings = before?.length === at?.length && (at?.length === 1 || before?.[0] === at?.[0]);
    const isRun = areSiblings && isShort(text) && isShort(texts[index - 1]);
    const isFollowUp = before?.[0] === at?.[0] && before?.[1] === at?.[1];
    return index === 0 || isFollowUp || isRun ? text : `\n${text}`;
  });
  const last = (placed.get(undefined) ?? []).flatMap(({ text }) => commentLines(text));
  return [...spaced, last.map((line, index) => `${index === 0 ? '\n' : ''}${INDENT}${line}\n`).join('')];
}

class Printer {
  private readonly identifiers = new Identifiers();
  private readonly names = new Map<Variable, string>();

  constructor(private readonly comments: ReadonlyMap<Code | undefined, readonly Comment[]>) {}

  /** Prints code on lines of its own, with its comments. */
  line(start: string, code: Code, end: string, indent: string): string {
    const text = start + this.print(code, indent, WIDTH - indent.length - start.length - end.length) + end;
    const comments = this.comments.get(code) ?? [];
    const lines = comments.flatMap((comment) => commentLines(comment.text));
    const trailing = comments.at(-1)?.trailing && !text.includes('\n') ? ` ${lines.pop()}` : '';
    return `${lines.map((line) => `${indent}${line}\n`).join('')}${indent}${text}${trailing}\n`;
  }

  private print(code: Code, indent: string, room: number): string {
    const flat = this.flat(code, room);
    if (flat !== undefined) return flat;
    const block = (open: string, lines: readonly (readonly [string, Code])[], close: string): string =>
      `${open}\n${lines.map(([start, item]) => this.line(start, item, ',', indent + INDENT)).join('')}${indent}${close}`;
    const unnamed = (items: readonly Code[]): [string, Code][] => items.map((item) => ['', item]);
    switch (code.kind) {
      case 'list':
        return code.items.length === 0 ? '[]' : block('[', unnamed(code.items), ']');
      case 'object': {
        const entries = code.entries.map(([key, value]) => [`${keyText(key)}: `, value] as const);
        return entries.length === 0 ? '{}' : block('{', entries, '}');
      }
      case 'call': {
        const open = `${this.print(code.callee, indent, room)}(`;
        const last = code.args.at(-1);
        if (!last) return `${open})`;
        const isText = last.kind === 'literal' || last.kind === 'tagged';
        const opens = last.kind === 'object' || last.kind === 'list' || (isText && this.atom(last).includes('\n'));
        const hugs = opens && !this.comments.has(last);
        const leading = hugs ? this.flatList(code.args.slice(0, -1), room - open.length) : undefined;
        if (leading === undefined) return block(open, unnamed(code.args), ')');
        const start = open + (leading && `${leading}, `);
        return `${start}${this.print(last, indent, room - start.length - 1)})`;
      }
      case 'member':
        return this.print(code.of, indent, room) + access(code.key);
      case 'assignment':
      case 'declaration': {
        const start = this.opening(code);
        return start + this.print(code.value, indent, room - start.length);
      }
      default:
        return this.atom(code);
    }
  }

  /** The code on one line, if it fits. It gives up as soon as it cannot, which keeps printing linear. */
  private flat(code: Code, room: number): string | undefined {
    const text = room < 0 ? undefined : this.flatText(code, room);
    return text !== undefined && text.length <= room && !text.includes('\n') ? text : undefined;
  }

  private flatText(code: Code, room: number): string | undefined {
    const around = (open: string | undefined, inner: string | undefined, close: string): string | undefined =>
      open === undefined || inner === undefined ? undefined : open + inner + close;
    switch (code.kind) {
      case 'list':
        return around('[', this.flatList(code.items, room - 2), ']');
      case 'object': {
        if (code.entries.length === 0) return '{}';
        if (code.entries.length > 3) return undefined;
        const values = code.entries.map(([, value]) => value);
        const starts = code.entries.map(([key]) => `${keyText(key)}: `);
        return around('{ ', this.flatList(values, room - 4, starts), ' }');
      }
      case 'call': {
        const callee = this.flat(code.callee, room - 2);
        return callee && around(`${callee}(`, this.flatList(code.args, room - callee.length - 2), ')');
      }
      case 'member':
        return around(this.flat(code.of, room - 2), access(code.key), '');
      case 'assignment':
      case 'declaration':
        return around(this.opening(code), this.flat(code.value, room), '');
      default:
        return code.kind === 'literal' && String(code.value).length > room ? undefined : this.atom(code);
    }
  }

  private flatList(items: readonly Code[], room: number, starts: readonly string[] = []): string | undefined {
    let text = '';
    for (const [index, item] of items.entries()) {
      text += (index > 0 ? ', ' : '') + (starts[index] ?? '');
      const next = this.comments.has(item) ? undefined : this.flat(item, room - text.length);
      if (next === undefined) return undefined;
      text += next;
    }
    return text;
  }

  private opening(code: Extract<Code, { kind: 'assignment' | 'declaration' }>): string {
    if (code.kind === 'assignment') return `${this.print(code.target, '', Number.POSITIVE_INFINITY)} = `;
    return code.variable.used ? `const ${this.nameOf(code.variable)} = ` : '';
  }

  private atom(code: Extract<Code, { kind: 'builder' | 'variable' | 'literal' | 'tagged' }>): string {
    const whole = (part: Code): string => this.print(part, '', Number.POSITIVE_INFINITY);
    switch (code.kind) {
      case 'builder':
        return 't';
      case 'variable':
        return this.nameOf(code.variable);
      case 'tagged': {
        const parts = code.parts.map((part) => (typeof part === 'string' ? templateText(part) : `\${${whole(part)}}`));
        return `${whole(code.tag)}\`${parts.join('')}\``;
      }
      case 'literal': {
        const { value } = code;
        if (typeof value !== 'string') return String(value);
        return value.trim().includes('\n') ? `\`${templateText(value)}\`` : stringText(value);
      }
    }
  }

  private nameOf(variable: Variable): string {
    const name = variable.identifier ?? this.names.get(variable) ?? this.identifiers.for(variable.about);
    this.names.set(variable, name);
    return name;
  }
}

function access(key: string | number): string {
  if (typeof key === 'number') return `[${key}]`;
  return isIdentifier(key) ? `.${key}` : `[${stringText(key)}]`;
}
