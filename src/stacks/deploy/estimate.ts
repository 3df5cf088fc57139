import { propertyOf } from '../../comparison/paths.js';
import type { Change } from '../../providers/contract/changes.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { dig, type Path } from '../../support/values.js';
import { editsOf, isInProperties } from '../../values/edits.js';
import { dependenciesOf, PENDING } from '../../values/marks.js';
import { keyOf } from '../parameters/slots.js';
import { effectOf } from '../plans/effects.js';
import type { Prepared } from '../plans/prepare.js';
import type { PlacedResource } from '../plans/resolved-stack.js';
import type { Versions } from '../plans/versions.js';

/**
 * The changes of a stack that waits for values from others, worked out from its templates. With `planned`, a cloud has
 * planned it with the present values, and only what the new ones may add is estimated. `alsoUnsettled` names
 * further dependencies that may have new values.
 */
export function estimateChanges(
  versions: Versions,
  prepared: Prepared,
  planned?: readonly Change[],
  alsoUnsettled: readonly string[] = [],
): Change[] {
  const { before, after, language } = versions;
  const changes = new Map(planned?.map((change) => [pathOf(change.stack, change.id), change]));
  const changedParameters = prepared.resolved.changes.map(({ name }) => keyOf(name.split('__').at(-1) as string));
  /** What may have a new value: the outputs that are waited for, and the resources that may be replaced. */
  const unsettled = new Set([PENDING, ...alsoUnsettled]);

  function changedPaths(old: PlacedResource, next: PlacedResource): Path[] {
    const members = Object.entries(next.body).flatMap(([key, value]): Path[] =>
      isInProperties([key]) ? Object.keys(value ?? {}).map((name) => [key, name]) : [[key]],
    );
    const isUnsettled = (path: Path): boolean => {
      const value = dig(next.body, path);
      return language.evaluate
        ? dependenciesOf(value).some((each) => unsettled.has(each))
        : mentions(value, changedParameters);
    };
    const edits = planned ? [] : editsOf(old.body, next.body, { ...language, isLive: true });
    return [...edits.map(({ path }) => path), ...members.filter(isUnsettled)];
  }

  function estimate(path: string, next: PlacedResource): void {
    const { stack, id, type } = next;
    const old = before.get(path);
    if (!old) {
      const isPossible = !planned || dependenciesOf(next.body).includes(PENDING);
      const { identifier } = prepared.request.adoptions?.find((each) => each.stack === stack && each.id === id) ?? {};
      const arrival = identifier ? ({ action: 'import', identifier } as const) : ({ action: 'add' } as const);
      if (isPossible && !changes.has(path)) changes.set(path, { stack, id, type, ...arrival, properties: [] });
      return;
    }
    const paths = changedPaths(old, next);
    if (paths.length === 0) return;
    const isInPlace = (keys: Path): boolean =>
      isInProperties(keys) && effectOf(versions, type, keys, dig(old.body, keys), PENDING) === 'no';
    const action = next.source.child || paths.every(isInPlace) ? 'modify' : 'may-replace';
    if (action === 'may-replace') unsettled.add(path);
    const known = changes.get(path);
    const properties = [...new Set([...(known?.properties ?? []), ...paths.map(propertyOf)])];
    changes.set(path, {
      ...known,
      stack,
      id,
      type,
      action: known && known.action !== 'modify' ? known.action : action,
      properties,
    });
  }

  // A replacement spreads to the resources that refer to it, in any order.
  for (let count = 0; count !== unsettled.size; ) {
    count = unsettled.size;
    for (const [path, next] of after) estimate(path, next);
  }
  const removed = planned ? [] : [...before].filter(([path]) => !after.has(path));
  return [
    ...changes.values(),
    ...removed.map(([, { stack, id, type }]): Change => ({ stack, id, type, action: 'remove', properties: [] })),
  ];
}

/** Whether any of these names, as `keyOf` gives them, occurs anywhere in a value. */
function mentions(value: unknown, keys: readonly string[]): boolean {
  const text = keyOf(JSON.stringify(value));
  return keys.some((key) => text.includes(key));
}
