import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import type { Value } from '../../../dsl/values/value.js';
import { partsOf } from '../../../dsl/values/walk.js';
import type { Guard } from './conditions.js';
import { End, type Scope } from './end.js';
import { alternativesAt, call, join, namesIn, ref, splitAndSelect } from './values.js';

const ALIAS = 'AWS::KMS::Alias';
const KEY_ARN_START = call('Fn::Sub', 'arn:${AWS::Partition}:kms:${AWS::Region}:${AWS::AccountId}:key/');

/** A key that encrypts a resource while a guard holds. */
export interface Key {
  readonly guard: Guard;
  /** Absent if it is known only by `alias`, which a policy cannot name it by. */
  readonly arn?: Value;
  readonly alias?: string;
  /** Set if this template declares it. */
  readonly declared?: End;
}

export const isManagedByAws = ({ alias = '' }: Key): boolean => alias.includes('alias/aws/');

export function keysOf(scope: Scope, end: End): Key[] {
  const written = end.resource
    ? (end.needs?.keyPaths ?? []).flatMap((path) => end.alternatives(path))
    : alternativesAt(end.outside.key, []);
  return written.flatMap((each) => (each.value ? keyOf(scope, each.value, scope.conditions.ofBranch(each)) : []));
}

/** A property takes a key's ARN, its ID or an alias. */
function keyOf(scope: Scope, value: Value, guard: Guard): Key {
  const { template } = scope;
  const named = namesIn(value, true).flatMap((name) => template.find(name) ?? []);
  const alias = aliasIn(value);
  const hasThatName = ({ get }: ResourceEditor): boolean =>
    template.isSame(get(['Properties', 'AliasName']) ?? null, value);
  const aliases = [...named, ...(alias === undefined ? [] : template.resources().filter(hasThatName))];
  const target = aliases.find(({ type }) => type === ALIAS)?.get(['Properties', 'TargetKeyId']);
  if (target && target !== value) return keyOf(scope, target, guard);

  const key = named.find(({ type }) => /^AWS::KMS::(Replica)?Key$/.test(type ?? ''));
  const declared = key && new End(scope, ref(key.name));
  if (declared) return { guard: [...guard, ...declared.guard], arn: declared.arn(), declared };
  if (alias !== undefined) return { guard, alias };
  if (typeof value === 'string') return { guard, arn: value.startsWith('arn:') ? value : join(KEY_ARN_START, value) };
  if (/(?<!or)arn$/i.test(namesIn(value, true).join())) return { guard, arn: value };
  // Unless its name says so, only the deployment knows whether this is an ARN or an ID.
  // The first ARN in "VALUE arn:…:key/VALUE" is right for both.
  return { guard, arn: join('arn:', splitAndSelect(join(value, KEY_ARN_START, value), 'arn:', 1)) };
}

/** The text that shows a value to be an alias: all of it, or its start in t.str`alias/${stage}`. */
function aliasIn(value: Value): string | undefined {
  if (typeof value === 'string') return /(^|:)alias\//.test(value) ? value : undefined;
  return partsOf(value).map(aliasIn).find(Boolean);
}
