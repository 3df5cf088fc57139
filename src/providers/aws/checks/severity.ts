// Decides which findings stop a deployment. A rule that is not in the table is a warning, whatever reported it.

import type { Diagnostic } from '../../../support/errors.js';
import { asMap, dig, isMap, type Json, own } from '../../../support/values.js';
import type { CheckOptions } from '../../contract/checks.js';
import { isNative } from '../model/keys.js';
import { namesIn, targetOf } from '../model/references.js';
import { samKind } from '../model/sam/index.js';
import { BLOCKING_RULES, type BlockingRule } from './blocking-rules.js';
import type { Scenario, Scenarios } from './scenario.js';

export interface Verdict extends Diagnostic {
  /** The fault is in the text around the parts that are not known, so no value of theirs can mend it. */
  readonly isInWrittenText?: true;
}

/** Gives a finding our severity. It is left out if it is about a default that cannot arrive there. */
export function grade(found: Verdict, { sent, assumed }: Scenarios, options: CheckOptions): Diagnostic | undefined {
  const { rule, path, message } = found;
  const entry = BLOCKING_RULES.find((each) => each.rules.includes(rule) && (each.only?.test(message) ?? true));
  const asWarning = (reason?: string): Diagnostic => ({
    ...found,
    severity: 'warning',
    hint: [found.hint, reason].filter(Boolean).join('\n') || undefined,
  });
  const reads = entry?.reads ?? 'value';
  const value = dig(sent.template, path);
  const isOpen = !found.isInWrittenText && dependsOnOpenValues(found, entry, sent);

  // The validator reports some defaults at their declaration, and names the place of use in its message.
  const [, user] = /when resolved at Resources\/(\w+)/.exec(message) ?? [];
  if (user !== undefined && assumed.reaches(['Resources', user]) === false) return undefined;
  const isParameterValue = reads === 'value' && isMap(value) && assumed.evaluate(value) !== undefined;
  if ((isOpen || isParameterValue) && rule !== 'W1001' && assumed.reaches(path) === false) return undefined;

  if (!entry || found.severity === 'warning') return asWarning();
  const isSam = samKind(dig(sent.template, [...path.slice(0, 2), 'Type'])) !== undefined;
  if (rule === 'E3001' && isSam && /invalid property/.test(message)) return asWarning('SAM ignores it');
  if ((isSam || path[0] === 'Globals') && isAboutText(found, value))
    return asWarning('SAM templates are often filled in by a script, which may replace this text');
  if (reads === 'template') return found;
  if (reads === 'default') {
    const isPlaceholder = value === '' && !options.usesDefaults;
    return isPlaceholder ? asWarning('give the parameter a value at deployment') : found;
  }
  if (options.unused || sent.reaches(path) === false) return asWarning('a condition leaves this out with these values');
  if (sent.excludes(path)) return asWarning('the conditions around this exclude each other, so it is never used');
  if (isOpen) return asWarning('it depends on values that are not given, so other values may make it right');
  // A template whose authors deploy it may hide a mistake in an option that nobody turns on.
  const isBehindReference = found.isInWrittenText || rule === 'wrong-reference';
  if (isBehindReference && assumed.reaches(path) === false)
    return asWarning('a condition leaves this out with the default values');
  if (entry.onlyCreates && options.updating) return asWarning('a resource that exists already may stay as it is');
  if (reads === 'value' && sent.evaluate(value) === '') return asWarning('some services take empty text for no value');
  const isEmptyBranch = path.at(-2) === 'Fn::If' && Array.isArray(value) && value.length === 0;
  if (isEmptyBranch && !sent.reaches(path)) return asWarning('other values take the other branch');
  return found;
}

function isAboutText({ rule, message }: Diagnostic, value: Json | undefined): boolean {
  const isPlaceholder = typeof value === 'string' && /<.*>/.test(value);
  return isPlaceholder || rule === 'F3031' || rule === 'F3033' || message.endsWith('is not an ARN');
}

/** Whether a parameter or a condition that is not decided takes part in what a rule reads. */
function dependsOnOpenValues({ path, message }: Diagnostic, entry: BlockingRule | undefined, sent: Scenario): boolean {
  const value = dig(sent.template, path);
  const resources = asMap(sent.template.Resources);
  const resource = asMap(own(resources, path[1] ?? ''));
  const read = (each: Json | undefined): Json | undefined =>
    entry?.properties?.map((key) => dig(each, ['Properties', key]) ?? null) ?? each;
  switch (entry?.reads ?? 'value') {
    case 'value':
      if (Array.isArray(value)) return value.some((item) => isNative(asMap(item)) && sent.hasOpenChoice(item));
      return isMap(value) && isNative(value) && sent.leavesOpen(value);
    case 'keys': {
      // The finding stands at the map, or at one of the keys that its message names.
      const keys = [...message.matchAll(/\w+/g)].map(([key]) => key);
      const last = path.findLastIndex((key) => !/^(\d|Fn::If)$/.test(key));
      const isAtKey = path.length > 3 && keys.includes(path[last] as string);
      const maps = isAtKey ? [value, dig(sent.template, path.slice(0, last))] : [value];
      return keys
        .flatMap((key) => maps.map((map) => own(asMap(map), key)))
        .some((held) => {
          // A service may take empty text for a property that is not set.
          return sent.evaluate(held) === '' || (isMap(held) && isNative(held) && sent.leavesOpen(held));
        });
    }
    case 'resource':
      if (entry?.properties) return sent.leavesOpen(read(resource));
      return sent.leavesOpen(value) || sent.hasOpenChoice(resource.Properties);
    case 'stack': {
      const targets = namesIn(read(resource)).map(targetOf);
      const types = entry?.others ?? [resource.Type];
      return Object.entries(resources)
        .filter(([id, other]) => types.some((type) => type === asMap(other).Type) || [path[1], ...targets].includes(id))
        .some(([id, other]) => sent.leavesOpen(read(other)) || !sent.reaches(['Resources', id]));
    }
    default:
      return false;
  }
}
