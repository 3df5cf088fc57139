import { asMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { Difference } from '../../contract/rehearsal.js';
import type { Catalog, Kind, Properties } from './catalog/spec.js';
import { isSame } from './equality.js';
import { choiceIn } from './evaluator/values.js';
import { STACK_TYPE } from './keys.js';
import { REVISION } from './sam/index.js';

type Action = Difference['action'];

/** Whether two values that are not the same are sure to differ, which they are not if a part is unknown. */
export type Differs = (before: Json | undefined, after: Json | undefined) => boolean;

/**
 * What changing a resource's evaluated body does to it, by the catalog. Where that is silent, "may". CloudFormation
 * leaves a resource alone if only its `DependsOn` changes.
 */
export function compare(
  catalog: Catalog,
  type: string,
  before: JsonMap,
  after: JsonMap,
  differs: Differs,
): Difference | undefined {
  const [old, next] = [membersOf(before.Properties), membersOf(after.Properties)];
  const properties = changedKeys(old, next);
  const spec = catalog.spec(type);

  /** Undefined for a property that the catalog lacks. */
  function ofProperty(among: Properties, key: string, was: Json | undefined, is: Json | undefined): Action | undefined {
    const property = own(among, key);
    if (!property) return undefined;
    if (property.replaces === 'yes') return differs(was, is) ? 'replace' : 'may-replace';
    return gravest([property.replaces && 'may-replace', ofValue(property.kind, was, is)]);
  }

  /** A property that changes in place may hold one that does not. */
  function ofValue(kind: Kind, was: Json | undefined, is: Json | undefined): Action {
    if (typeof kind === 'string') return 'modify';
    if ('union' in kind) return gravest(kind.union.map((each) => ofValue(each, was, is)));
    const [olds, nexts] = [membersOf(was), membersOf(is)];
    return gravest(
      changedKeys(olds, nexts).map((key) =>
        'struct' in kind
          ? ofProperty(own(spec?.structs ?? {}, kind.struct) ?? {}, key, own(olds, key), own(nexts, key))
          : ofValue('list' in kind ? kind.list : kind.map, own(olds, key), own(nexts, key)),
      ),
    );
  }

  const actions = properties.map((key): Action => {
    if (type === STACK_TYPE) return 'modify';
    // A custom resource's own code decides whether it is replaced.
    if (!spec || type === 'AWS::CloudFormation::CustomResource') return 'may-replace';
    return ofProperty(spec.properties, key, own(old, key), own(next, key)) ?? 'may-replace';
  });
  const isIgnored = (key: string): boolean =>
    key === 'Properties' || key === 'DependsOn' || (key === 'Condition' && !after.Condition);
  const attributes = changedKeys(before, after).filter((key) => !isIgnored(key));
  // A condition that turns false deletes the resource.
  if (attributes.includes('Condition')) actions.push('may-replace');
  if (attributes.includes(REVISION))
    actions.push(differs(before[REVISION], after[REVISION]) ? 'replace' : 'may-replace');
  const changed = [...properties, ...attributes];
  return changed.length > 0 ? { action: gravest(actions), properties: changed } : undefined;
}

function changedKeys(before: JsonMap, after: JsonMap): string[] {
  return Object.keys({ ...before, ...after }).filter((key) => !isSame(own(before, key), own(after, key)));
}

function gravest(actions: readonly (Action | undefined)[]): Action {
  return (['replace', 'may-replace'] as const).find((action) => actions.includes(action)) ?? 'modify';
}

/** Each member of an undecided choice is the choice between its branches' members. */
function membersOf(value: Json | undefined): JsonMap {
  if (Array.isArray(value)) return Object.fromEntries(value.entries());
  const [condition, ...branches] = choiceIn(value) ?? [];
  if (condition === undefined) return asMap(value);
  const members = branches.map(membersOf);
  return mapValues<Json, Json>(Object.assign({}, ...members), (_, key) => ({
    'Fn::If': [condition, ...members.map((each) => own(each, key) ?? null)],
  }));
}
