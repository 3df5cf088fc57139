import { formatPath, parsePath, propertyOf } from '../../comparison/paths.js';
import type { Change, ValueChange } from '../../providers/contract/changes.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { addTo } from '../../support/groups.js';
import { dig, isMap, type Json, type Path } from '../../support/values.js';
import { editsOf, isInProperties } from '../../values/edits.js';
import { dependenciesOf, PENDING, readable } from '../../values/marks.js';
import { MASK } from '../../values/secrets.js';
import type { PlannedChange, PlannedValue } from '../results.js';
import { effectOf, settleEffects } from './effects.js';
import { holdsSecret } from './masker.js';
import type { PlacedResource } from './resolved-stack.js';
import { resourceOf, type Versions } from './versions.js';

/** One resource's change, with all that is known around it. */
interface Subject {
  readonly change: Change;
  readonly old: PlacedResource | undefined;
  readonly next: PlacedResource | undefined;
  readonly versions: Versions;
  /** What the plan does to each resource, by path. */
  readonly actions: ReadonlyMap<string, Change['action']>;
}

/** A value's keys, and what the driver said of it. */
type Reported = readonly [Path, Omit<ValueChange, 'path'>];

/** Gives each change its values and its cause. What the driver reported stands; the templates supply the rest. */
export function explainChanges(changes: readonly Change[], versions: Versions): PlannedChange[] {
  const actions = new Map(changes.map(({ stack, id, action }) => [pathOf(stack, id), action]));
  return changes.map((given) => {
    const [old, next] = [resourceOf(versions.before, given), resourceOf(versions.after, given)];
    const generatedBy = (given.action === 'remove' ? old : next)?.generatedBy;
    const change = { ...given, ...(generatedBy && { generatedBy }) };
    if (['add', 'import', 'remove'].includes(change.action)) return { ...change, values: [] };
    const subject = { change, old, next, versions, actions };
    const reported = changedPaths(subject);
    const values = settleEffects(
      reported.map(([keys, value]) => explainValue(subject, keys, value)),
      change.action,
    );
    const causedBy = causeOfChange(subject, values);
    const policies = policiesAround(subject, reported);
    return { ...change, values, ...(causedBy && { causedBy }), ...(policies.length > 0 && { policies }) };
  });
}

function changedPaths({ change, old, next, versions }: Subject): Reported[] {
  const bodies = [old?.body, next?.body];
  const exists = (keys: Path): boolean => bodies.some((body) => dig(body, keys) !== undefined);
  const found = (change.values ?? [])
    .map(({ path, ...given }): Reported => [parsePath(path, bodies), given])
    // A child's content is compared, so the address that it was uploaded to says nothing.
    .filter(([keys]) => !next?.source.child || exists(keys));
  if (!old || !next) return found;

  const edits = editsOf(old.body, next.body, versions.language).map(({ path }) => path);
  const [editsBelow, foundBelow] = [byPrefix(edits), byPrefix(found.map(([keys]) => keys))];
  const foundAt = new Set(found.map(([keys]) => JSON.stringify(keys)));
  const isReported = (path: Path): boolean =>
    foundBelow.has(JSON.stringify(path)) || prefixesOf(path).some((prefix) => foundAt.has(prefix));
  // A driver that only names a property leaves the details to the templates.
  const detailed = found.flatMap(([keys, given]): Reported[] => {
    const inner = editsBelow.get(JSON.stringify(keys)) ?? [];
    const isBare = given.before === undefined && given.after === undefined;
    return isBare && inner.length > 0 ? inner.map((path) => [path, { replaces: given.replaces }]) : [[keys, given]];
  });
  const described = new Set(found.map(([keys]) => propertyOf(keys)));
  const isWanted = (path: Path): boolean =>
    found.length === 0 || (change.properties.includes(propertyOf(path)) && !isReported(path));
  const edited = edits.filter(isWanted);
  const section = Object.keys(next.body).find((key) => isInProperties([key])) ?? '';
  const unedited = change.properties
    .filter((name) => !described.has(name) && !edited.some((path) => propertyOf(path) === name || path[0] === name))
    .map((name) => [[section, name], [name]].find(exists))
    .filter((path) => path !== undefined);
  return [...detailed, ...[...edited, ...unedited].map((path): Reported => [path, {}])];
}

function prefixesOf(path: Path): string[] {
  return Array.from({ length: path.length + 1 }, (_, length) => JSON.stringify(path.slice(0, length)));
}

/** Each path under every start of it, so that thousands of paths need not be compared in pairs. */
function byPrefix(paths: readonly Path[]): Map<string, Path[]> {
  const found = new Map<string, Path[]>();
  for (const path of paths) for (const prefix of prefixesOf(path)) addTo(found, prefix, path);
  return found;
}

function explainValue(subject: Subject, keys: Path, given: Reported[1]): PlannedValue {
  const { change, old, next, versions, actions } = subject;
  const [was, is] = [old, next].map((resource) => dig(resource?.body, keys));
  const isUnedited = editsOf(was, is, versions.language).length === 0;
  const sources = dependenciesOf(is).filter((path) => path !== pathOf(change.stack, change.id));
  const isRenewed = (path: string): boolean => path === PENDING || (actions.get(path) ?? 'modify') !== 'modify';
  // The cloud's copy of a value that is made from a secret may hold that secret in any form.
  const isSecret = [old, next].some((resource) => holdsSecret(resource?.body, keys));
  const hide = (value: Json | undefined): Json | undefined =>
    value === undefined ? value : versions.masker.property([old?.body, next?.body], keys, value, given.drifted);
  const told = isSecret ? {} : { before: hide(given.before), after: hide(given.after) };

  const hasValues = told.before !== undefined || told.after !== undefined;
  const isOpen = given.unknown || (!hasValues && ((isUnedited && !isSecret) || sources.some(isRenewed)));
  const unknown = isOpen || sources.includes(PENDING);
  const shown = (value: Json | undefined): Json | undefined => (value === undefined ? undefined : readable(value));
  // A value that was added or removed from outside has only one side, which the templates must not complete.
  const isWhole = given.drifted && hasValues;
  const before = isWhole ? told.before : (told.before ?? shown(was) ?? (isSecret && isUnedited ? MASK : undefined));
  const fromTemplate = unknown && isUnedited ? undefined : (shown(is) ?? (isSecret && isUnedited ? MASK : undefined));
  const after = unknown ? fromTemplate : isWhole ? told.after : (told.after ?? fromTemplate);

  const followed = sources.find((path) => path !== PENDING && isRenewed(path));
  const inferred = followed ?? (isSecret ? undefined : sources.find((path) => actions.has(path)));
  const causedBy = given.causedBy
    ? pathOf(change.stack, given.causedBy)
    : given.drifted
      ? undefined
      : isUnedited
        ? inferred
        : mirroredFrom(subject, keys);
  const isNewType = keys.length === 1 && old?.type !== next?.type && was === old?.type && is === next?.type;
  const effect = isNewType ? 'yes' : effectOf(versions, change.type, keys, before, unknown ? PENDING : after);
  const replaces = given.replaces ?? effect;
  return {
    path: formatPath(keys),
    ...(before !== undefined && { before }),
    ...(after !== undefined && { after }),
    ...(unknown && { unknown }),
    ...(given.drifted && { drifted: true }),
    ...(replaces && { replaces }),
    ...(causedBy && { causedBy }),
  };
}

/** The changed resource whose attribute a value is, if the value is written as before and only that attribute is new. */
function mirroredFrom({ change, versions, actions }: Subject, keys: Path): string | undefined {
  if (actions.size < 2) return undefined;
  const [was, is] = (versions.withAttributes?.() ?? []).map((version) => dig(resourceOf(version, change)?.body, keys));
  if (editsOf(was, is, versions.language).length > 0) return undefined;
  return dependenciesOf(is).find((path) => actions.has(path) && path !== pathOf(change.stack, change.id));
}

/** A change follows from another if all its values do, or if it is written as before and another's change replaces it. */
function causeOfChange({ old, next, versions }: Subject, values: readonly PlannedValue[]): string | undefined {
  const replacing = values.find(({ causedBy, replaces }) => causedBy && replaces !== 'no');
  if (values.every(({ causedBy }) => causedBy)) return (replacing ?? values[0])?.causedBy;
  const isWrittenAsBefore = old && next && editsOf(old.source.body, next.source.body, versions.language).length === 0;
  return isWrittenAsBefore ? replacing?.causedBy : undefined;
}

/** The policy documents that edited values are in, or are. */
function policiesAround({ old, next, versions }: Subject, values: readonly Reported[]): ValueChange[] {
  const policies = new Map<string, ValueChange | undefined>();
  for (const [keys] of values) {
    for (let length = 1; length <= keys.length; length++) {
      const path = keys.slice(0, length);
      const [before, after] = [old, next].map((resource) => dig(resource?.body, path));
      if (!isMap(before) || !isMap(after) || !versions.language.isPolicy?.(after)) continue;
      if (policies.has(formatPath(path))) break;
      const policy = { path: formatPath(path), before: readable(before), after: readable(after) };
      policies.set(
        policy.path,
        editsOf(policy.before, policy.after, versions.language).length > 0 ? policy : undefined,
      );
      break;
    }
  }
  return [...policies.values()].filter((policy) => policy !== undefined);
}
