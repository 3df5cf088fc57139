// How the keys within a resource's properties are spelled: by the catalog where it knows them, else by a general rule.
import { dataShape, foldKey, type Member, recordShape, type Shape } from '../../../dsl/dialect/shape.js';
import { isRecased, lowerName } from '../../../support/names.js';
import type { Kind, Struct } from '../model/catalog/spec.js';

/** Where the catalog does not know a key, these names are taken for maps whose keys are the user's own. */
const DATA_PROPERTIES: ReadonlySet<string> = new Set(
  [
    ...['tags', 'metadata', 'labels', 'nodeLabels', 'annotations', 'userAssignedIdentities', 'addonProfiles'],
    ...['settings', 'protectedSettings', 'configurationSettings', 'configurationProtectedSettings', 'config'],
    ...['definition', 'parameters', 'parameterValues', 'customParameterValues', 'policyRule', 'mainTemplate'],
    ...['appSettings', 'environmentVariables', 'redisConfiguration', 'customProperties', 'webhookProperties'],
    ...['customHeaders', 'headers', 'streamDeclarations', 'typeProperties', 'secret', 'variables'],
  ].map(foldKey),
);

export function normalizedKey(typed: string): string {
  return isRecased(typed) ? lowerName(typed) : typed;
}

/** A shape whose keys also apply within both branches of a conditional. */
function valueShape(member: Shape['member'], item?: () => Shape): Shape {
  const shape: Shape = {
    member,
    item: item ?? (() => shape),
    argument: (call, index) => (call === 'if' && index > 0 ? shape : dataShape),
  };
  return shape;
}

/** A list under a data key holds structure again, as in `appSettings: [{ name, value }]`. */
const dataProperty: Shape = { member: dataShape.member, item: () => unknownShape };

/** Structure that the catalog does not describe. */
export const unknownShape: Shape = valueShape((typed) => ({
  key: normalizedKey(typed),
  shape: DATA_PROPERTIES.has(foldKey(typed)) ? dataProperty : unknownShape,
}));

export function shapeOfKind(kind: Kind): Shape {
  switch (kind.is) {
    case 'json':
      return dataShape;
    case 'list':
      return valueShape(shapeOfKind(kind.of).member, () => shapeOfKind(kind.of));
    case 'map':
      return valueShape((key) => ({ key, shape: shapeOfKind(kind.of) }));
    case 'struct':
    case 'mixed':
      return shapeOfStruct(kind.struct);
    default:
      return unknownShape;
  }
}

const structShapes = new Map<Struct, Shape>();

function shapeOfStruct(struct: Struct): Shape {
  const shape = structShapes.get(struct) ?? valueShape((typed) => memberOf(struct, typed));
  structShapes.set(struct, shape);
  return shape;
}

function memberOf(struct: Struct, typed: string): Member {
  const property = struct.find(typed);
  if (property) return { key: property.key, shape: shapeOfKind(property.kind) };
  if (typed === 'copy') return { key: typed, shape: propertyLoops(struct) };
  const { others } = struct;
  return others ? { key: typed, shape: shapeOfKind(others) } : unknownShape.member(typed);
}

/** `copy: [{ name, count, input }]`, where each `input` is an item of one of the structure's lists. */
function propertyLoops(struct: Struct): Shape {
  const items = [...struct.properties.values()].flatMap(({ kind }) =>
    kind.is === 'list' && kind.of.is === 'struct' ? kind.of.struct : [],
  );
  return recordShape({ input: shapeOfAny(items) }, unknownShape.member);
}

function shapeOfAny(structs: readonly Struct[]): Shape {
  return valueShape((typed) => {
    const holders = structs.filter((struct) => struct.find(typed));
    const [first] = holders;
    if (!first) return unknownShape.member(typed);
    const member = memberOf(first, typed);
    const inner = holders.flatMap((struct) => struct.child(member.key) ?? []);
    return inner.length > 1 ? { key: member.key, shape: shapeOfAny(inner) } : member;
  });
}
