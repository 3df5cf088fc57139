// A preview lists the resources whose text differs. It does not say what an update does to one, and it leaves out
// those that only read a changed value through `$(ref.…)`.

import { asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { editsOf } from '../../../values/edits.js';
import { MASK, type Secrets } from '../../../values/secrets.js';
import type { Change, ValueChange } from '../../contract/changes.js';
import { fillReferences, IDENTITY_ATTRIBUTE, referencesIn, stepsOf, valueAt } from '../model/evaluator/references.js';
import { isIdentifying, realName } from '../model/resources.js';
import { familyOf } from '../model/type-table.js';
import { type ApiResource, isCreated } from './api.js';
import { type LayoutEntry, type Manifest, parseYamlOrUndefined, placesIn, searchableSecrets } from './manifest.js';

export interface Versions {
  /** The manifests that the resources were last deployed from, by name. */
  readonly deployed: ReadonlyMap<string, Manifest>;
  /** The last one that was deployed in full. */
  readonly current: Manifest | undefined;
  readonly previewed: Manifest | undefined;
}

/** A resource with its properties before and after. Either is undefined if the service does not give it. */
interface Subject {
  readonly resource: ApiResource;
  readonly stack: string;
  readonly type: string;
  readonly before: JsonMap | undefined;
  readonly after: JsonMap | undefined;
}

/** The types whose resources live inside another, with the type of that one and the property that names it. */
const CONTAINERS: Readonly<Record<string, readonly [type: string, property: string]>> = {
  'sqladmin.database': ['sqladmin.instance', 'instance'],
  'sqladmin.user': ['sqladmin.instance', 'instance'],
  'bigquery.table': ['bigquery.dataset', 'datasetId'],
  'storage.object': ['storage.bucket', 'bucket'],
  'spanner.database': ['spanner.instance', 'parent'],
  'bigtableadmin.table': ['bigtableadmin.instance', 'parent'],
  'container.nodePool': ['container.cluster', 'clusterId'],
};

/** What a preview would do, in the order of the templates, with removals last. */
export function changesOf(resources: readonly ApiResource[], versions: Versions): Change[] {
  const manifests = [...versions.deployed.values(), versions.current, versions.previewed].filter(
    (each) => each !== undefined,
  );
  const places = placesIn(manifests);
  // Only this stack's secrets are masked, so that another's cannot alter its data.
  const secrets = searchableSecrets(manifests);
  const subjects = new Map(resources.map((each) => [each.name, subjectOf(each, versions, places)]));
  const changes = new Map<string, Change>();
  const context = { subjects, changes, secrets };
  // One change may cause the next, along a chain of references. Changes only ever grow, so this ends.
  for (let grew = true; grew; ) {
    grew = false;
    for (const [name, subject] of subjects) {
      const change = changeOf(subject, context);
      const old = changes.get(name);
      grew ||= change?.action !== old?.action || change?.values?.length !== old?.values?.length;
      if (change) changes.set(name, change);
    }
  }
  const order = new Map([...places.keys()].map((name, index) => [name, index]));
  const rank = ({ id, action }: Change): number => (order.get(id) ?? 0) + (action === 'remove' ? order.size : 0);
  return [...changes.values()].sort((one, other) => rank(one) - rank(other));
}

function subjectOf(resource: ApiResource, versions: Versions, places: ReadonlyMap<string, LayoutEntry>): Subject {
  const { name, manifest, properties, update } = resource;
  const source = versions.deployed.get(manifest?.split('/').at(-1) ?? '') ?? versions.current;
  const read = (yaml: string | undefined, from: Manifest | undefined): JsonMap | undefined => {
    const written = yaml === undefined ? from?.propertiesOf(name) : asMap(parseYamlOrUndefined(yaml));
    return written && asMap(withOutputs(written, from?.placed ?? []));
  };
  const { stack = '', type = resource.type } = places.get(name) ?? {};
  const after = read(update ? update.properties : properties, versions.previewed);
  return { resource, stack, type, before: read(properties, source), after };
}

/** Replaces each reference to a template's output with what the template wrote for it. */
function withOutputs(value: Json, placed: readonly LayoutEntry[], above: readonly Json[] = []): Json {
  return fillReferences(value, (name, path) => {
    const [key = '', ...deeper] = stepsOf(path);
    const written = own(placed.find((each) => each.name === name)?.writtenOutputs ?? {}, key);
    if (written === undefined || above.includes(written)) return undefined;
    const output = withOutputs(written, placed, [...above, written]);
    // A path into what is itself a reference depends on all that the reference does.
    return valueAt(output, deeper, () => [output, path]);
  });
}

interface Context {
  readonly subjects: ReadonlyMap<string, Subject>;
  readonly changes: ReadonlyMap<string, Change>;
  readonly secrets: Secrets;
}

function changeOf(subject: Subject, context: Context): Change | undefined {
  const { resource, stack, type, before, after } = subject;
  const { name: id, update } = resource;
  const change = (
    action: Change['action'],
    values: ValueChange[] = [],
    disposal: Change['disposal'] = 'delete',
  ): Change => ({
    ...{ stack, id, type, action },
    properties: [...new Set(values.map(({ path }) => path.replace(/^properties\./, '').split('.')[0] ?? path))].sort(),
    ...(values.length > 0 && { values }),
    ...(action !== 'add' && action !== 'modify' && { disposal }),
  });
  if (update?.intent === 'DELETE') return change('remove');
  if (update?.intent === 'ABANDON') return change('remove', [], 'retain');
  if (!isCreated(resource)) return change('add');
  const values = before && after ? valuesOf(subject, before, after, context) : [];
  if (type !== resource.type) {
    return change('replace', [{ path: 'type', before: resource.type, after: type, replaces: 'yes' }, ...values]);
  }
  if (update && !(before && after))
    return change('may-replace', [{ path: 'properties', unknown: true, replaces: 'maybe' }]);
  const container = lostContainerOf(subject, context);
  if (container && !values.some(({ path }) => path === container.path)) values.push(container);
  if (values.some(({ replaces }) => replaces === 'maybe')) return change('may-replace', values);
  return update || values.length > 0 ? change('modify', values) : undefined;
}

function valuesOf(subject: Subject, old: JsonMap, next: JsonMap, context: Context): ValueChange[] {
  const { secrets } = context;
  const hide = (value: Json | undefined): Json | undefined =>
    typeof value === 'string' ? secrets.redact(value) : secrets.hide(value);
  const causeOf = (value: Json | undefined): Change | undefined => changedSourceOf(value, context);
  const mayChange = (value: Json): boolean => causeOf(value) !== undefined;
  return editsOf(old, next, { keepsIndexes: true, mayChange }).map(({ path, before, after }) => {
    // The other side of a secret is an older or newer secret, which the session may never have met.
    const isSecret = [before, after].some((each) => JSON.stringify(hide(each)) !== JSON.stringify(each));
    const cause = causeOf(after);
    const follows = cause?.stack === subject.stack && JSON.stringify(before) === JSON.stringify(after);
    return {
      path: ['properties', ...path].join('.'),
      ...(before !== undefined && { before: isSecret ? MASK : before }),
      ...(cause ? { unknown: true } : after !== undefined && { after: isSecret ? MASK : after }),
      replaces: isIdentifying(path, before, after) ? 'maybe' : 'no',
      ...(follows && { causedBy: cause.id }),
    };
  });
}

/** The change of another resource that may alter what this value reads from it. */
function changedSourceOf(value: Json | undefined, { subjects, changes }: Context): Change | undefined {
  const found = referencesIn(value).find(({ name, key }) => {
    const change = changes.get(name);
    if (change?.action !== 'modify') return change !== undefined;
    // An update in place may alter any attribute that the service computes, but not the resource's identity.
    const isUntouched = IDENTITY_ATTRIBUTE.test(key) || own(subjects.get(name)?.after ?? {}, key) !== undefined;
    return change.properties.includes(key) || !isUntouched;
  });
  return found && changes.get(found.name);
}

/** A database goes with its instance, even where the template names that instance in plain text. */
function lostContainerOf(
  { type, before, stack }: Subject,
  { subjects, changes, secrets }: Context,
): ValueChange | undefined {
  const [containerType, key = ''] = own(CONTAINERS, familyOf(type)) ?? [];
  const named = before && own(before, key);
  if (typeof named !== 'string') return undefined;
  const lost = [...changes.values()].find(({ id, disposal }) => {
    const { resource, before: properties = {} } = subjects.get(id) as Subject;
    const names = [
      realName(id, properties),
      properties.instanceId,
      asMap(properties.datasetReference).datasetId,
      asMap(properties.cluster).name,
    ];
    return (
      disposal === 'delete' && familyOf(resource.type) === containerType && names.includes(named.split('/').at(-1))
    );
  });
  const shown = secrets.redact(named);
  return (
    lost && {
      path: `properties.${key}`,
      before: shown,
      after: shown,
      replaces: 'maybe',
      ...(lost.stack === stack && { causedBy: lost.id }),
    }
  );
}
