import { isDeepStrictEqual } from 'node:util';
import { SparkleError } from '../../../support/errors.js';
import { asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { isSecret } from '../../../values/marks.js';
import type { Change, ChangeAction, ValueChange } from '../../contract/changes.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { replacesOn, schemaOf } from '../model/catalog.js';
import { isKnown, type Scope, Sources } from '../model/resolve.js';
import { calledBy } from '../model/syntax.js';
import type { Verdict } from './preview.js';

/** One property of a resource, or another key of its definition, before and after an update. */
export interface Field {
  readonly name: string;
  /** Its new value depends on the live stack, so the preview could not see it. */
  readonly isLive: boolean;
  readonly replaces: 'yes' | 'maybe' | 'no';
  /** Absent if it stays as it is. */
  readonly change?: ValueChange;
  /** Whether that change is sure to happen. */
  readonly isCertain: boolean;
}

const OTHER_KEYS = ['metadata', 'update_policy', 'deletion_policy', 'external_id'];

/** `causeIn` gives the change to another resource that may alter a value. */
export function compareFields(
  before: Scope | undefined,
  after: Scope,
  id: string,
  causeIn: (sources: Sources) => Change | undefined,
): Field[] {
  const [old = {}, next = {}] = [own(before?.resources ?? {}, id), after.resources[id]];
  const type = String(next.type);

  function field(
    name: string,
    path: string,
    read: (resource: JsonMap) => Json | undefined,
    risk: Field['replaces'],
  ): Field {
    const sources = new Sources();
    const [from, to] = [before?.resolve(read(old)), after.resolve(read(next), sources)];
    const [differs, cause] = [!isDeepStrictEqual(from, to), causeIn(sources)];
    const isNewId = calledBy(to) === 'get_resource' && (cause?.action === 'add' || cause?.action === 'replace');
    const isCertain = (differs && isKnown(from) && isKnown(to)) || isNewId;
    const replaces = after.child(id) ? 'no' : risk;
    const unchanged = { name, replaces, isCertain, isLive: sources.isLive };
    if (!differs && !cause) return unchanged;
    // A value that is left out may equal its default, and Heat takes 5 for '5'.
    const isEdited = isCertain && from !== undefined && to !== undefined && String(from) !== String(to);
    if (isEdited && own(schemaOf(type)?.keys ?? {}, name)?.immutable) {
      const message = `Heat refuses any change to ${name} of ${pathOf(after.path, id)}`;
      throw new SparkleError({ message, hint: 'give the resource a new name to replace it' });
    }
    const shown = (value: Json | undefined): Json | undefined => (isKnown(value) ? value : undefined);
    const unknown = !isKnown(to) && !isSecret(to);
    const causedBy = !differs && cause?.stack === after.path ? cause.id : undefined;
    return {
      ...unchanged,
      change: { path, before: shown(from), after: shown(to), replaces, ...(unknown && { unknown }), causedBy },
    };
  }

  const names = new Set([next, old].flatMap(({ properties }) => Object.keys(asMap(properties))));
  const property = (name: string): Field =>
    field(name, `properties.${name}`, ({ properties }) => own(asMap(properties), name), replacesOn(type, name));
  const other = (key: string, risk: Field['replaces']): Field => field(key, key, (resource) => resource[key], risk);
  return [
    ...(calledBy(old.properties) || calledBy(next.properties)
      ? [other('properties', 'maybe')]
      : [...names].map(property)),
    ...OTHER_KEYS.map((key) => other(key, key === 'metadata' && type.endsWith('::LaunchConfiguration') ? 'yes' : 'no')),
  ];
}

/** `isAsDeployed`: the resource is as the deployed template says, so an unchanged field proves a verdict false. */
export function actionOf(
  fields: readonly Field[],
  verdict: Verdict | undefined,
  isAsDeployed: boolean,
): ChangeAction | undefined {
  const isKeptByPreview = verdict === 'updated' || verdict === 'unchanged';
  if (isKeptByPreview && !fields.some(({ isLive }) => isLive)) return verdict === 'updated' ? 'modify' : undefined;
  if (verdict === 'replaced' && !fields.some(({ isLive, replaces }) => isLive && replaces !== 'no')) return 'replace';
  const changed = fields.filter(({ change, isLive }) => change || (isLive && !isAsDeployed));
  // Where Heat saw a new value and did not call for a replacement, there is none.
  const risky = changed.filter(({ isLive, replaces }) => replaces !== 'no' && (isLive || !isKeptByPreview));
  if (risky.some(({ isCertain, replaces }) => isCertain && replaces === 'yes')) return 'replace';
  if (risky.length > 0 || (!isAsDeployed && !isKeptByPreview)) return 'may-replace';
  return changed.length > 0 ? 'modify' : undefined;
}
