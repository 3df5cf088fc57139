import { dataShape, type Member, recordShape, type Shape } from '../../../dsl/dialect/shape.js';
import { isRecased, suggest, upperName } from '../../../support/names.js';
import { FOR_EACH } from '../model/keys.js';

/**
 * Lets intrinsic functions stand in for a shape: the branches of `Fn::If` take the shape itself, and the
 * fragment of a loop takes that of the map which the loop expands in.
 */
export function withIntrinsics(base: Shape, loopsIn?: () => Shape): Shape {
  const fragment = (index: number): Shape => (index === 2 ? (loopsIn?.() ?? shape) : dataShape);
  const loop: Shape = {
    member: (key) => ({ key, shape: loop }),
    item: fragment,
    argument: (_, index) => fragment(index),
  };
  const shape: Shape = {
    typed: base.typed,
    member(typed): Member {
      if (!typed.startsWith('Fn::')) return base.member(typed);
      return { key: typed, shape: typed.startsWith(FOR_EACH) ? loop : dataShape };
    },
    item(index): Shape {
      const item = base.item(index);
      return item === base ? shape : item;
    },
    argument(call, index): Shape {
      if (call === 'Fn::If') return index > 0 ? shape : dataShape;
      if (call === 'Fn::Select' && index === 1) return { member: dataShape.member, item: () => shape };
      return call === 'Fn::ForEach' ? fragment(index) : dataShape;
    },
  };
  return shape;
}

/** A key that nothing is known of. */
export function unknownMember(typed: string): Member {
  return { key: isRecased(typed) ? upperName(typed) : typed, shape: unknownShape };
}

export const unknownShape: Shape = withIntrinsics({ member: unknownMember, item: () => unknownShape });

/** Known keys. With `owner`, any other key is warned of. */
export function structure(known: Readonly<Record<string, Shape>>, owner?: string, loopsIn?: () => Shape): Shape {
  const other = (typed: string): Member =>
    owner ? strayMember(typed, owner, Object.keys(known)) : unknownMember(typed);
  return withIntrinsics(recordShape(known, other), loopsIn);
}

export function strayMember(typed: string, owner: string, known: readonly string[]): Member {
  return {
    ...unknownMember(typed),
    warning: { message: `${owner} has no property '${typed}'`, hint: suggest(typed, known) },
  };
}
