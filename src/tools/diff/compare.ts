import { isDeepStrictEqual } from 'node:util';
import type { Outline } from '../../providers/contract/provider.js';
import { MASK } from '../../providers/shared/secrets.js';
import { pathOf } from '../../providers/shared/stack-paths.js';
import { isMap, type Json, type JsonMap, mapValues, own } from '../../support/values.js';
import type { Difference } from './difference.js';

type Same = (before: Json | undefined, after: Json | undefined) => boolean;
type Edit = Pick<Difference, 'path' | 'action' | 'before' | 'after'>;

const NOTHING: Outline = { parameters: {}, resources: [], outputs: {}, rest: {} };

/** Every value that differs, through children. `isLive`: the first was read back from a cloud. */
export function compareOutlines(before: Outline, after: Outline, isLive: boolean, stack: string = ''): Difference[] {
  const same = isLive ? isSameAsStored : isDeepStrictEqual;
  const section = (kind: Difference['kind'], old: JsonMap, next: JsonMap): Difference[] =>
    keysOf(old, next).flatMap((id) =>
      editsOf(own(old, id), own(next, id), same).map((edit) => ({ stack, kind, id, ...edit })),
    );
  const [olds, nexts] = [before, after].map(
    ({ resources }) => new Map(resources.map((resource) => [resource.id, resource])),
  );
  const resources = [...new Set([...(nexts?.keys() ?? []), ...(olds?.keys() ?? [])])].flatMap((id): Difference[] => {
    const [old, next] = [olds?.get(id), nexts?.get(id)];
    const handed = secretsOf(old?.child, next?.child);
    const edits = editsOf(old?.body, next?.body, same).map((edit) => ({
      stack,
      kind: 'resource' as const,
      id,
      type: (next ?? old)?.type,
      ...masked(edit, (keys, value) => typeof value !== 'object' && isHanded(keys, handed)),
    }));
    // A child that is now known only by its URL has not lost its contents.
    if (!next?.child && (!old?.child || old.type === next?.type)) return edits;
    return [...edits, ...compareOutlines(old?.child ?? NOTHING, next?.child ?? NOTHING, isLive, pathOf(stack, id))];
  });
  const secrets = secretsOf(before, after);
  const defaults = secrets.flatMap((name) => [before, after].map(({ parameters }) => own(parameters, name)?.default));
  // The default of a secret parameter is a secret too.
  const isDefault = (keys: readonly string[], value: Json): boolean => {
    const at = keys.findIndex((key) => secrets.includes(key));
    const isNamedSo = keys.slice(at + 1).some((key) => /^default/i.test(key));
    return at >= 0 && (isNamedSo || defaults.some((each) => isDeepStrictEqual(each, value)));
  };
  return [
    ...section('template', before.rest, after.rest).map((each) =>
      masked(each, (keys, value) => isDefault([each.id, ...keys], value)),
    ),
    ...resources,
    ...section('output', before.outputs, after.outputs),
  ];
}

function keysOf(before: JsonMap, after: JsonMap): string[] {
  return [...new Set([...Object.keys(after), ...Object.keys(before)])];
}

function editsOf(before: Json | undefined, after: Json | undefined, same: Same, path: readonly string[] = []): Edit[] {
  if (isMap(before) && isMap(after)) {
    return keysOf(before, after).flatMap((key) => editsOf(own(before, key), own(after, key), same, [...path, key]));
  }
  if (Array.isArray(before) && Array.isArray(after)) return listEdits(before, after, same, path);
  if (same(before, after)) return [];
  if (before === undefined) return [{ path, action: 'add', after }];
  return after === undefined ? [{ path, action: 'remove', before }] : [{ path, action: 'modify', before, after }];
}

/** Equal ends are set aside first, so that one inserted item does not show as a change of all that follow. */
function listEdits(before: readonly Json[], after: readonly Json[], same: Same, path: readonly string[]): Edit[] {
  const shortest = Math.min(before.length, after.length);
  const isEqual = (at: number): boolean => editsOf(before.at(at), after.at(at), same).length === 0;
  let [start, end] = [0, 0];
  if (before.length !== after.length) {
    while (start < shortest && isEqual(start)) start++;
    while (start + end < shortest && isEqual(-1 - end)) end++;
  }
  const [old, next] = [before.slice(start, before.length - end), after.slice(start, after.length - end)];
  return Array.from({ length: Math.max(old.length, next.length) }, (_, at) =>
    editsOf(old[at], next[at], same, [...path, String(start + at)]),
  ).flat();
}

/** A cloud may give back one `?`, or one for each byte, in place of a letter that is not ASCII. */
function isSameAsStored(stored: Json | undefined, next: Json | undefined): boolean {
  if (stored === next) return true;
  if (typeof stored !== 'string' || typeof next !== 'string' || !stored.includes('?')) return false;
  const widths: ((letter: string) => number)[] = [
    () => 1,
    (letter) => letter.length,
    (letter) => Buffer.byteLength(letter),
  ];
  return widths.some((widthOf) => stored === next.replace(/\P{ASCII}/gu, (letter) => '?'.repeat(widthOf(letter))));
}

function secretsOf(...outlines: (Outline | undefined)[]): string[] {
  const declared = outlines.flatMap((outline) => Object.entries(outline?.parameters ?? {}));
  return declared.filter(([, { secret }]) => secret).map(([name]) => name);
}

/** Whether a path leads into the value of one of these parameters, and not to a name that it refers to. */
function isHanded(keys: readonly string[], names: readonly string[]): boolean {
  return keys.some((key) => names.includes(key)) && !keys.some((key) => key === 'Ref' || key === 'Fn::GetAtt');
}

function masked<T extends Edit>(edit: T, isSecret: (keys: readonly string[], value: Json) => boolean): T {
  const hide = (value: Json, keys: readonly string[]): Json => {
    if (isSecret(keys, value)) return MASK;
    if (Array.isArray(value)) return value.map((item) => hide(item, keys));
    return isMap(value) ? mapValues(value, (item, key) => hide(item, [...keys, key])) : value;
  };
  const { path, before, after } = edit;
  return {
    ...edit,
    ...(before !== undefined && { before: hide(before, path) }),
    ...(after !== undefined && { after: hide(after, path) }),
  };
}
