import { asList, asMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { Difference } from '../../contract/rehearsal.js';
import type { Catalog, Kind, Properties } from './catalog/spec.js';
import { isSame } from './equality.js';
import { STACK_TYPE } from './keys.js';
import { changesInPlace, underlyingType } from './serverless.js';

type Action = Difference['action'];

/** How values are told apart. */
export interface Judge {
  isSame(before: Json | undefined, after: Json | undefined): boolean;
  /** Whether values that may differ are sure to. */
  differs(before: Json | undefined, after: Json | undefined): boolean;
}

const EVALUATED: Judge = { isSame, differs: () => true };

/** What changing a resource's evaluated definition does to it, by the catalog. Where that is silent, "may". */
export function compare(catalog: Catalog, type: string, before: JsonMap, after: JsonMap): Difference | undefined {
  const { action, properties } = compareProperties(catalog, type, before, after, EVALUATED);
  const attributes = changedKeys(before, after, EVALUATED).filter((key) => key !== 'Properties');
  return properties.length + attributes.length === 0
    ? undefined
    : { action, properties: [...properties, ...attributes] };
}

/** The same for its properties alone, which may still hold expressions. */
export function compareProperties(
  catalog: Catalog,
  type: string,
  before: JsonMap,
  after: JsonMap,
  judge: Judge,
): Difference {
  const [old, next] = [membersOf(before.Properties), membersOf(after.Properties)];
  const properties = changedKeys(old, next, judge);
  const spec = catalog.spec(underlyingType(type));

  /** Undefined for a property that the catalog lacks. */
  function ofProperty(among: Properties, key: string, was: Json | undefined, is: Json | undefined): Action | undefined {
    const property = own(among, key);
    if (!property) return undefined;
    if (property.replaces === 'yes') return judge.differs(was, is) ? 'replace' : 'may-replace';
    return gravest([property.replaces && 'may-replace', ofValue(property.kind, was, is)]);
  }

  /** A property that changes in place may hold one that does not. */
  function ofValue(kind: Kind, was: Json | undefined, is: Json | undefined): Action {
    if (typeof kind === 'string') return 'modify';
    if ('union' in kind) return gravest(kind.union.map((each) => ofValue(each, was, is)));
    const [olds, nexts] = [membersOf(was), membersOf(is)];
    return gravest(
      changedKeys(olds, nexts, judge).map((key) =>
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
    const action = ofProperty(spec.properties, key, own(old, key), own(next, key));
    return action ?? (spec.type === type || !changesInPlace(key) ? 'may-replace' : 'modify');
  });
  return { action: gravest(actions), properties };
}

function changedKeys(before: JsonMap, after: JsonMap, judge: Judge): string[] {
  return Object.keys({ ...before, ...after }).filter((key) => !judge.isSame(own(before, key), own(after, key)));
}

function gravest(actions: readonly (Action | undefined)[]): Action {
  return (['replace', 'may-replace'] as const).find((action) => actions.includes(action)) ?? 'modify';
}

/** Each member of an `Fn::If` is the choice between its branches' members. */
function membersOf(value: Json | undefined): JsonMap {
  if (Array.isArray(value)) return Object.fromEntries(value.entries());
  const [condition, ...branches] = asList(asMap(value)['Fn::If']);
  if (condition === undefined) return asMap(value);
  const members = branches.map(membersOf);
  return mapValues<Json, Json>(Object.assign({}, ...members), (_, key) => ({
    'Fn::If': [condition, ...members.map((each) => own(each, key) ?? null)],
  }));
}
