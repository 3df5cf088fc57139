import type { ResourceChangeDetail } from '@aws-sdk/client-cloudformation';
import { groupBy } from '../../../../support/groups.js';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { memoizedWeakly } from '../../../../support/memo.js';
import { asMap, dig, isMap, type Json, own } from '../../../../support/values.js';
import { isSecret } from '../../../../values/marks.js';
import { MASK } from '../../../../values/secrets.js';
import type { ValueChange } from '../../../contract/changes.js';
import { isSame } from '../../model/equality.js';
import type { Evaluator } from '../../model/evaluator/index.js';
import { choiceIn } from '../../model/evaluator/values.js';
import { targetOf } from '../../model/references.js';
import { isPlaceholderText, isTruncated } from '../client/errors.js';
import { isDrift } from './drift.js';
import type { ReportedChange } from './read-change-set.js';
import type { StackUpdate } from './stack-update.js';

/** The property that a detail is about, or else its attribute, such as `Metadata`. */
export function propertyNameOf({ Target }: ResourceChangeDetail): string {
  return Target?.Name ?? Target?.Attribute ?? '';
}

/** What a change set says about these properties of a resource. A value that it does not give in full is left out. */
export function valuesOf(change: ReportedChange, properties: readonly string[], stack: StackUpdate): ValueChange[] {
  const id = change.LogicalResourceId ?? '';
  const contexts = [change.withValues?.BeforeContext, change.withValues?.AfterContext].map((text) =>
    parseValue(text ?? ''),
  );
  return properties.flatMap((name) => {
    const about = (details: readonly ResourceChangeDetail[] = []): ResourceChangeDetail[] =>
      details.filter((detail) => propertyNameOf(detail) === name);
    const [plain, detailed] = [about(change.Details), about(change.withValues?.Details)];
    const causedBy = isSame(...stack.property(id, name)) ? causeOf([...plain, ...detailed]) : undefined;
    const all = detailed.length > 0 ? detailed : plain;
    const pathOf = (detail: ResourceChangeDetail): string => keysOf(detail).join('.');
    return groupBy(all, pathOf).map((details): ValueChange => {
      const contents = contentsOf(id, details, contexts, stack);
      const replaces = replacementBy(details, contents.unknown);
      const drifted = details.some(isDrift);
      return {
        path: pathOf(details[0]),
        ...contents,
        ...(drifted && { drifted }),
        ...(replaces && { replaces }),
        ...(causedBy && { causedBy }),
      };
    });
  });
}

function keysOf({ Target = {} }: ResourceChangeDetail): string[] {
  if (!Target.Path) return Target.Name ? ['Properties', Target.Name] : [Target.Attribute ?? ''];
  return keysOfPointer(Target.Path);
}

export function keysOfPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function causeOf(details: readonly ResourceChangeDetail[]): string | undefined {
  const cause = details.find((each) => each.CausingEntity && each.ChangeSource?.startsWith('Resource'));
  return cause && targetOf(cause.CausingEntity ?? '');
}

function replacementBy(details: readonly ResourceChangeDetail[], unknown?: boolean): ValueChange['replaces'] {
  const needs = details.map((detail) => detail.Target?.RequiresRecreation);
  const certain = details.filter(
    (each) => each.Target?.RequiresRecreation === 'Always' && each.Evaluation === 'Static',
  );
  // A reference to a replaced resource is unknown, but certain to differ.
  if (certain.some((each) => !unknown || each.ChangeSource !== 'ParameterReference')) return 'yes';
  if (needs.includes('Always') || needs.includes('Conditionally')) return 'maybe';
  return needs.includes('Never') ? 'no' : undefined;
}

/** The contexts are the whole resource before and after, which hold the values that are too long for a detail. */
function contentsOf(
  id: string,
  details: readonly ResourceChangeDetail[],
  [beforeContext, afterContext]: readonly Json[],
  stack: StackUpdate,
): Pick<ValueChange, 'before' | 'after' | 'unknown'> {
  const keys = keysOf(details[0] ?? {});
  const read = (field: 'BeforeValue' | 'AfterValue', context: Json | undefined): Json | undefined => {
    const text = details.find((detail) => detail.Target?.[field] !== undefined)?.Target?.[field];
    if (text === undefined) return undefined;
    return isTruncated(text) ? (dig(context, keys) ?? text) : parseValue(text);
  };
  const [before, after] = [read('BeforeValue', beforeContext), read('AfterValue', afterContext)];
  const unknown = isPlaceholderText(JSON.stringify(after ?? null));
  const secrecy = secrecyOf(stack, id, keys);
  // One side alone would read as a value that is added or removed.
  if (secrecy === 'possible' || isTruncated(JSON.stringify([before, after]))) return unknown ? { unknown } : {};
  const shown = (value: Json): Json => (secrecy === 'secret' ? MASK : value);
  return {
    ...(before !== undefined && { before: shown(before) }),
    ...(unknown ? { unknown } : after !== undefined && { after: shown(after) }),
  };
}

/** Secrets are found through the templates, because the old value of a secret is not known and cannot be matched. */
export function secrecyOf(stack: StackUpdate, id: string, keys: readonly string[]): 'secret' | 'possible' | 'none' {
  const sides = [stack.old, stack.next];
  const bodies = sides.map(({ declared }) => declared.get(declared.sam?.resolve(id) ?? id)?.body);
  if (bodies.some((body) => isSecretPart(partHolding(body, keys)))) return 'secret';
  if (sides.some(({ template }) => !template.Resources)) return 'possible';
  const isRewritten =
    stack.hasMacros || sides.some(({ macros }, at) => macros.length > 0 && dig(bodies[at], keys) === undefined);
  return (isRewritten || bodies.includes(undefined)) && sides.some(holdsSecret) ? 'possible' : 'none';
}

/** A list may have thousands of changed values, and is searched for secrets only once. */
const isSecretList = memoizedWeakly((list: Json[]): boolean => isSecret(list));

function isSecretPart(part: Json | undefined): boolean {
  return Array.isArray(part) ? isSecretList(part) : isSecret(part);
}

/** Whether a template has a secret anywhere. */
const holdsSecret = memoizedWeakly((stack: Evaluator): boolean => {
  const parameters = Object.keys(asMap(stack.template.Parameters)).map((Ref) => ({ Ref }));
  return isSecret(stack.value(parameters)) || isSecret(stack.withReferencesMarked(stack.template));
});

/** The smallest part of an evaluated value that is sure to hold a path. CloudFormation may list items in another order. */
function partHolding(value: Json | undefined, [key, ...rest]: readonly string[]): Json | undefined {
  if (key === undefined || !isMap(value) || choiceIn(value)) return value;
  // A key that holds a slash may have been split into two.
  return Object.keys(value).some((each) => each.includes('/')) ? value : partHolding(own(value, key), rest);
}

/** CloudFormation gives every value as text, and a map or a list as JSON. */
export function parseValue(text: string): Json {
  return /^[[{]/.test(text) ? (parseJsonOrUndefined(text) ?? text) : text;
}
