// Helpers for writing the declarations that SAM generates.

import { asList, asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';

/** JSON in which `undefined` stands for a key or an item that is left out. */
export type Draft = Json | undefined | Draft[] | DraftMap;
export interface DraftMap {
  [key: string]: Draft;
}

export const NO_VALUE: JsonMap = { Ref: 'AWS::NoValue' };

/** A deep copy without its undefined keys and items. */
export function finished(draft: DraftMap): JsonMap;
export function finished(draft: Draft): Json;
export function finished(draft: Draft): Draft {
  if (Array.isArray(draft)) return draft.filter((item) => item !== undefined).map((item) => finished(item));
  if (!isMap(draft as unknown)) return draft;
  const copy: JsonMap = {};
  for (const [key, value] of Object.entries(draft as DraftMap))
    if (value !== undefined) put(copy, key, finished(value));
  return copy;
}

/** SAM treats `false`, and an empty text, list or map, as a property that is not set. */
export function isSet(value: Draft): boolean {
  return Array.isArray(value) || isMap(value as unknown) ? Object.keys(finished(value) as object).length > 0 : !!value;
}

/** The draft if `value` is set. With one argument, the value itself. */
export function ifSet(...[value, ...drafts]: [value: Draft, draft?: Draft]): Draft {
  return isSet(value) ? [value, ...drafts].at(-1) : undefined;
}

/** The properties that pass straight through. `names` is separated by spaces, and `A=B` gives SAM's `B` the name `A`. */
export function pick(properties: Json | undefined, names: string): DraftMap {
  const pairs = names.split(/\s+/).map((name) => name.split('='));
  return Object.fromEntries(pairs.map(([to = '', from = to]) => [to, own(asMap(properties), from) ?? undefined]));
}

/** All but the named properties, so that one that is newer than this code still passes through. */
export function omit(properties: Json | undefined, names: string): JsonMap {
  const omitted = names.split(/\s+/);
  return Object.fromEntries(Object.entries(asMap(properties)).filter(([key]) => !omitted.includes(key)));
}

export function ref(id: string): JsonMap {
  return { Ref: id };
}

export function attribute(id: string, name: string = 'Arn'): JsonMap {
  return { 'Fn::GetAtt': [id, name] };
}

/** The logical ID in a `Ref` or an `Fn::GetAtt`. */
export function idIn(value: Json | undefined): string | undefined {
  const [id] = asList(asMap(value).Ref ?? asMap(value)['Fn::GetAtt']);
  return typeof id === 'string' ? id.split('.')[0] : undefined;
}

/** Text in which `<Name>` stands for a variable. */
export function substituted(text: string, variables: DraftMap = {}): Draft {
  const names = [...text.matchAll(/<(\w+)>/g)].map(([, name = '']) => name);
  if (text === `<${names[0]}>`) return variables[names[0] as string];
  const pattern = text.replace(/<(\w+)>/g, '$${$1}');
  const used = Object.fromEntries(names.map((name) => [name, variables[name] ?? '']));
  return pattern.includes('${') ? { 'Fn::Sub': names.length > 0 ? [pattern, used] : pattern } : text;
}

/** `sqs:<Name>` is an ARN in the stack's region and account. With `::` after the service, nothing is filled in. */
export function arn(text: string, variables?: DraftMap): Draft {
  const local = text.replace(/^([\w-]+):(?!:)/, '$1:$${AWS::Region}:$${AWS::AccountId}:');
  return substituted(/^[*<]/.test(text) ? text : `arn:\${AWS::Partition}:${local}`, variables);
}

export function onlyIf(condition: Json | undefined, value: Draft): Draft {
  return condition === undefined ? value : { 'Fn::If': [condition, value, NO_VALUE] };
}

/** Changes a value, or each branch of an `Fn::If` that has one, as SAM does. Undefined if no branch is left. */
export function inBranches(value: Json, change: (value: Json) => Draft): Draft {
  if (asMap(value).Ref === NO_VALUE.Ref) return undefined;
  const [condition, ...branches] = asList(asMap(value)['Fn::If']);
  if (condition === undefined) return change(value);
  const changed = branches.map((branch) => inBranches(branch, change));
  return ifSet(changed, { 'Fn::If': [condition, ...changed.map((branch) => branch ?? NO_VALUE)] });
}

export function tagList(tags: Json | undefined): Draft {
  const listOf = (map: Json): Draft => Object.entries(asMap(map)).map(([Key, Value]) => ({ Key, Value: Value ?? '' }));
  return ifSet(tags, inBranches(tags ?? {}, listOf));
}

/** An `s3://` address, or SAM's map of its parts, under the keys `Bucket`, `Key` and `Version`, or those given. */
export function s3Location(uri: Json | undefined, names: string = 'Bucket Key Version'): Draft {
  const address = typeof uri === 'string' ? /^s3:\/\/([^/]+)\/(.*?)(?:\?versionId=(.*))?$/.exec(uri) : null;
  if (!address) return 'Bucket' in asMap(uri) ? pick(uri, names) : uri;
  return pick(finished({ Bucket: address[1], Key: address[2], Version: address[3] }), names);
}

/** The ten digits that SAM adds to a logical ID for this value. */
export function hashOf(value: Draft): string {
  const sorted = (item: Json): Json => {
    if (Array.isArray(item)) return item.map(sorted);
    if (!isMap(item)) return typeof item === 'object' ? null : item;
    const keys = Object.keys(item).sort();
    return Object.fromEntries(keys.map((key) => [key, sorted(item[key] as Json)]));
  };
  const text = typeof value === 'string' ? value : JSON.stringify(sorted(finished(value ?? null)));
  // Loaded only now, as in `sha256`.
  return process.getBuiltinModule('node:crypto').createHash('sha1').update(text).digest('hex').slice(0, 10);
}
