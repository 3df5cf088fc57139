import { dataShape, type Shape } from '../../dsl/dialect/shape.js';
import { shapeByType } from '../../dsl/tree/spell.js';
import { isMap, type Json, type JsonMap, type Path } from '../../support/values.js';
import type { Verbatim } from '../contract/importer.js';
import { assignment, type Code, literal, raw } from '../neutral/code.js';

/** What the type declarations accept at one place. */
export interface Expected {
  /** The alternative that this value takes, or undefined if `tsc` would reject it. It looks only one level down. */
  fit(value: Json): Expected | undefined;
  /** For a key or an index of a value that fits. Undefined if there is no such key. */
  below(key: string): Expected | undefined;
}

export const anything: Expected = { fit: () => anything, below: () => anything };

/** A place in a document, and how the builder will treat what is written there. */
export interface Position {
  readonly path: Path;
  readonly shape: Shape;
  readonly expected: Expected;
  /**
   * `recased`: keys are spelled for the builder to case. `exact`: inside `t.raw`. `verbatim`: the same, with no
   * helpers. `stable`: in a helper's argument inside `t.raw`, where a key must hold whether or not it is cased.
   */
  readonly mode: 'recased' | 'exact' | 'verbatim' | 'stable';
}

/** Writes a document's values as code. A provider adds its expressions and spellings. */
export abstract class CodeWriter {
  constructor(readonly verbatim: Verbatim) {}

  /** The code for a value that is an expression, or that needs escaping. */
  protected abstract expression(value: Json, at: Position): Code | undefined;

  /** The ways to type a key, the best first. */
  protected spellings(key: string): readonly string[] {
    return [key];
  }

  value(value: Json, at: Position): Code {
    return { ...(this.expression(value, at) ?? this.data(value, at)), at: at.path };
  }

  /** A value as it stands, inside `t.raw` if its keys or its type call for that. */
  data(value: Json, at: Position): Code {
    const expected = at.expected.fit(value);
    if (!expected) return this.exactly(value, at);
    if (typeof value !== 'object' || value === null) return literal(value);
    if (Array.isArray(value)) {
      const inside = { ...at, expected };
      return { kind: 'list', items: value.map((item, index) => this.value(item, below(inside, index))) };
    }
    const inside = { ...at, expected, shape: shapeByType(value, at.shape) ?? at.shape };
    const keys = Object.keys(value);
    const spelled = keys.map((key) => this.spell(value, key, inside));
    if (spelled.includes(undefined)) return this.exactly(value, at);
    const entries = keys.map((key, index): [string, Code] => [
      spelled[index] ?? key,
      this.value(value[key] as Json, below(inside, key)),
    ]);
    return { kind: 'object', entries };
  }

  exactly(value: Json, at: Position): Code {
    return isExact(at) ? this.data(value, at) : raw(this.data(value, { ...at, expected: anything, mode: 'exact' }));
  }

  /** How to type a key of this map so that it comes out the same and passes `tsc`, if there is a way. */
  spell(map: JsonMap, key: string, at: Position, choices?: readonly string[]): string | undefined {
    if (isExact(at)) return key;
    const expected = at.expected.below(key);
    const value = map[key] as Json;
    // `t.raw` around a string does not change its type, so it has to wrap the object that holds the key.
    if (!expected || (typeof value === 'string' && !expected.fit(value))) return undefined;
    return (at.mode === 'stable' ? [key] : (choices ?? this.spellings(key))).find((typed) => {
      const { key: final, warning } = at.shape.member(typed);
      return final === key && !warning && (typed === key || !Object.hasOwn(map, typed));
    });
  }

  /** `node.key = value`, through `t.raw(node)` if need be. `at` is the node's position. */
  assign(node: Code, map: JsonMap, key: string, at: Position, choices?: readonly string[]): Code {
    const inner = below(at, key);
    const typed = this.verbatim.touches(inner.path) ? undefined : this.spell(map, key, at, choices);
    if (typed === undefined) return this.assignExactly(node, map, key, at);
    return assignment(node, typed, this.value(map[key] as Json, inner), inner.path);
  }

  assignExactly(node: Code, map: JsonMap, key: string, at: Position): Code {
    const inner = below(at, key);
    const mode = at.mode === 'verbatim' || this.verbatim.touches(inner.path) ? 'verbatim' : 'exact';
    return assignment(raw(node), key, this.value(map[key] as Json, { ...inner, expected: anything, mode }), inner.path);
  }

  /** Splits a map into the keys that the builder can case correctly, and those that need `assignExactly`. */
  split(map: JsonMap, at: Position): { entries: [string, Code][]; strays: string[] } {
    const entries: [string, Code][] = [];
    const strays: string[] = [];
    for (const [key, value] of Object.entries(map)) {
      const inner = below(at, key);
      const typed = this.verbatim.touches(inner.path) ? undefined : this.spell(map, key, at);
      if (typed === undefined) strays.push(key);
      else entries.push([typed, this.value(value, inner)]);
    }
    return { entries, strays };
  }
}

export function rootPosition(shape: Shape): Position {
  return { path: [], shape, expected: anything, mode: 'recased' };
}

/** The position of a key, or of an index. */
export function below({ path, shape, expected, mode }: Position, key: string | number): Position {
  return {
    path: [...path, String(key)],
    shape: typeof key === 'number' ? shape.item(key) : shape.member(key).shape,
    expected: expected.below(String(key)) ?? anything,
    mode,
  };
}

/** The position of a helper's argument. */
export function argumentAt(at: Position, path: Path, expected: Expected, shape: Shape = dataShape): Position {
  return { path, shape, expected, mode: at.mode === 'recased' ? 'recased' : 'stable' };
}

export function isExact({ mode }: Position): boolean {
  return mode === 'exact' || mode === 'verbatim';
}

export function isFilledMap(value: Json | undefined): value is JsonMap {
  return isMap(value) && Object.keys(value).length > 0;
}
