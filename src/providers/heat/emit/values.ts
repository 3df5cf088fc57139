import { foldKey } from '../../../dsl/dialect/shape.js';
import { type Origin, problemAt } from '../../../dsl/origin.js';
import { Expression, type Target } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asList, asMap, dig, isMap, type Json, mapValues, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { comparable } from '../../shared/equality.js';
import { schemaOf } from '../model/catalog.js';
import { PSEUDO_PARAMETERS } from '../model/syntax.js';
import type { Attachments } from './attachments.js';
import { kindOf } from './nesting.js';

/** The functions that take one argument as it is, and not in a list. */
const UNLISTED = /^(get_(param|resource|file)|resource_facade|str_replace.*|repeat|make_url|yaql|not)$/;

/** Turns one stack's values into HOT. */
export class ValueEmitter {
  constructor(
    private readonly stack: Stack,
    private readonly context: EmitContext,
    private readonly attachments: Attachments,
  ) {}

  value(value: Value, at: Path): Json {
    if (Array.isArray(value)) return value.map((item, index) => this.value(item, [...at, String(index)]));
    if (isMap(value)) return mapValues(value, (item, key) => this.value(item, [...at, key]));
    if (!(value instanceof Expression)) return value;
    const { term, origin } = value;
    switch (term.kind) {
      case 'ref': {
        if (PSEUDO_PARAMETERS.includes(term.target.name)) return { get_param: term.target.name };
        const found = this.stack.resolve(term.target, ['parameters', 'resources'], at, { origin });
        return { [found?.section === 'parameters' ? 'get_param' : 'get_resource']: found?.name ?? term.target.name };
      }
      case 'attr':
        return this.attribute(term.target, term.attribute, value, at);
      case 'stackOutput':
        return this.attribute(term.target, term.output, value, at);
      case 'join':
        return this.join(term.parts, at);
      case 'call': {
        if (term.name === 'equals')
          return {
            equals: this.value(
              comparable(term.args, (side) => kindOf(this.stack, side)),
              at,
            ),
          };
        const isUnlisted = term.args.length === 1 && UNLISTED.test(term.name);
        return this.call(term.name, isUnlisted ? (term.args[0] as Value) : [...term.args], value, at);
      }
      case 'native': {
        const [name = '', args = null] = Object.entries(asMap(term.value))[0] ?? [];
        return this.call(name, args, value, at);
      }
      case 'member':
        return this.refuse(at, 'this expression was made for another provider', undefined, origin);
    }
  }

  /** A condition's name, or a test that may hold the names of others. */
  condition(value: Value, at: Path, required?: { origin?: Origin }): Json {
    if (typeof value === 'string') this.stack.resolve({ name: value }, ['conditions'], at, required);
    const [operator = '', operands = null] = Object.entries(asMap(value))[0] ?? [];
    if (/^(not|and|or)$/.test(operator)) for (const each of asList(operands)) this.condition(each, at);
    return this.value(value, at);
  }

  /** A helper's reference must lead somewhere. One that is written by hand is left to `validate`. */
  private call(name: string, written: Value, { term, origin }: Expression, at: Path): Json {
    const required = term.kind === 'call' ? { origin } : undefined;
    const args = /^get_(attr|resource)$/.test(name) ? this.followed(written) : written;
    const [first, ...rest] = asList(args);
    if (name === 'get_file') return { get_file: this.file(args, origin, at) };
    if (/^get_/.test(name) && typeof first === 'string' && !PSEUDO_PARAMETERS.includes(first)) {
      this.stack.resolve(
        { name: first, isEmitted: true },
        [name === 'get_param' ? 'parameters' : 'resources'],
        at,
        required,
      );
    }
    if (name === 'not') return { not: this.condition(args, at, required) };
    if (/^(if|and|or)$/.test(name) && Array.isArray(args)) {
      const emit = (arg: Value, index: number): Json =>
        name === 'if' && index > 0 ? this.value(arg, at) : this.condition(arg, at, required);
      return { [name]: args.map(emit) };
    }
    if (name !== 'get_attr' || !required || typeof first !== 'string' || typeof rest[0] !== 'string') {
      return { [name]: this.value(args, at) };
    }
    return {
      get_attr: [first, this.attributeName(first, rest[0]) ?? rest[0], ...asList(this.value(rest.slice(1), at))],
    };
  }

  /** The arguments of `get_attr` or `get_resource`, with the names that resources are emitted under. */
  private followed(args: Value): Value {
    if (typeof args === 'string') return this.stack.follow({ name: args }).name;
    if (!Array.isArray(args) || typeof args[0] !== 'string') return args;
    const id = this.stack.follow({ name: args[0] }).name;
    const rest = args.slice(1);
    return [id, ...(typeof rest[0] === 'string' ? [this.inChild(id, rest[0]), ...rest.slice(1)] : rest)];
  }

  /** The attribute `resource.NAME` of a stack names a resource inside it. */
  private inChild(id: string, attribute: string): string {
    const child = this.stack.children.get(id);
    return attribute.replace(/(?<=^resource\.)[^.]+/, (name) => child?.keptNames.get(name) ?? name);
  }

  /** `a.b.0` is the attribute `a` and a path into it. Some attributes have dots in their own names. */
  private attribute(target: Target, typed: string | Expression, { origin, exact, term }: Expression, at: Path): Json {
    const { name } = this.stack.follow(target);
    this.stack.resolve(target, ['resources'], at, { origin });
    if (typeof typed !== 'string') return { get_attr: [name, this.value(typed, at)] };
    const isWhole =
      term.kind === 'stackOutput' || /^(resource|Outputs)\./.test(typed) || this.attributeName(name, typed);
    const [first = '', ...path] = isWhole ? [this.inChild(name, typed)] : typed.replace(/\[(\d+)\]/g, '.$1').split('.');
    const spelled = this.attributeName(name, first);
    const child = this.stack.children.get(name);
    if (child && spelled === undefined && !/^(resource\.|show$)/.test(first)) {
      const hint = suggest(first, Object.keys(asMap(child.body.outputs))) ?? 'it declares none';
      return this.refuse(at, `the stack ${name} has no output named '${first}'`, hint, origin);
    }
    const keys = path.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
    return { get_attr: [name, exact ? first : (spelled ?? first), ...keys] };
  }

  /** The final spelling of an attribute or of a child's output, if the resource has it. */
  private attributeName(id: string, typed: string): string | undefined {
    const child = this.stack.children.get(id);
    if (child) return Object.hasOwn(asMap(child.body.outputs), typed) ? typed : undefined;
    const names = schemaOf(dig(this.stack.body, ['resources', id, 'type']))?.attributes ?? [];
    return names.includes(typed) ? typed : names.find((name) => foldKey(name) === foldKey(typed));
  }

  /** `list_join` refuses numbers and booleans, so a part that may not be text goes through `str_replace`. */
  private join(parts: readonly Value[], at: Path): Json {
    const pieces: Json[] = [];
    for (const part of parts) {
      const piece = typeof part === 'object' ? this.value(part, at) : String(part);
      if (typeof piece === 'string' && typeof pieces.at(-1) === 'string') pieces.push(`${pieces.pop()}${piece}`);
      else pieces.push(piece);
    }
    if (pieces.length < 2 && typeof pieces[0] !== 'object') return pieces[0] ?? '';
    if (parts.every((part) => typeof part !== 'object' || kindOf(this.stack, part) === 'string')) {
      return { list_join: ['', pieces] };
    }
    // Heat does not scan what it inserts, so text that looks like a placeholder is inserted too.
    const params: Json[] = [];
    const template = pieces.map((piece) =>
      typeof piece === 'string' && !/<\d+>/.test(piece) ? piece : `<${params.push(piece) - 1}>`,
    );
    const named = Object.fromEntries(params.map((param, index) => [`<${index}>`, param]));
    return { str_replace: { template: template.join(''), params: named } };
  }

  private file(path: Value, origin: Origin | undefined, at: Path): Json {
    if (typeof path !== 'string' || /^\w+:\/\//.test(path)) {
      return this.refuse(at, 'get_file takes the path of a local file, as plain text', undefined, origin);
    }
    try {
      return this.attachments.add(path, (origin ?? this.stack.originOf(at))?.place()?.file);
    } catch (error) {
      if (!(error instanceof SparkleError)) throw error;
      const message = `get_file cannot use '${path}': ${error.problems[0]?.message}`;
      return this.refuse(at, message, 'its path is relative to the file that names it', origin);
    }
  }

  refuse(at: Path, message: string, hint?: string, origin?: Origin): null {
    this.context.error(problemAt(origin ?? this.stack.originOf(at), message, hint));
    return null;
  }
}
