import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { orderedEntries } from '../../../support/key-order.js';
import { isMap, type Json, type JsonMap, mapValues, type Path, put } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { comparable } from '../../shared/equality.js';
import type { Catalog } from '../model/schema.js';
import { escapeQuoted, escapeTemplate, type Key, parseKeys, printKeys } from '../model/syntax.js';
import { kindOf } from './nesting.js';
import { References, type Site } from './references.js';

const OPERATORS: Readonly<Record<string, string>> = { equals: '==', and: '&&', or: '||' };

/** Writes one module's values in each of the ways that Terraform reads JSON. */
export class ValueEmitter {
  readonly references: References;

  constructor(
    readonly stack: Stack,
    readonly context: EmitContext,
    readonly catalog: Catalog,
  ) {
    this.references = new References(stack, context, catalog);
  }

  refuse(at: Path, message: string, hint?: string): null {
    this.context.error(problemAt(this.stack.originOf(at), message, hint));
    return null;
  }

  /** For the usual place, where every string is a template, and so is every key. */
  template(value: Value, at: Path): Json {
    if (typeof value === 'string') return escapeTemplate(value);
    if (Array.isArray(value)) return value.map((item, index) => this.template(item, [...at, String(index)]));
    if (value instanceof Expression) {
      const text = value.term.kind === 'join' ? this.joined(value, { at }, escapeTemplate) : undefined;
      return text ?? `\${${this.code(value, { at })}}`;
    }
    if (!isMap(value)) return value;
    const result: JsonMap = {};
    for (const [key, item] of orderedEntries(value))
      put(result, escapeTemplate(key), this.template(item, [...at, key]));
    return result;
  }

  /** For a place where Terraform takes a string as it is. With `openTofu`, OpenTofu allows an expression there. */
  literal(value: Value, at: Path, openTofu = false): Json {
    if (Array.isArray(value)) return value.map((item, index) => this.literal(item, [...at, String(index)], openTofu));
    if (isMap(value)) return mapValues(value, (item, key) => this.literal(item, [...at, key], openTofu));
    if (!(value instanceof Expression)) return value;
    const pieces = piecesOf(value);
    if (pieces.every((piece) => typeof piece === 'string')) return pieces.join('');
    const message = `${at.join('.')} cannot be an expression${openTofu ? ', except in OpenTofu 1.8 or later' : ''}`;
    const hint = 'write a plain value; t.state(…) gives one that is chosen when the template is compiled';
    this.context[openTofu ? 'warn' : 'error'](problemAt(this.stack.originOf(at), message, hint));
    return this.template(value, at);
  }

  /** For a place that takes a reference with no `${}` around it, such as `depends_on`. */
  address(value: Expression, at: Path): string {
    const site = { at, isIndirect: true };
    return value.term.kind === 'ref'
      ? this.references.toTarget(value.term.target, [], site, value)
      : this.code(value, site);
  }

  /** Terraform's native syntax, as it stands within `${}`. */
  code(value: Value, site: Site): string {
    const inner = (item: Value): string => this.code(item, { ...site, isIndirect: true });
    if (typeof value === 'string') return `"${escapeQuoted(value)}"`;
    if (Array.isArray(value)) return `[${value.map(inner).join(', ')}]`;
    if (isMap(value)) {
      const entries = orderedEntries(value).map(([key, item]) => `${inner(key)} = ${inner(item)}`);
      return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
    }
    if (!(value instanceof Expression)) return String(value);
    const { term } = value;
    switch (term.kind) {
      case 'ref':
        return this.references.toTarget(term.target, undefined, site, value);
      case 'attr':
        return typeof term.attribute === 'string'
          ? this.references.toTarget(term.target, parseKeys(term.attribute), site, value)
          : `${this.references.toTarget(term.target, [], { ...site, isIndirect: true }, value)}[${inner(term.attribute)}]`;
      case 'stackOutput':
        return this.references.toTarget(term.target, [term.output], site, value);
      case 'join': {
        const text = this.joined(value, site, escapeQuoted);
        return text === undefined ? `tostring(${this.code(piecesOf(value)[0] as Value, site)})` : `"${text}"`;
      }
      case 'call':
        return this.call(term.name, term.args, { ...site, isIndirect: true });
      case 'member':
        return this.member(value, [], { ...site, isIndirect: true });
      case 'native':
        return this.handwritten(String(term.value), site, value);
    }
  }

  private call(name: string, args: readonly Value[], site: Site): string {
    if (name === 'sensitive' && !site.isRevealed) this.references.sensitiveCalls.push(site);
    const inner = { ...site, isRevealed: site.isRevealed || name === 'nonsensitive' };
    const sides = name === 'equals' ? comparable(args, (side) => kindOf(this.stack, side)) : args;
    const operands = (): string[] => sides.map((arg) => this.operand(arg, inner));
    if (name === 'not') return `!${operands()[0]}`;
    if (name === 'if') return operands().reduce((code, each, index) => `${code} ${index === 1 ? '?' : ':'} ${each}`);
    if (Object.hasOwn(OPERATORS, name)) return operands().join(` ${OPERATORS[name]} `);
    return `${name}(${args.map((arg) => this.code(arg, inner)).join(', ')})`;
  }

  private member(value: Expression, keys: readonly Key[], site: Site): string {
    const { term } = value;
    if (term.kind === 'member') return this.member(term.of, [term.key as Key, ...keys], site);
    if (term.kind === 'ref') return this.references.toTarget(term.target, keys, site, value);
    const isName = term.kind === 'native' && /^[\w.-]+$/.test(String(term.value));
    return isName
      ? this.handwritten(term.value + printKeys(keys), site, value)
      : this.operand(value, site) + printKeys(keys);
  }

  /** Code that an operator or an index may follow. An index after a splat would apply to each item. */
  private operand(value: Value, site: Site): string {
    const code = this.code(value, site);
    const term = value instanceof Expression ? value.term : undefined;
    const hasOperator = term?.kind === 'call' && /^(if|not|equals|and|or)$/.test(term.name);
    return hasOperator || code.includes('[*]') || (term?.kind === 'native' && /[^\w.]/.test(code)) ? `(${code})` : code;
  }

  private handwritten(code: string, site: Site, { origin }: Expression): string {
    const isRevealed = site.isRevealed || /^\s*nonsensitive\(/.test(code);
    if (!isRevealed && /\bsensitive\(/.test(code)) this.references.sensitiveCalls.push({ ...site, isIndirect: true });
    const result = this.references.inCode(code, { ...site, isIndirect: true });
    // A comment or a heredoc needs a line end after it, and within an object a line end needs brackets around it.
    if (result !== undefined)
      return /#|\/\/|\n/.test(result.replace(/"(\\.|[^"\\])*"/g, '')) ? `(${result}\n)` : result;
    const hint = "write one expression, such as 'var.size + 1'; for text around expressions, use t.str`…`";
    const message = 'the brackets or quotes of t.fn.expr do not match';
    this.context.error(problemAt(origin ?? this.stack.originOf(site.at), message, hint));
    return 'null';
  }

  /** The text of a template. Undefined for a lone interpolation that may not be text, since it would keep its type. */
  private joined(value: Expression, site: Site, escapeText: (text: string) => string): string | undefined {
    const pieces = piecesOf(value);
    if (pieces.length === 1 && kindOf(this.stack, pieces[0]) !== 'string') return undefined;
    const print = (piece: Value, index: number): string => {
      if (typeof piece !== 'string') return `\${${this.code(piece, site)}}`;
      // `$${` is an escape, so dollars just before an interpolation go into one of their own.
      const [dollars = ''] = (index < pieces.length - 1 && /(?<!\$)\$+$/.exec(piece)) || [];
      return escapeText(piece.slice(0, piece.length - dollars.length)) + (dollars && `\${"${dollars}"}`);
    };
    return pieces.map(print).join('');
  }
}

/** The parts of joins within joins, with neighbouring texts made one, so that none can form a `${` between them. */
function piecesOf(value: Value, pieces: Value[] = []): Value[] {
  if (value instanceof Expression && value.term.kind === 'join') {
    for (const part of value.term.parts) piecesOf(part, pieces);
  } else if (typeof value === 'object') pieces.push(value);
  else if (value !== '') pieces.push(`${typeof pieces.at(-1) === 'string' ? pieces.pop() : ''}${value}`);
  return pieces;
}
