// Where an attribute is in what `reference()` gives, and how its keys are spelled.
import type { Shape } from '../../../dsl/dialect/shape.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import type { Problem } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { normalizedKey } from '../dialect/property-shapes.js';
import { typeShape } from '../dialect/shapes.js';
import { misspeltKey, pinnedSpec } from '../model/catalog/conformance.js';
import { attributesOf, type Kind, type Struct, specOf } from '../model/catalog/spec.js';
import { field, isDeployment } from '../model/keys.js';

/** What `reference()` leaves out unless it is asked for the full resource. */
const OUTER = ['identity', 'location', 'tags', 'properties'];
/** Some types keep these among their properties. Outside the catalog, the resource's own declaration decides. */
const MAYBE_OUTER = ['sku', 'kind', 'plan', 'zones'];

export interface AttributePath {
  readonly keys: readonly string[];
  /** Whether it starts beside `properties`, and so needs the full resource. */
  readonly isOuter: boolean;
  readonly warning?: Pick<Problem, 'message' | 'hint'>;
}

export function attributePath(resource: ValueMap, attribute: string, exact: boolean): AttributePath {
  const typed = attribute.match(/[^.[\]]+/g) ?? [];
  const written = field(resource, 'type');
  const type = typeof written === 'string' ? written : '';
  const body = specOf(type)?.body;
  const [start = ''] = typed;
  const isOuter = isBesideProperties(exact ? start : normalizedKey(start), resource, body);
  if (exact) return { keys: typed, isOuter };
  // A deployment's outputs are named like logical names.
  if (!body || isDeployment(resource)) return { keys: typed.map(normalizedKey), isOuter };

  let shape: Shape = isOuter ? typeShape(type) : typeShape(type).member('properties').shape;
  const keys = typed.map((key) => {
    const member = /^\d+$/.test(key) ? { key, shape: shape.item(Number(key)) } : shape.member(key);
    shape = member.shape;
    return member.key;
  });
  const spec = pinnedSpec(type, field(resource, 'apiVersion'));
  const unknown = spec && firstUnknown(isOuter ? keys : ['properties', ...keys], body);
  if (!unknown || (keys.length === 1 && /^(id|name)$/.test(start))) return { keys, isOuter };
  const known =
    unknown.key === keys[0] ? attributesOf(body).map(({ key }) => key) : [...unknown.struct.properties.keys()];
  if (!spec.complete && misspeltKey(unknown.key, known) === undefined) return { keys, isOuter };
  return {
    keys,
    isOuter,
    warning: { message: `${type} has no attribute '${attribute}'`, hint: suggest(unknown.key, known) },
  };
}

function isBesideProperties(key: string, resource: ValueMap, body: Struct | undefined): boolean {
  const [outer, inner] = [body?.find(key), body?.child('properties')?.find(key)];
  if (key === 'properties' || (outer && !inner && !/^(id|name)$/.test(key))) return true;
  if (inner && !outer && field(resource, key) === undefined) return false;
  return OUTER.includes(key) || (MAYBE_OUTER.includes(key) && field(resource, key) !== undefined);
}

/** The first key of a path that its structure does not have. */
function firstUnknown(keys: readonly string[], body: Struct): { key: string; struct: Struct } | undefined {
  let struct: Struct | undefined = body;
  for (const key of keys.filter((each) => /\D/.test(each))) {
    if (!struct || struct.others) return undefined;
    const kind: Kind | undefined = struct.find(key)?.kind;
    if (!kind) return struct === body ? undefined : { key, struct };
    const item: Kind = kind.is === 'list' ? kind.of : kind;
    struct = item.is === 'struct' ? item.struct : undefined;
  }
  return undefined;
}
