import { isDeepStrictEqual } from 'node:util';
import type { Equality } from '../providers/contract/language.js';
import type { Outline } from '../providers/contract/templates.js';
import { pathOf } from '../providers/neutral/stack-paths.js';
import { inWrittenOrder } from '../support/key-order.js';
import { isMap, type Json, type JsonMap, mapValues, own } from '../support/values.js';
import { type Comparison, type Edit, editsOf, keysOfBoth } from '../values/edits.js';
import { MASK } from '../values/secrets.js';
import type { Difference } from './difference.js';

const NOTHING: Outline = { parameters: {}, resources: [], outputs: {}, rest: {} };

/** Every value that differs between two templates and their children. Secrets are masked. */
export function compareOutlines(
  before: Outline,
  after: Outline,
  how: Comparison & Equality,
  stack: string = '',
): Difference[] {
  const section = (kind: Difference['kind'], old: JsonMap, next: JsonMap): Difference[] =>
    keysOfBoth(old, next).flatMap((id) =>
      editsOf(own(old, id), own(next, id), how).map((edit) => ({ stack, kind, id, ...edit })),
    );
  const [olds, nexts] = [before, after].map(
    ({ resources }) => new Map(resources.map((resource) => [resource.address ?? resource.id, resource])),
  );
  const resources = [...new Set([...(nexts?.keys() ?? []), ...(olds?.keys() ?? [])])].flatMap((id): Difference[] => {
    const [old, next] = [olds?.get(id), nexts?.get(id)];
    const childSecrets = secretsOf(old?.child, next?.child);
    const isPassedSecret = (keys: readonly string[]): boolean =>
      keys.some((key) => childSecrets.includes(key)) && !how.isReference?.(keys);
    // If both children's contents are compared, their addresses say nothing.
    const isNoise = ({ path }: Edit): boolean => Boolean(old?.child && next?.child && how.isChildAddress?.(path));
    const edits = editsOf(old?.body, next?.body, how)
      .filter((edit) => !isNoise(edit))
      .map((edit) => ({
        stack,
        kind: 'resource' as const,
        id,
        type: (next ?? old)?.type,
        ...masked(edit, (keys, value) => typeof value !== 'object' && isPassedSecret(keys)),
      }));
    // A child that is now known only by its URL has not lost its contents.
    if (!next?.child && (!old?.child || old.type === next?.type)) return edits;
    return [...edits, ...compareOutlines(old?.child ?? NOTHING, next?.child ?? NOTHING, how, pathOf(stack, id))];
  });
  const secrets = secretsOf(before, after);
  const defaults = secrets.flatMap((name) => [before, after].map(({ parameters }) => own(parameters, name)?.default));
  // The default of a secret parameter is a secret too, and its rules may spell it out.
  const isDefault = (keys: readonly string[], value: Json): boolean => {
    const at = keys.findIndex((key) => secrets.includes(key));
    const isNamedSo = keys.slice(at + 1).some((key) => /^(default|validation)/i.test(key));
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

/** The names of the parameters that are secret in any of these templates. */
export function secretsOf(...outlines: (Outline | undefined)[]): string[] {
  const declared = outlines.flatMap((outline) => Object.entries(outline?.parameters ?? {}));
  return declared.filter(([, { secret }]) => secret).map(([name]) => name);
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
    ...(before !== undefined && { before: inWrittenOrder(hide(before, path)) }),
    ...(after !== undefined && { after: inWrittenOrder(hide(after, path)) }),
  };
}
