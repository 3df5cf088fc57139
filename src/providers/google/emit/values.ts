import { type Origin, problemAt } from '../../../dsl/origin.js';
import { Expression, type Target } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asMap, isMap, type Json, own, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Found, Stack } from '../../contract/templates.js';
import { propertiesShape } from '../dialect/shapes.js';
import { referenceAttribute } from '../model/catalog.js';
import { readsOf } from '../model/jinja-code.js';
import { REFERABLE } from '../model/names.js';
import { expression, type Piece, quoted, show } from '../model/text.js';
import { referredKind } from './stack-boundary.js';

/** The names that resources have in the deployment. */
export interface Names {
  of(stack: Stack, id: string): readonly Piece[];
  byName(name: string): { readonly stack: Stack; readonly id: string } | undefined;
  /** The emitted form of a name that is written by hand. It differs for a resource that keeps an old name. */
  follow(name: string): string;
  /** Whether some name is known only at deployment. */
  readonly anyComputed: boolean;
}

const REFERENCE = /(?<=\$\(ref\.)[^.)\s]*(?=[.)\s])/g;

/** Turns one stack's values into data whose strings are Jinja. Without `names`, no resource may be referred to. */
export class ValueEmitter {
  constructor(
    private readonly stack: Stack,
    private readonly context: EmitContext,
    private readonly names?: Names,
  ) {}

  value(value: Value, at: Path): Json {
    if (typeof value === 'string' || value instanceof Expression) return show(this.pieces(value, at));
    if (Array.isArray(value)) return value.map((item, index) => this.value(item, [...at, String(index)]));
    if (!isMap(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [show([key]), this.value(item, [...at, key])]),
    );
  }

  pieces(value: Value, at: Path): Piece[] {
    if (typeof value === 'string') this.noteReferences(value, at);
    if (value !== null && typeof value !== 'object') return [this.followed(String(value))];
    if (!(value instanceof Expression)) return this.refuse(at, undefined, `${at.join('.')} must be text`);
    const { term, origin } = value;
    switch (term.kind) {
      case 'ref': {
        const found = this.stack.resolve(term.target, ['parameters', 'resources'], at, { origin });
        if (found?.section === 'parameters') return [expression(`properties[${quoted(found.name)}]`)];
        return this.reference(found, referenceAttribute(this.typeOf(found?.name ?? '')), value, at);
      }
      case 'attr':
        return this.reference(this.resource(term.target, at, origin), term.attribute, value, at);
      case 'stackOutput':
        return this.reference(this.resource(term.target, at, origin), term.output, value, at);
      case 'join': {
        const pieces = term.parts.flatMap((part) => this.pieces(part, at)).filter((piece) => piece !== '');
        const isText = term.parts.some((part) => referredKind(this.stack, part) === 'string');
        // An expression that stands alone keeps its type, and this must be text.
        const typed = pieces.length === 1 && typeof pieces[0] === 'object' && !isText;
        return typed ? [...pieces, expression('""')] : pieces;
      }
      case 'call': {
        const code = this.followed(String(term.args[0]));
        for (const { holder, name } of readsOf(code)) {
          if (holder === 'properties' && name !== undefined) this.stack.resolve({ name }, ['parameters'], at);
        }
        return [{ kind: term.name === 'statement' ? 'statement' : 'expression', code }];
      }
      case 'member':
      case 'native':
        return this.refuse(at, origin, 'this expression was made for another provider');
    }
  }

  private typeOf(id: string): string {
    const { type } = asMap(own(asMap(this.stack.body.resources), id));
    return typeof type === 'string' ? type : '';
  }

  private resource(target: Target, at: Path, origin: Origin | undefined): Found | undefined {
    return this.stack.resolve(target, ['resources'], at, { origin });
  }

  private reference(found: Found | undefined, attribute: string | Expression, from: Expression, at: Path): Piece[] {
    if (!found) return [];
    if (!this.names) {
      const message = `the name of ${at[1]} refers to the resource ${found.name}, but names are fixed before any is made`;
      return this.refuse(at, from.origin, message, 'put it in properties.name instead');
    }
    const name = this.names.of(this.stack, found.name);
    if (name.some((piece) => typeof piece === 'string' && piece !== '' && !REFERABLE.test(piece))) {
      const message = `'${show(name)}' cannot be referred to: $(ref.…) takes letters, digits, '-' and '_'`;
      return this.refuse(at, from.origin, message, 'give the resource a plainer name, and set properties.name');
    }
    const path =
      attribute instanceof Expression ? this.pieces(attribute, at) : [this.attribute(found.name, attribute, from, at)];
    return ['$(ref.', ...name, '.', ...path, ')'];
  }

  /** A path into a resource, or into a child's outputs, in its final spelling. */
  private attribute(id: string, typed: string, { exact, origin, term }: Expression, at: Path): string {
    const child = this.stack.children.get(id);
    const outputs = Object.keys(asMap(child?.body.outputs));
    let shape = propertiesShape(this.typeOf(id));
    const spelled = typed.replace(/\[.*?\]|\.(\d+)(?![^.[])|(\.?)([^.[]+)/g, (whole, index, dot, key) => {
      if (key === undefined) return index === undefined ? whole : `[${index}]`;
      const member = shape.member(key);
      shape = member.shape;
      return dot + (exact || outputs.includes(key) ? key : member.key);
    });
    const [first = ''] = spelled.split(/[.[]/);
    if (child && !outputs.includes(first)) {
      const hint = term.kind === 'ref' ? 'write t.stackOutput(stack, name)' : suggest(first, outputs);
      this.refuse(at, origin, `the stack ${id} has no output named '${first}'`, hint ?? 'it declares none');
    }
    return spelled;
  }

  private followed(text: string): string {
    const { names } = this;
    return names && text.includes('$(ref.') ? text.replace(REFERENCE, (name) => names.follow(name)) : text;
  }

  /** The service has no escape for `$(ref.`, so text that holds it is a reference written by hand. */
  private noteReferences(text: string, at: Path): void {
    if (!this.names || !text.includes('$(ref.')) return;
    for (const [name] of text.matchAll(REFERENCE)) {
      const named = this.names.byName(name);
      if (named?.stack === this.stack) this.stack.resolve({ name: named.id, isEmitted: true }, ['resources'], at);
      if (named || this.names.anyComputed) continue;
      const message = `Deployment Manager takes '$(ref.${name}' for a reference, and no resource has that name`;
      const hint = 'for a reference, write t.attr(resource, path); text cannot hold $(ref. since there is no escape';
      this.context.warn(problemAt(this.stack.originOf(at), message, hint));
    }
  }

  private refuse(at: Path, origin: Origin | undefined, message: string, hint?: string): Piece[] {
    this.context.error(problemAt(origin ?? this.stack.originOf(at), message, hint));
    return [];
  }
}
