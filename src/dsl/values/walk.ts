import { isMap } from '../../support/values.js';
import { Expression } from './expression.js';
import type { Value } from './value.js';

/** Every expression in a value, those inside other expressions included. */
export function* expressionsIn(value: Value): Generator<Expression> {
  if (value instanceof Expression) yield value;
  for (const part of partsOf(value)) yield* expressionsIn(part);
}

/** The values directly inside a list, a map or an expression. */
export function partsOf(value: Value): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (isMap(value)) return Object.values(value);
  if (!(value instanceof Expression)) return [];
  const { term } = value;
  switch (term.kind) {
    case 'ref':
    case 'stackOutput':
      return [];
    case 'attr':
      return [term.attribute];
    case 'join':
      return term.parts;
    case 'call':
      return term.args;
    case 'member':
      return [term.of, term.key];
    case 'native':
      return [term.value];
  }
}
