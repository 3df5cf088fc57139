import { isDeepStrictEqual } from 'node:util';
import { asMap, isMap, type JsonMap } from '../../../support/values.js';
import type { Change, ChangeAction } from '../../contract/driver.js';
import type { Catalog } from '../model/catalog/spec.js';
import { compareProperties } from '../model/compare-properties.js';
import { childOf, withoutChild } from '../model/templates.js';
import type { Scope } from './scope.js';

const ATTRIBUTES = ['Metadata', 'DeletionPolicy', 'UpdateReplacePolicy', 'UpdatePolicy', 'CreationPolicy'];

/**
 * The changes in a stack that no change set covers, from its templates and the catalog.
 * `fate` is what happens to the stack itself. Conditions are not evaluated.
 */
export function compareTemplates(scope: Scope, catalog: Catalog, fate: ChangeAction): Change[] {
  const ids = new Set([scope.after, scope.before].flatMap((template) => Object.keys(asMap(template.Resources))));
  return [...ids].flatMap((id) => {
    const [old, next] = scope.pair('Resources', id);
    const before = fate === 'add' ? undefined : old;
    const after = fate === 'remove' ? undefined : next;
    const resource = after ?? before;
    if (!isMap(resource) || id.startsWith('Fn::')) return [];
    const type = String(resource.Type);
    const difference: Pick<Change, 'action' | 'properties'> =
      before && after
        ? differenceOf(scope, withoutChild(asMap(before)), withoutChild(asMap(after)), catalog)
        : { action: after ? 'add' : 'remove', properties: [] };
    const below = childOf(resource) ? compareTemplates(scope.child(id), catalog, difference.action) : [];
    const same = difference.action === 'modify' && difference.properties.length === 0 && below.length === 0;
    if (same && isDeepStrictEqual(childOf(before), childOf(after))) return [];
    return [{ stack: scope.path, id, type, ...difference }, ...below];
  });
}

function differenceOf(
  scope: Scope,
  before: JsonMap,
  after: JsonMap,
  catalog: Catalog,
): Pick<Change, 'action' | 'properties'> {
  if (before.Type !== after.Type) return { action: 'replace', properties: ['Type'] };
  const { action, properties } = compareProperties(catalog, String(after.Type), before, after, {
    isSame: (old, next) => scope.isSteadyValue(old, next),
    differs: (old, next) => scope.differs(old, next),
  });
  const attributes = ATTRIBUTES.filter((name) => !isDeepStrictEqual(before[name], after[name]));
  const [was, is] = [before, after].map(({ Condition = null }) => ({ Condition }));
  if (scope.isSteadyValue(was, is)) return { action, properties: [...properties, ...attributes] };
  // A condition that turns false deletes the resource.
  return {
    action: action === 'modify' ? 'may-replace' : action,
    properties: [...properties, 'Condition', ...attributes],
  };
}
