import type { Change } from '../../providers/contract/changes.js';
import { isWithin, pathOf } from '../../providers/neutral/stack-paths.js';
import type { StackPlan } from '../results.js';
import type { PlacedResource } from './resolved-stack.js';
import { resourceOf, type Versions } from './versions.js';

type Disposal = NonNullable<Change['disposal']>;

function isDestructive({ action }: Change): boolean {
  return action === 'remove' || action === 'replace' || action === 'may-replace';
}

/** Says what becomes of each resource that is removed or replaced, where the driver did not. */
export function withDisposals<T extends Change>(changes: readonly T[], { before, after, language }: Versions): T[] {
  const endangered = changes.filter(isDestructive).map(({ stack, id }) => pathOf(stack, id));
  const ownDisposal = (change: Change): Disposal => {
    const path = pathOf(change.stack, change.id);
    const [old, next] = [before.get(path), after.get(path)];
    // It can go the way of a removal if its type changes, its condition may turn false, its nested stack may go, or
    // nothing says why it is listed.
    const mayLeave =
      old?.type !== next?.type ||
      change.properties.includes('Condition') ||
      endangered.some((each) => isWithin(change.stack, each)) ||
      (change.action === 'may-replace' && change.properties.length === 0);
    const removed = old && language.disposal?.(old.type, old.body, 'remove');
    const replaced = next && language.disposal?.(next.type, next.body, 'replace');
    const fromTemplate = change.action === 'remove' ? removed : mayLeave && removed !== replaced ? undefined : replaced;
    return change.disposal ?? fromTemplate ?? 'delete';
  };
  // A nested stack that is kept when it leaves its parent keeps all that is in it.
  const keptStacks = changes
    .filter((change) => change.action === 'remove' && ownDisposal(change) === 'retain')
    .map(({ stack, id }) => pathOf(stack, id));
  return changes.map((change) => {
    if (!isDestructive(change)) return change;
    const isKept = keptStacks.some((path) => isWithin(change.stack, path));
    return { ...change, disposal: isKept ? 'retain' : ownDisposal(change) };
  });
}

/** Sorts the resources that are removed or replaced by what becomes of their data. `stackType` is a nested stack's. */
export function dataOutcomes(
  changes: readonly Change[],
  versions: Versions,
  stackType: string | undefined,
): Pick<StackPlan, 'dataAtRisk' | 'dataLeftBehind' | 'retained' | 'snapshots'> {
  const destructive = changes.filter(isDestructive);
  const paths = (some: readonly Change[]): string[] => [...new Set(some.map(({ stack, id }) => pathOf(stack, id)))];
  const all = [...versions.before.values(), ...versions.after.values()];
  // A loop or a computed name gives IDs that no template shows.
  const statefulTypes = new Set(all.filter(({ source }) => source.stateful && !source.child).map(({ type }) => type));
  const holdsData = (type: string): boolean => statefulTypes.has(type) || versions.language.holdsData?.(type) === true;

  const isAtRisk = (change: Change): boolean => {
    if (change.isAtRisk !== undefined) return change.isAtRisk;
    if (change.disposal === 'retain') return false;
    const old = resourceOf(versions.before, change);
    if ((old ?? change).type !== stackType && !old?.source.child)
      return holdsData(change.type) || holdsData(old?.type ?? '');
    const contents = destructive.filter(({ stack }) => stack === pathOf(change.stack, change.id));
    if (contents.length > 0) return contents.some(isAtRisk);
    // Nothing says what is in a child whose template cannot be read.
    return old?.source.child ? old.source.stateful : true;
  };
  // A resource of a related type may take its place too, such as a global table that of a table.
  const serviceOf = (type: string): string => type.toLowerCase().replace(/(::|[/.])[^:/.]*$/, '');
  const isUnread = (resource: PlacedResource | undefined): boolean =>
    resource !== undefined && resource.type === stackType && !resource.source.child;
  const added = changes.filter(
    (change) => change.action === 'add' && (holdsData(change.type) || isUnread(resourceOf(versions.after, change))),
  );
  const services = new Set(added.map(({ type }) => serviceOf(type)));
  const isLeftBehind = (change: Change): boolean => {
    const old = resourceOf(versions.before, change);
    const { type } = old ?? change;
    const isSucceeded = change.action !== 'remove' || services.has(serviceOf(type));
    return change.disposal === 'retain' && isSucceeded && (holdsData(type) || isUnread(old));
  };
  return {
    dataAtRisk: paths(destructive.filter(isAtRisk)),
    dataLeftBehind: paths(destructive.filter(isLeftBehind)),
    retained: paths(destructive.filter(({ disposal }) => disposal === 'retain')).sort(),
    snapshots: paths(destructive.filter(({ disposal }) => disposal === 'snapshot')).sort(),
  };
}
