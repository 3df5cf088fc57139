import { isDeepStrictEqual } from 'node:util';
import { parsePath } from '../../comparison/paths.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { asMap, type Json, own, type Path } from '../../support/values.js';
import type { PlannedChange, PlannedValue } from '../results.js';
import type { Versions } from './versions.js';

/** Gives the deployed resources the values that they really have, so that reverting drift shows its effect on access. */
export function withActualValues(versions: Versions, changes: readonly PlannedChange[]): Versions {
  const before = new Map(versions.before);
  for (const { stack, id, values = [] } of changes) {
    const old = before.get(pathOf(stack, id));
    const drifted = values.filter((value) => value.drifted);
    if (!old || drifted.length === 0) continue;
    const body = drifted.reduce<Json | undefined>(
      (whole, value) => undone(whole, parsePath(value.path, [old.body]), value),
      old.body,
    );
    before.set(pathOf(stack, id), { ...old, body: asMap(body) });
  }
  return { ...versions, before };
}

/** A copy that has the value's `before` at a path. The cloud's order of a list need not be the template's. */
function undone(whole: Json | undefined, [key, ...rest]: Path, value: PlannedValue): Json | undefined {
  if (key === undefined) return value.before;
  if (!Array.isArray(whole)) {
    const entries = Object.entries({ ...asMap(whole), [key]: undone(own(asMap(whole), key), rest, value) });
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined)) as Json;
  }
  const isAddedItem = rest.length === 0 && value.after === undefined;
  const found = rest.length === 0 ? whole.findIndex((item) => isDeepStrictEqual(item, value.after)) : -1;
  const at = isAddedItem ? whole.length : found < 0 ? Number(key) : found;
  const item = undone(whole[at], rest, value);
  return whole.toSpliced(at, 1, ...(item === undefined ? [] : [item]));
}
