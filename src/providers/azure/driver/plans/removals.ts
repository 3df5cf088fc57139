// What-if knows nothing of stacks, so it does not report the resources that leave one.
import { isDeepStrictEqual } from 'node:util';
import type { WhatIfChange } from '@azure/arm-resources';
import type { Change } from '../../../contract/changes.js';
import { DEPLOYMENT_TYPE, sameText } from '../../model/keys.js';
import { parseId } from '../../model/resource-ids.js';
import type { Session } from '../client/session.js';
import { disposalOf, undeletableNote } from '../stacks/disposal.js';
import { type Comparison, changeOf, shownName } from './changes.js';
import type { Declared } from './declared.js';
import { isCertain, isVolatile } from './inventory.js';

interface Evidence {
  /** The lower-case IDs that what-if found in the new template. */
  readonly staying: ReadonlySet<string>;
  readonly unpreviewed: readonly Declared[];
  /** All of what-if's entries, including the resources that the stack does not manage. */
  readonly reported: readonly WhatIfChange[];
}

type Removal = 'remove' | 'may-replace';

/** The resources that leave the stack or may leave it, and those that are deleted with them, by lower-case ID. */
export function removals(
  session: Session,
  comparison: Comparison,
  evidence: Evidence,
): { changes: Map<string, Change>; notes: string[] } {
  const { managed, before, stackPaths } = comparison;
  const known = new Map([
    ...evidence.reported.map(({ resourceId: id = '' }) => [id.toLowerCase(), id] as const),
    ...managed,
  ]);
  const isNew = new Set(
    evidence.reported.flatMap((each) => (each.changeType === 'Create' ? (each.resourceId ?? []) : [])),
  );
  const leaving = new Map<string, { action: Removal; disposal: Change['disposal'] }>();
  for (const [key, resourceId] of managed) {
    const action = evidence.staying.has(key) ? undefined : removalOf(comparison, evidence, key);
    if (action) leaving.set(key, { action, disposal: disposalOf(session, resourceId) });
  }
  for (const { resourceId = '', changeType } of evidence.reported) {
    if (changeType === 'Delete') leaving.set(resourceId.toLowerCase(), { action: 'remove', disposal: 'delete' });
  }
  // Deleting a resource or a resource group deletes all that is in it, managed or not.
  for (const [parent, { action }] of [...leaving].filter(([, { disposal }]) => disposal === 'delete')) {
    for (const [key, resourceId] of known) {
      if (!key.startsWith(`${parent}/`) || isNew.has(resourceId)) continue;
      leaving.set(key, { action: leaving.get(key)?.action === 'remove' ? 'remove' : action, disposal: 'delete' });
    }
  }

  const changes = new Map<string, Change>();
  const notes: string[] = [];
  for (const [key, { action, disposal }] of leaving) {
    const resourceId = known.get(key) as string;
    const { type } = parseId(resourceId);
    if (sameText(type, DEPLOYMENT_TYPE)) continue;
    const stack = stackPaths.get(key) ?? before.candidatesFor(key)[0]?.stack ?? '';
    const unknownName = {
      path: 'name',
      before: shownName(comparison, resourceId),
      unknown: true,
      replaces: 'maybe',
    } as const;
    const change = changeOf(comparison, resourceId, stack, action, action === 'remove' ? [] : [unknownName]);
    changes.set(key, { ...change, disposal });
    const title = `${change.id} (${change.type})`;
    if (action === 'may-replace')
      notes.push(
        `${title} may leave the stack: whether the template still names it is only known during the deployment`,
      );
    if (disposal === 'retain')
      notes.push(undeletableNote(session, resourceId) ?? `${title} leaves the stack, but is not deleted`);
  }
  return { changes, notes };
}

/** What becomes of a managed resource that what-if did not list. Undefined if it certainly stays. */
function removalOf(comparison: Comparison, evidence: Evidence, key: string): Removal | undefined {
  const { before, after } = comparison;
  const candidates = after.candidatesFor(key).filter((each) => evidence.unpreviewed.includes(each));
  if (candidates.some(isCertain)) return undefined;
  if (isProvenToStay(comparison, key, candidates)) return undefined;
  // A declaration that is computed as before gives the resource that it gave before, and so not this one.
  const sources = before.candidatesFor(key);
  const givesAnotherResource = (each: Declared): boolean =>
    comparison.wasCompleted &&
    !sources.some((old) => isSameResource(old, each)) &&
    before.all.some((old) => isSameResource(old, each));
  return candidates.every(givesAnotherResource) ? 'remove' : 'may-replace';
}

/** Whether every old declaration that may have given this ID is computed in the same way in the new template. */
function isProvenToStay(
  { before, after, managed, wasCompleted }: Comparison,
  key: string,
  candidates: readonly Declared[],
): boolean {
  const sources = before.candidatesFor(key);
  if (!wasCompleted || candidates.length === 0) return false;
  if (!sources.every((old) => after.all.some((each) => isSameResource(old, each)))) return false;
  if (!sources.some((old) => candidates.some((each) => isSameResource(old, each)))) return false;
  // If the stack manages more resources than those declarations can give, this may be the extra one.
  const rivals = [...managed.keys()].filter((other) =>
    before.candidatesFor(other).some((old) => sources.includes(old)),
  );
  const suppliers = new Set(rivals.flatMap((other) => before.candidatesFor(other)));
  return rivals.length <= suppliers.size || [...suppliers].some((old) => old.isRepeated);
}

function isSameResource(old: Declared, next: Declared): boolean {
  return (
    ![old, next].some(
      ({ name, scope, conditions, isLinked }) => isLinked || isVolatile([name, scope, ...conditions]),
    ) &&
    old.identity === next.identity &&
    isDeepStrictEqual(old.conditions, next.conditions)
  );
}
