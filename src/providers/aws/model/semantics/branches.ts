import type { Json } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import type { AccessRule } from '../../../contract/language.js';
import { choiceIn } from '../evaluator/values.js';

/** The rules of each item of a value. Both branches of an undecided choice count, each under its condition. */
export function rulesOfEach(value: Json | undefined, read: (item: Json) => AccessRule[]): AccessRule[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => rulesOfEach(item, read));
  const [condition, yes, no] = choiceIn(value) ?? [];
  if (condition === undefined) return read(value);
  return [
    ...limitedBy(`if ${resolvedText(condition)}`, rulesOfEach(yes, read)),
    ...limitedBy(`unless ${resolvedText(condition)}`, rulesOfEach(no, read)),
  ];
}

export function limitedBy(phrase: string, rules: readonly AccessRule[]): AccessRule[] {
  return rules.map((rule) => ({ ...rule, condition: [rule.condition, phrase].filter(Boolean).join(' ') }));
}
