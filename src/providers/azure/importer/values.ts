import { asList, asMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import type { Verbatim } from '../../contract/importer.js';
import { type Code, fn, helper, joined, literal, member } from '../../neutral/code.js';
import { CodeWriter, type Position } from '../../shared/code-writer.js';
import {
  type ArmCall,
  type ArmNode,
  isExpression,
  isIdentifier,
  print,
  tryParse,
  unescapeText,
} from '../model/expression/index.js';
import { field, isDeployment } from '../model/keys.js';
import { SIGNATURES, signatureOf } from '../model/signatures.js';
import { takes } from './arguments.js';

/** Writes ARM's values, with its expressions parsed into helper calls. */
export class ValueWriter extends CodeWriter {
  /** Such as `variables.prefix`, in lower case. */
  private readonly declared: ReadonlySet<string>;

  constructor(
    private readonly template: JsonMap,
    verbatim: Verbatim,
  ) {
    super(verbatim);
    const { parameters, variables } = template;
    const loops = asList(asMap(variables).copy).map((loop) => field(loop, 'name'));
    const names = [
      ...Object.keys(asMap(parameters)).map((name) => `parameters.${name}`),
      ...[...Object.keys(asMap(variables)), ...loops].map((name) => `variables.${name}`),
    ];
    this.declared = new Set(names.map((name) => name.toLowerCase()));
  }

  protected expression(value: Json, at: Position): Code | undefined {
    if (typeof value !== 'string') return undefined;
    if (!isExpression(value)) return literal(unescapeText(value));
    const node = at.mode === 'verbatim' ? undefined : tryParse(value);
    // A literal in brackets would lose them.
    if (!node || node.kind === 'string' || node.kind === 'number') return fn('expr', [literal(value)]);
    return this.node(node, this.isForeign(at.path));
  }

  /** Whether a path is within a function or an inline template, which have names of their own. */
  private isForeign(path: Path): boolean {
    let resource: Json | undefined = this.template;
    let depth = 0;
    for (; path[depth] === 'resources'; depth += 2) {
      const all: Json | undefined = asMap(resource).resources;
      const key = path[depth + 1] ?? '';
      resource = Array.isArray(all) ? all[Number(key)] : own(asMap(all), key);
    }
    const isInline =
      path
        .slice(depth, depth + 2)
        .join('.')
        .toLowerCase() === 'properties.template';
    return path[0] === 'functions' || (isInline && isDeployment(resource));
  }

  private node(node: ArmNode, foreign: boolean): Code {
    switch (node.kind) {
      case 'string':
        return literal(node.value);
      case 'number':
        return isPlainNumber(node.text) ? literal(Number(node.text)) : byHand(node);
      case 'call':
        return this.call(node, foreign);
      case 'member':
        return isReachable(node.name) && isObject(node.of)
          ? member(this.node(node.of, foreign), node.name)
          : byHand(node);
      case 'index': {
        if (!isObject(node.of)) return byHand(node);
        const { index } = node;
        const of = this.node(node.of, foreign);
        if (index.kind === 'number' && isPlainNumber(index.text) && Number(index.text) >= 0)
          return member(of, Number(index.text));
        const isQuoted = index.kind === 'string' && !isIdentifier(index.value) && /\D/.test(index.value);
        return isQuoted ? member(of, index.value) : fn('index', [of, this.node(index, foreign)]);
      }
    }
  }

  private call(node: ArmCall, foreign: boolean): Code {
    const signature = signatureOf(node.name);
    const name = signature?.name ?? node.name;
    const [first] = node.args;
    if ((name === 'parameters' || name === 'variables') && first?.kind === 'string' && !foreign) {
      if (node.args.length > 1 || !this.declared.has(`${name}.${first.value.toLowerCase()}`)) return byHand(node);
      const isOwn = name === 'parameters' && Object.hasOwn(asMap(this.template.parameters), first.value);
      if (isOwn) return helper('ref', [literal(first.value)]);
    }
    const args = node.args.map((arg) => this.node(arg, foreign));
    if (name === 'concat' && args.length > 1 && node.args.some(({ kind }) => kind === 'string')) return joined(args);
    const hasHelper = signature && SIGNATURES.includes(signature) && takes(signature, node.args);
    return hasHelper ? fn(name, args) : fn('call', [literal(name), ...args]);
  }
}

function byHand(node: ArmNode): Code {
  return fn('expr', [literal(`[${print(node)}]`)]);
}

function isPlainNumber(text: string): boolean {
  return Number.isSafeInteger(Number(text)) && String(Number(text)) === text;
}

function isObject({ kind }: ArmNode): boolean {
  return kind !== 'string' && kind !== 'number';
}

/** Whether JavaScript and TypeScript take `expression.name` for a member, and not for something of their own. */
function isReachable(name: string): boolean {
  return name !== 'then' && name !== 'toJSON' && !(name in Object.prototype);
}
