import { SparkleError } from '../../../../support/errors.js';
import { type ArmNode, IDENTIFIER } from './syntax.js';

const SPACE = /\s*/y;
const NUMBER = /-?\d+/y;
const MAX_DEPTH = 500;

/** Whether ARM evaluates this string: it is in brackets, and the first is not doubled. */
export function isExpression(value: unknown): value is `[${string}]` {
  return typeof value === 'string' && value.startsWith('[') && value.endsWith(']') && !value.startsWith('[[');
}

/** The text that a string which is no expression stands for. */
export function unescapeText(value: string): string {
  return value.startsWith('[[') && value.endsWith(']') ? value.slice(1) : value;
}

/** Reads any string of a template: an expression in brackets, or else text. Bad syntax throws a `SparkleError`. */
export function parse(value: string): ArmNode {
  return isExpression(value) ? new Parser(value).whole() : { kind: 'string', value: unescapeText(value) };
}

/** As `parse`, but bad syntax gives undefined. */
export function tryParse(value: string): ArmNode | undefined {
  try {
    return parse(value);
  } catch (error) {
    if (error instanceof SparkleError) return undefined;
    throw error;
  }
}

class Parser {
  private position = 1;
  private readonly source: string;

  constructor(private readonly written: string) {
    this.source = written.slice(0, -1);
  }

  whole(): ArmNode {
    const node = this.expression(0);
    this.match(SPACE);
    return this.position < this.source.length ? this.fail('the end') : node;
  }

  private expression(depth: number): ArmNode {
    let node: ArmNode | undefined;
    for (let level = depth; level <= MAX_DEPTH; level++) {
      if (!node) node = this.primary(level);
      else if (this.take('.')) node = { kind: 'member', of: node, name: this.name() };
      else if (this.take('[')) {
        node = { kind: 'index', of: node, index: this.expression(level + 1) };
        this.expect(']');
      } else return node;
    }
    return this.fail(`at most ${MAX_DEPTH} levels`);
  }

  private primary(depth: number): ArmNode {
    if (this.take("'")) return { kind: 'string', value: this.restOfString() };
    const digits = this.match(NUMBER);
    if (digits !== undefined) return { kind: 'number', text: digits };
    let name = this.match(IDENTIFIER) ?? this.fail('a function, text in single quotes or a whole number');
    while (this.take('.')) name += `.${this.name()}`;
    this.expect('(');
    const args: ArmNode[] = [];
    if (!this.take(')')) {
      do args.push(this.expression(depth + 1));
      while (this.take(','));
      this.expect(')');
    }
    return { kind: 'call', name, args };
  }

  private restOfString(): string {
    const start = this.position;
    let end = this.source.indexOf("'", start);
    while (end >= 0 && this.source[end + 1] === "'") end = this.source.indexOf("'", end + 2);
    this.position = end < 0 ? this.source.length : end + 1;
    return end < 0 ? this.fail('a closing quote') : this.source.slice(start, end).replaceAll("''", "'");
  }

  private name(): string {
    this.match(SPACE);
    return this.match(IDENTIFIER) ?? this.fail('a name');
  }

  private take(sign: string): boolean {
    this.match(SPACE);
    if (this.source[this.position] !== sign) return false;
    this.position++;
    return true;
  }

  private expect(sign: string): void {
    if (!this.take(sign)) this.fail(`'${sign}'`);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.source)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  private fail(wanted: string): never {
    const start = Math.max(0, this.position - 60);
    const shown = `${start > 0 ? '…' : ''}${this.written.slice(start, this.position + 40)}`.replace(/\s+/g, ' ');
    throw new SparkleError(`the ARM expression ${shown} needs ${wanted} at character ${this.position + 1}`);
  }
}
