// A config is flat, but ARM keeps some of its keys beside `properties` and the rest inside. This file decides which.

import { foldKey } from '../../../dsl/dialect/shape.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { isMap } from '../../../support/values.js';
import { catalog } from '../model/catalog/index.js';
import { bodyOf, specOf } from '../model/catalog/spec.js';
import { isIdentifier } from '../model/expression/index.js';
import { BESIDE, field } from '../model/keys.js';
import { knownEnding } from './shapes.js';

const BESIDE_KEYS: ReadonlySet<string> = new Set([...BESIDE, 'parent'].map(foldKey));

/** Gives the function that tells whether a key of this config stands beside `properties`. */
export function placement(type: string, config: ValueMap, by: 'resource' | 'dynamic'): (typed: string) => boolean {
  const pinned = catalog().find(type);
  const spec = specOf(type);
  const given = (map: Value | undefined, key: string): Value | undefined => {
    const found = Object.entries(isMap(map) ? map : {}).filter(([typed]) => foldKey(typed) === key);
    return (found.find(([typed]) => !inCapitals(typed)) ?? found[0])?.[1];
  };
  const explicit = given(config, 'properties');
  // `t.resource` with its own `properties` is written as ARM takes it.
  const body =
    by === 'resource' && explicit !== undefined ? undefined : bodyOf(spec, knownEnding(given(config, 'name')));
  const isPinned = by === 'dynamic' || given(config, 'apiversion') === pinned?.apiVersion;
  // The properties of a web app's `config` may be a map of settings, unless its name says otherwise.
  const mayBeSettings =
    explicit === undefined && Object.keys(spec?.bodyByName ?? {}).length > 0 && !body?.child('properties');

  return (typed) => {
    const [key, value] = [foldKey(typed), config[typed] as Value];
    if (mayBeSettings && inCapitals(typed)) return false;
    if (key === 'copy') return !Array.isArray(value);
    if (pinned && by === 'dynamic' && (key === 'metadata' || (key === 'sku' && pinned.innerSku))) return false;
    const [outer, inner] = [body?.find(typed), body?.child('properties')?.find(typed)];
    const isProperty = inner !== undefined && !inner.readOnly;
    if (!BESIDE_KEYS.has(key)) return isPinned && outer !== undefined && !inner && key !== 'type';
    if (!isProperty || given(explicit, key) !== undefined) return true;

    // ARM and the type both have a key of this name.
    switch (key) {
      case 'name':
      case 'properties':
      case 'dependson':
        return true;
      case 'apiversion':
        return typeof value !== 'string' || /^\d{4}-\d\d-\d\d/.test(value);
      case 'condition':
        return isDeploymentCondition(value);
      case 'parent':
        return value instanceof Expression || typeof value === 'string';
      case 'resources':
        return Object.values(Object(value)).some(
          (child) => field(child as Value, 'type') !== undefined && given(child as Value, 'apiversion') !== undefined,
        );
      case 'scope':
        return spec?.extension === true || given(config, 'existing') === true;
      case 'resourcegroup':
      case 'subscriptionid':
        return given(config, 'existing') === true;
      case 'location':
        return outer !== undefined || pinned?.location !== undefined;
      default:
        return outer?.readOnly === false || !isPinned;
    }
  };
}

/** As environment variables are written: `RESOURCE_GROUP`. */
function inCapitals(key: string): boolean {
  return key === key.toUpperCase();
}

/** ARM's own `condition` is a boolean, or names one. A type's is text, as a role assignment's is, or an object. */
function isDeploymentCondition(value: Value): boolean {
  if (typeof value === 'string') return isIdentifier(value.replaceAll('-', '_'));
  if (!(value instanceof Expression)) return typeof value === 'boolean';
  const { term } = value;
  return term.kind !== 'join' && !(term.kind === 'call' && /^(concat|format|replace)$/.test(term.name));
}
