import { dataKeys, dataShape, foldKey, type Member, type Shape } from '../../../dsl/dialect/shape.js';
import { own } from '../../../support/values.js';
import { alternativesOf, structsIn } from '../model/catalog/kinds.js';
import type { Kind, Properties, ResourceSpec } from '../model/catalog/spec.js';
import { conditionOperator } from '../model/iam-operators.js';
import { strayMember, structure, unknownMember, unknownShape, withIntrinsics } from './structure.js';

const principal = structure(dataKeys(['AWS', 'Service', 'Federated', 'CanonicalUser']));
/** Operators are matched. The condition keys below them stay as typed. */
const condition = withIntrinsics({
  member: (typed) => ({ key: conditionOperator(typed) ?? typed, shape: dataShape }),
  item: () => dataShape,
});
const statementKeys = {
  ...dataKeys(['Sid', 'Effect', 'Action', 'NotAction', 'Resource', 'NotResource']),
  Condition: condition,
  Principal: principal,
  NotPrincipal: principal,
};
/** Some properties hold a statement where others hold a whole document. */
const policyShape = structure({
  ...dataKeys(['Version', 'Id']),
  Statement: structure(statementKeys),
  ...statementKeys,
});

/** The shape of a type's `Properties`. With `open`, the type takes properties of the user's own. */
export function propertiesShape(spec: ResourceSpec, open = false): Shape {
  const shapes = new Map<string, Shape>();

  /** The shape that serves all these kinds. It is cached, since structures may contain themselves. */
  function shapeOf(kinds: readonly Kind[]): Shape {
    const id = JSON.stringify(kinds);
    const shape = shapes.get(id) ?? build(kinds.flatMap((kind) => alternativesOf(kind)));
    shapes.set(id, shape);
    return shape;
  }

  function build(kinds: readonly Kind[]): Shape {
    const nested = kinds.filter((kind) => typeof kind === 'object');
    if (nested.length === 0) return kinds.includes('policy') ? policyShape : dataShape;
    const names = nested.flatMap((kind) => ('struct' in kind ? [kind.struct] : []));
    const items = nested.flatMap((kind) => ('list' in kind ? [kind.list] : []));
    const values = nested.flatMap((kind) => ('map' in kind ? [kind.map] : []));
    const structs = names.map((name) => own(spec.structs, name) ?? {});
    const known = structs.flatMap(Object.keys);

    function other(key: string): Member {
      if (kinds.includes('policy')) return policyShape.member(key);
      // One object may stand where a list of them is expected.
      if (items.length === kinds.length && items.some((item) => structsIn(item).length > 0 || item === 'policy'))
        return loneItem(key);
      if (values.length > 0) return { key, shape: shapeOf(values) };
      if (known.length > 0 && !kinds.includes('json')) return strayMember(key, `${spec.type}.${names[0]}`, known);
      return { key, shape: dataShape };
    }
    /** A key that no item has is data, as in a map of tags. */
    function loneItem(key: string): Member {
      const member = shapeOf(items).member(key);
      return member.warning ? { key, shape: dataShape } : member;
    }
    let itemShape: Shape | undefined;
    const shape = withIntrinsics({
      member: members(structs, other),
      item: (): Shape => {
        itemShape ??= items.length > 0 ? shapeOf(items) : shape;
        return itemShape;
      },
    });
    return shape;
  }

  function members(structs: readonly Properties[], other: (key: string) => Member): (typed: string) => Member {
    const keys = structs.flatMap(Object.keys);
    const cache = new Map<string, Member>();
    const find = (typed: string): Member => {
      const folded = foldKey(typed);
      const key = keys.includes(typed) ? typed : keys.find((candidate) => foldKey(candidate) === folded);
      if (key === undefined) return other(typed);
      return { key, shape: shapeOf(structs.flatMap((struct) => own(struct, key)?.kind ?? [])) };
    };
    return (typed) => {
      const member = cache.get(typed) ?? find(typed);
      cache.set(typed, member);
      return member;
    };
  }

  const known = Object.keys(spec.properties);
  const other = (key: string): Member => (open ? unknownMember(key) : strayMember(key, spec.type, known));
  return withIntrinsics({ member: members([spec.properties], other), item: () => unknownShape });
}
