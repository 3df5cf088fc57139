import { isDeepStrictEqual } from 'node:util';
import type { WhatIfChange } from '@azure/arm-resources';
import type { Json } from '../../../../support/values.js';
import { editsOf } from '../../../../values/edits.js';
import { isKnown, isSecret, readable, splitAtMarks } from '../../../../values/marks.js';
import { MASK } from '../../../../values/secrets.js';
import type { Change, ChangeAction, ValueChange } from '../../../contract/changes.js';
import { splitPath } from '../../../neutral/stack-paths.js';
import { hashLength } from '../../model/evaluator/unknowns.js';
import { sameText } from '../../model/keys.js';
import { parseId } from '../../model/resource-ids.js';
import type { Declared } from './declared.js';
import { type Inventory, isVolatile } from './inventory.js';
import { deltasOf } from './what-if.js';

/** A stack as it is deployed, and as it is to be. */
export interface Comparison {
  readonly before: Inventory;
  readonly after: Inventory;
  /** The IDs of the resources that the stack manages, by ID in lower case. */
  readonly managed: ReadonlyMap<string, string>;
  /** The path of the nested stack that deployed each resource, by ID in lower case, as far as history goes. */
  readonly stackPaths: ReadonlyMap<string, string>;
  /** Whether the last deployment succeeded. If not, the deployed template does not say what the resources are. */
  readonly wasCompleted: boolean;
}

export function changeOf(
  comparison: Comparison,
  resourceId: string,
  stack: string,
  action: ChangeAction,
  values: readonly ValueChange[] = [],
): Change {
  const { before, after } = comparison;
  const { type } = parseId(resourceId);
  // An ID may spell a type in another case than the template does.
  const declared = [after, before].flatMap((each) => each.candidatesFor(resourceId));
  const spelling = declared.find((each) => sameText(each.type, type))?.type ?? type;
  return withValues({ stack, id: shownName(comparison, resourceId), type: spelling, action }, values);
}

/** A resource's name, masked if a secret may be part of it. A hash tells nothing of what went into it. */
export function shownName({ before, after }: Comparison, resourceId: string): string {
  const parts = [before, after]
    .flatMap((each) => each.candidatesFor(resourceId))
    .flatMap(({ name }) => splitAtMarks(name));
  return parts.some((part) => isSecret(part) && !hashLength(part)) ? MASK : parseId(resourceId).name;
}

function withValues(change: Omit<Change, 'properties'>, values: readonly ValueChange[]): Change {
  const properties = values.map(({ path }) => path.replace(/^properties\./, '').split('.')[0] ?? path);
  return { ...change, properties: [...new Set(properties)], ...(values.length > 0 && { values }) };
}

/** What-if's differences for one resource. Where either template has a secret, both sides are masked. */
export function reportedValues({ before, after }: Comparison, entry: WhatIfChange): ValueChange[] {
  return deltasOf(entry).map((delta) => {
    const isHidden = [before, after].some((each) => each.hasSecretAt(entry.resourceId ?? '', delta.path));
    const show = (value: Json): Json => (isHidden ? MASK : value);
    return {
      path: delta.path.join('.'),
      ...(delta.before !== undefined && { before: show(delta.before) }),
      ...(delta.isUnresolved ? { unknown: true } : delta.after !== undefined && { after: show(delta.after) }),
      replaces: 'no',
    };
  });
}

/** The addition or modification of a resource that what-if did not preview, with its ID in lower case if known. */
export function declaredChange(
  comparison: Comparison,
  declared: Declared,
): { key: string | Declared; change: Change } | undefined {
  const { before, after, managed, stackPaths, wasCompleted } = comparison;
  const { stack, type, name, label, conditions, isLinked } = declared;
  const id = isKnown(name) ? name : label;
  if (isLinked) {
    const change = { stack: splitPath(stack)[0], id, type, action: managed.size > 0 ? 'modify' : 'add' } as const;
    return { key: declared, change: withValues(change, [{ path: 'properties.templateLink', unknown: true }]) };
  }
  const old = before.all.find((each) => each.identity === declared.identity);
  const hasKnownId = isKnown([name, declared.scope]);
  const existing = old || hasKnownId ? [...managed].filter(([key]) => after.candidatesFor(key).includes(declared)) : [];
  if (existing.length === 0) {
    // A condition that was false last time, and is computed in the same way from the same values, is false again.
    const isStillOff =
      wasCompleted &&
      old &&
      conditions.length > 0 &&
      !isVolatile([...conditions]) &&
      isDeepStrictEqual(old.conditions, conditions);
    return isStillOff ? undefined : { key: declared, change: withValues({ stack, id, type, action: 'add' }, []) };
  }
  const values = old ? declaredValues(old.body, declared.body) : [];
  if (old && wasCompleted && values.length === 0) return undefined;
  const [only, rival] = existing.length === 1 ? existing : existing.filter(([key]) => stackPaths.get(key) === stack);
  if (only && !rival) return { key: only[0], change: changeOf(comparison, only[1], stack, 'modify', values) };
  return { key: declared, change: withValues({ stack, id, type, action: 'modify' }, values) };
}

function declaredValues(old: Json, next: Json): ValueChange[] {
  return editsOf(old, next, { keepsIndexes: true, mayChange: isVolatile }).map(({ path, before, after }) => {
    const isHidden = isSecret(before) || isSecret(after);
    const show = (value: Json): Json => (isHidden ? MASK : readable(value));
    const isUnknown = !isHidden && !isKnown(after);
    return {
      path: path.join('.'),
      ...(before !== undefined && { before: show(before) }),
      ...(isUnknown ? { unknown: true } : after !== undefined && { after: show(after) }),
      replaces: 'no',
    };
  });
}
