import { AssetExpression } from '../../../../dsl/values/asset.js';
import { Expression, type Term } from '../../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../../dsl/values/value.js';
import { partsOf } from '../../../../dsl/values/walk.js';
import { isMap, mapValues, own, type Path } from '../../../../support/values.js';
import type { AssetProperty, AssetUse } from '../../../contract/assets.js';
import { STACK_TYPE } from '../keys.js';
import { type FileProperty, INCLUDE_PROPERTIES, METADATA_PROPERTIES, RESOURCE_PROPERTIES } from './properties.js';

const INCLUDE = 'AWS::Include';

/** The resource, or other holder of properties, that a value is in. */
interface Owner {
  readonly type: string;
  readonly properties: readonly FileProperty[];
  /** The keys from its properties to the value. The branches of an `Fn::If` add none. */
  readonly keys: Path;
}

interface Position {
  readonly path: Path;
  readonly inExpression?: boolean;
  /** Inside a function that computes with the value, which is therefore not the property's own. */
  readonly isOperand?: boolean;
  readonly owner?: Owner;
}

/** Replaces each asset and each local path. See `AssetSupport.rewrite`. */
export function rewrite(body: ValueMap, replace: (use: AssetUse) => Value): ValueMap {
  function visit(value: Value, at: Position): Value {
    if (value instanceof AssetExpression) return replace({ path: at.path, value, property: propertyAt(at, value) });
    if (value instanceof Expression) return expression(value, { ...at, inExpression: true });
    if (Array.isArray(value)) return list(value, (index) => below(at, String(index)));
    if (isMap(value)) return map(value, at);
    const property = typeof value === 'string' ? propertyAt(at) : undefined;
    if (!property || typeof value !== 'string' || !isLocalPath(value, property)) return value;
    return replace({ path: at.path, value, property });
  }

  function list(items: readonly Value[], positionOf: (index: number) => Position): Value[] {
    const copy = items.map((item, index) => visit(item, positionOf(index)));
    return copy.every((item, index) => item === items[index]) ? (items as Value[]) : copy;
  }

  function map(entries: ValueMap, at: Position): ValueMap {
    const copy = mapValues(entries, (item, key) => {
      if (at.path.length === 1 && at.path[0] === 'Resources' && !mayNameFiles(item)) return item;
      const next = below(at, key);
      if (key === 'Fn::If' && Array.isArray(item)) {
        return list(item, (index) => ({ ...ifArgument(at, index), path: below(next, String(index)).path }));
      }
      const owner = ownerBelow(entries, key, at);
      return visit(item, owner ? { ...next, owner, isOperand: false } : next);
    });
    return Object.keys(copy).every((key) => copy[key] === entries[key]) ? entries : copy;
  }

  function expression(original: Expression, at: Position): Expression {
    const { term } = original;
    const operand = { ...at, isOperand: true };
    const rebuilt = (before: unknown, after: unknown, changed: Term): Expression =>
      before === after ? original : new Expression(changed, original.origin, original.exact);
    if (term.kind === 'native') {
      const value = visit(term.value, at);
      return rebuilt(term.value, value, { ...term, value });
    }
    if (term.kind === 'join') {
      const parts = list(term.parts, () => operand);
      return rebuilt(term.parts, parts, { ...term, parts });
    }
    if (term.kind !== 'call') return original;
    const args = list(term.args, (index) => {
      if (term.name === 'Fn::If') return ifArgument(at, index);
      const includes = term.name === 'Fn::Transform' && term.args[0] === INCLUDE && index === 1;
      return includes ? { ...at, isOperand: false, owner: ownerOf(INCLUDE, INCLUDE_PROPERTIES) } : operand;
    });
    return rebuilt(term.args, args, { ...term, args });
  }

  return map(body, { path: [] });
}

/** A quick look that rules out most resources: they have no asset, no include and no type that takes a file. */
function mayNameFiles(value: Value): boolean {
  if (typeof value === 'string') return value === INCLUDE || Object.hasOwn(RESOURCE_PROPERTIES, value);
  return value instanceof AssetExpression || partsOf(value).some(mayNameFiles);
}

function below(at: Position, key: string): Position {
  const { path, owner, inExpression } = at;
  return {
    ...at,
    path: inExpression ? path : [...path, key],
    owner: owner && { ...owner, keys: [...owner.keys, key] },
  };
}

function ifArgument(at: Position, index: number): Position {
  return index === 0 ? { ...at, isOperand: true } : at;
}

function ownerOf(type: string, properties: readonly FileProperty[] | undefined): Owner {
  return { type, properties: properties ?? [], keys: [] };
}

/** The owner that starts at this key of a map, if one does. */
function ownerBelow(map: ValueMap, key: string, { path, owner }: Position): Owner | undefined {
  if (key === 'Parameters' && map.Name === INCLUDE) return ownerOf(INCLUDE, INCLUDE_PROPERTIES);
  if (owner) return undefined;
  const [section] = path;
  // At any depth, since a loop may hold the resource. Its other keys get an owner too, so that data is never a resource.
  if (section === 'Resources' && typeof map.Type === 'string') {
    return ownerOf(map.Type, key === 'Properties' ? own(RESOURCE_PROPERTIES, map.Type) : []);
  }
  if (path.length !== 1) return undefined;
  if (section === 'Globals') return ownerOf(`Globals.${key}`, own(RESOURCE_PROPERTIES, `AWS::Serverless::${key}`));
  return section === 'Metadata' ? ownerOf(key, own(METADATA_PROPERTIES, key)) : undefined;
}

/** A part of an asset's address counts anywhere within the property, as in `Code.S3Key`. All else must be its value. */
function propertyAt(at: Position, asset?: AssetExpression): AssetProperty | undefined {
  const { owner, isOperand, inExpression, path } = at;
  if (!owner) return undefined;
  const { type, keys } = owner;
  const found = owner.properties.find(
    (property) =>
      (asset?.part !== undefined || (!isOperand && keys.length === property.path.length)) &&
      property.path.every((key, index) => key === keys[index] || (key === '*' && index < keys.length)),
  );
  if (!found) return undefined;
  const isOwnStack = type === STACK_TYPE && !inExpression && path.length === 4;
  return { ...found, name: `${found.path.join('.')} of ${type}`, nests: isOwnStack ? path[1] : undefined };
}

/** A URL, an ARN and a dynamic reference are no paths. An image's address has no scheme, so a path must look like one. */
function isLocalPath(text: string, { takes }: AssetProperty): boolean {
  if (takes === 'image') return /^(\.|\/)/.test(text);
  return text !== '' && !/^([a-z][a-z\d+.-]+:\/\/|arn:)/i.test(text) && !text.includes('{{resolve:');
}
