// Completes what a driver says of a drifted resource from the templates: it masks secrets, and finds the lines.

import { formatPath, parsePath } from '../../comparison/paths.js';
import type { DriftDifference, DriftedResource } from '../../providers/contract/drift.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { messageOf } from '../../support/errors.js';
import { ifUnreadable } from '../../support/replies.js';
import { dig, type Json, type Path } from '../../support/values.js';
import { editsOf } from '../../values/edits.js';
import { MASK } from '../../values/secrets.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { holdsSecret } from '../plans/masker.js';
import { type Prepared, prepare } from '../plans/prepare.js';
import { lineFinder } from '../plans/source-lines.js';
import { resolveVersions, resourceOf } from '../plans/versions.js';
import type { DriftedValue, ResourceDrift } from './types.js';

export async function driftDescriber(
  session: Session,
  target: Target,
  current: StackDetails,
): Promise<(resource: DriftedResource) => ResourceDrift> {
  const { provider, parameters } = current;
  const prepared = await compiled(session, target, current);
  const deployed = prepared?.deployed ?? (await session.deployedOutline(target, current).catch(ifUnreadable));
  const { before, after, language, masker } = await resolveVersions(session, target, provider, [
    { outline: deployed, parameters },
    { outline: prepared?.outline, parameters },
  ]);
  const isSame = (one?: Json, other?: Json): boolean => editsOf(one, other, language).length === 0;

  return (resource) => {
    const [old, next] = [resourceOf(before, resource), resourceOf(after, resource)];
    const compilation = prepared?.compilation;
    const lineOf = compilation && lineFinder(compilation, resource, next, session.configuration.folder);
    const describe = ({ path, expected, actual }: DriftDifference): DriftedValue => {
      const keys = parsePath(path, [old?.body]);
      const isExpected = (value?: Json): boolean => expected !== undefined && isSame(value, expected);
      const written = writtenPath(old?.body, keys, isExpected, expected === undefined);
      // A value that the template does not show may be any item of its list, a secret one included.
      const list = keys.findIndex((_, at) => Array.isArray(dig(old?.body, keys.slice(0, at))));
      const isPlaced = list < 0 || expected === undefined || isExpected(dig(old?.body, written));
      const mayBeSecret = !isPlaced && holdsSecret(old?.body, keys.slice(0, list));
      const source = expected === undefined ? keys : written;
      const shown = (value: Json, isActual: boolean): Json =>
        mayBeSecret ? MASK : masker.property([old?.body], source, value, isActual);
      const isEdited = lineOf && old && !isSame(dig(old.body, written), dig(next?.body, written));
      return {
        path: formatPath(keys),
        ...(expected !== undefined && { expected: shown(expected, false) }),
        ...(actual !== undefined && { actual: shown(actual, true) }),
        ...lineOf?.(written),
        ...(isEdited && expected !== undefined && { edited: true }),
      };
    };
    return { ...resource, differences: resource.differences.map(describe), ...lineOf?.() };
  };
}

/** A template that only the configuration names must not keep a stack from being checked. */
async function compiled(session: Session, target: Target, current: StackDetails): Promise<Prepared | undefined> {
  if (target.options.file === undefined) return undefined;
  try {
    return await prepare(session, target, { command: 'drift', current, lenient: true, skipLookups: true });
  } catch (error) {
    if (target.flags.file !== undefined) throw error;
    const why = session.secrets.hide(messageOf(error));
    session.observer.onWarning?.({ message: `no lines are shown for the stack '${target.name}': ${why}` });
    return undefined;
  }
}

/**
 * Where the template has a value that the cloud reports at `keys`. A cloud may order a list differently, so an item is
 * looked for at every position. One that was added from outside belongs to the list as a whole.
 */
function writtenPath(
  body: Json | undefined,
  keys: Path,
  isExpected: (value?: Json) => boolean,
  isAdded: boolean,
): Path {
  if (isExpected(dig(body, keys))) return keys;
  const candidates = keys.reduce<Path[]>(
    (paths, key) =>
      paths.flatMap((path) => {
        const value = dig(body, path);
        return (Array.isArray(value) ? Object.keys(value) : [key]).map((each) => [...path, each]);
      }),
    [[]],
  );
  const found = candidates.find((path) => isExpected(dig(body, path)));
  return found ?? (isAdded && /^\d+$/.test(keys.at(-1) ?? '') ? keys.slice(0, -1) : keys);
}
