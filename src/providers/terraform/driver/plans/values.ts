// The values of a plan, with our marks where Terraform says that one is sensitive or unknown.

import { asMap, dig, isMap, isWithin, type Json, type JsonMap, type Path } from '../../../../support/values.js';
import { editsOf } from '../../../../values/edits.js';
import { isKnown, placeholder, readable, SECRET } from '../../../../values/marks.js';
import type { Secrets } from '../../../../values/secrets.js';
import type { ValueChange } from '../../../contract/changes.js';
import { hasInterpolation } from '../../model/syntax.js';
import type { Difference } from '../replies.js';

/** Terraform's marks for one part of a value. `written` is what the template has there. */
interface Annotations {
  readonly sensitive: readonly (Json | undefined)[];
  readonly unknown?: Json;
  readonly written?: Json;
}

/** Nulls are left out, and a single block that was written as an object is not put in a list. */
function marked(
  value: Json | undefined,
  annotations: Annotations,
  secret: (value: Json) => Json,
  key = 'value',
): Json | undefined {
  const { sensitive, unknown, written } = annotations;
  if (unknown === true) {
    const isExpression = typeof written === 'string' && hasInterpolation(written) && written.includes('${');
    return isExpression ? written.replace(/\$\{(.*)\}/s, (_, code) => placeholder(code)) : placeholder(key);
  }
  if (value === null || value === undefined) return undefined;
  if (sensitive.includes(true)) return secret(value);
  if (typeof value !== 'object') return value;
  const below = (inner: string, writtenThere = dig(written, [inner])): Json | undefined => {
    const there = { sensitive: sensitive.map((each) => dig(each, [inner])), unknown: dig(unknown, [inner]) };
    return marked(dig(value, [inner]), { ...there, written: writtenThere }, secret, Array.isArray(value) ? key : inner);
  };
  if (Array.isArray(value))
    return isMap(written) && value.length === 1 ? below('0', written) : value.map((_, at) => below(String(at)) ?? null);
  const entries = Object.keys({ ...value, ...asMap(unknown) }).map((inner) => [inner, below(inner)]);
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** Both sides of a change. What is sensitive on either side is secret on both. */
export function sidesOf(
  change: Difference,
  written?: Json,
  secret: (value: Json) => Json = () => SECRET,
): (Json | undefined)[] {
  const annotations = { sensitive: [change.before_sensitive, change.after_sensitive], written };
  return [
    marked(change.before, annotations, secret),
    marked(change.after, { ...annotations, unknown: change.after_unknown }, secret),
  ];
}

/** The values in which a resource changes. `written` is its block, if a template of ours has it. */
export function valueChanges(change: Difference, written: JsonMap | undefined, secrets: Secrets): ValueChange[] {
  const shown = secrets.hide(sidesOf(change, written));
  const [before = {}, after = {}] = sidesOf(change, written, (value) => JSON.stringify([value]));
  const withoutIndexes = (path: Path): Path => path.filter((key) => !/^\d+$/.test(key));
  const replacing = change.replace_paths?.map((path) => withoutIndexes(path.map(String)));
  return editsOf(before, after, { keepsIndexes: true }).flatMap(({ path }) => {
    const [was, is] = shown.map((side) => dig(side, path));
    const keys = withoutIndexes(path);
    const replaces = replacing?.some((each) => isWithin(each, keys) || isWithin(keys, each));
    // What the provider works out anew for a resource is no change that anyone asked for.
    const isWritten = !written || [written, asMap(written.dynamic)].some((block) => Object.hasOwn(block, `${path[0]}`));
    if (!isWritten && !replaces && dig(change.after_unknown, path.slice(0, 1)) === true) return [];
    const unknown = !isSettled(is);
    return {
      path: ['properties', ...path].join('.'),
      ...(was !== undefined && { before: readable(was) }),
      ...(is !== undefined && { after: readable(is) }),
      ...(unknown && { unknown }),
      ...(replacing && { replaces: replaces ? 'yes' : 'no' }),
    };
  });
}

/** Whether no part of a value is unknown, though some may be secret. */
export function isSettled(value: Json | undefined): boolean {
  return isKnown(JSON.stringify(value ?? null).replaceAll(SECRET, ''));
}
