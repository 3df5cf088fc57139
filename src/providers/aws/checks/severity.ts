// Decides which findings stop a deployment. A rule that is not in the table is a warning, whatever reported it.
import type { Diagnostic } from '../../../support/errors.js';
import { asMap, isMap, type Json, own } from '../../../support/values.js';
import type { CheckOptions } from '../../contract/checks.js';
import { dig } from '../../shared/check-helpers.js';
import { isNative } from '../model/keys.js';
import { samKind } from '../model/serverless.js';
import { BLOCKING_RULES, type BlockingRule } from './blocking-rules.js';
import type { Scenarios } from './scenario.js';

/** Gives a finding our severity. It is left out if it is about a default that cannot arrive there. */
export function grade(found: Diagnostic, { sent, assumed }: Scenarios, options: CheckOptions): Diagnostic | undefined {
  const { rule, path, message } = found;
  const entry = BLOCKING_RULES.find((each) => each.rules.includes(rule) && (each.only?.test(message) ?? true));
  const asWarning = (reason?: string): Diagnostic => ({
    ...found,
    severity: 'warning',
    hint: [found.hint, found.severity === 'error' && reason].filter(Boolean).join('\n') || undefined,
  });
  const resource = asMap(dig(sent.template, path.slice(0, 2)));
  const value = dig(sent.template, path);
  const reads = entry?.reads ?? 'value';
  const isOpen = dependsOnOpenValues(reads, value, message);

  if (reads !== 'template' && path[0] !== 'Parameters' && rule !== 'W1001' && assumed.reaches(path) === false) {
    if (isOpen || (reads !== 'key' && isMap(value) && isNative(value) && assumed.evaluate(value) !== undefined))
      return undefined;
  }
  if (rule === 'W1030' && path[0] === 'Parameters' && !defaultArrives(message)) return undefined;
  if (!entry || found.severity === 'warning') return asWarning();
  // SAM drops the attributes that it does not know.
  if (rule === 'E3001' && samKind(resource.Type) && /invalid property/.test(message))
    return asWarning('SAM ignores it');
  if (reads === 'template') return found;
  if (reads === 'default') {
    const isPlaceholder = value === '' && !options.usesDefaults;
    return isPlaceholder ? asWarning('give the parameter a value at deployment') : found;
  }
  if (options.unused || sent.reaches(path) === false) return asWarning('a condition leaves this out with these values');
  if (isOpen) return asWarning('it depends on values that are not given, so other values may make it right');
  if (entry.onlyCreates && options.updating) return asWarning('a resource that exists already may stay as it is');
  if (reads === 'value' && sent.evaluate(value) === '') return asWarning('some services take empty text for no value');
  return found;

  function dependsOnOpenValues(what: BlockingRule['reads'], held: Json | undefined, text: string): boolean {
    switch (what) {
      case 'value':
        if (Array.isArray(held)) return held.some((item) => sent.isOpenChoice(item));
        return isMap(held) && isNative(held) && sent.leavesOpen(held);
      case 'keys':
        return [...text.matchAll(/'([^']+)'/g)].some(([, key = '']) => sent.isOpenChoice(own(asMap(held), key)));
      case 'resource':
        return sent.leavesOpen(resource.Properties) && (isMap(held) || sent.leavesOpen(held) || hasOpenChoice());
      case 'stack':
        return sent.leavesOpen(resource.Properties) || sent.reaches(path) === undefined;
      default:
        return false;
    }
  }

  function hasOpenChoice(): boolean {
    return Object.values(asMap(resource.Properties)).some((each) => sent.isOpenChoice(each));
  }

  /** The validator reports some defaults at their declaration, and names the place of use in its message. */
  function defaultArrives(text: string): boolean {
    const [, id] = /when resolved at Resources\/(\w+)/.exec(text) ?? [];
    return id === undefined || assumed.reaches(['Resources', id]) !== false;
  }
}
