// Nothing is an error because of a value that we made up, and no finding shows one.
import type { Diagnostic } from '../../../../support/errors.js';
import { isWithin, type Path } from '../../../../support/values.js';
import { isMark, readableText, splitAtMarks, withoutMarks } from '../../../../values/marks.js';
import { UNKNOWN_TEXT } from '../../../../values/stand-ins.js';
import type { StandIns } from '../evaluated/stand-ins.js';
import { propertyAt } from '../paths.js';
import { wrongByPattern } from '../rules/wrong-references.js';
import type { Verdict } from '../severity.js';
import { refusedCharacter } from './patterns.js';

/** A place where the validator was given `text`, which holds stand-ins, for the evaluated value `marked`. */
export interface Filled {
  readonly path: Path;
  readonly marked: string;
  readonly text: string;
}

/** A stand-in such as `aws` or `us-east-1` may be in a message by chance. */
const SHORT_WORD = 9;
/** Values that are the same stay the same, whatever the cloud decides. */
const DUPLICATES = ['E3019', 'F3037', 'W9007'];
/** These judge a value, and may do so without quoting it. */
const OF_VALUES = /^(F301[278]|F303[0-4]|W3030|W900[36]|E3027|E3601|E9014)$/;
/** These look for a value among those of another property, which they do not quote. */
const SOUGHT_AMONG: Readonly<Record<string, string>> = { E3057: 'Id' };
/** A value fits none of several schemas, for a reason that may lie deeper. */
const NO_FIT = ['F3017', 'F3018'];

/** A finding, if it holds whatever the cloud decides, with each reference in place of its stand-in. */
export function withoutStandIns(found: Diagnostic, filled: readonly Filled[], standIns: StandIns): Verdict | undefined {
  const { rule, path } = found;
  const near = filled.filter((each) => each.path[1] === path[1]);
  let { message } = found;
  for (const { text, marked } of near) message = message.replaceAll(`'${text}'`, () => `'${readableText(marked)}'`);
  // Some messages quote a value in another way, or only a part of it.
  const isShown = ({ text }: Filled): boolean => text.length > SHORT_WORD && message.includes(text);
  if (message.search(UNKNOWN_TEXT) >= 0 || near.some(isShown)) return undefined;
  if (near.some((each) => propertyAt(each.path) === SOUGHT_AMONG[rule])) return undefined;
  if (DUPLICATES.includes(rule)) return { ...found, message };

  const at = near.find((each) => isWithin(path, each.path));
  const isQuoted = message !== found.message;
  if (at && (isQuoted || OF_VALUES.test(rule))) return whateverItIs({ ...found, message }, at.marked, standIns);
  return isQuoted || (NO_FIT.includes(rule) && near.some((each) => isWithin(each.path, path))) ? undefined : found;
}

/** What remains of a finding about a value that holds marks. */
function whateverItIs(found: Diagnostic, marked: string, standIns: StandIns): Verdict | undefined {
  const { rule, message, path } = found;
  const [, pattern] = /does not match pattern '(.*)'$/s.exec(message) ?? [];
  const reference = standIns.referenceIn(marked);
  if (isMark(marked) && !standIns.textOf(marked)) return undefined;
  if (/is not of type '(array|object)'$/.test(message)) return reference ? found : { ...found, severity: 'warning' };
  if (reference) return pattern === undefined ? undefined : wrongByPattern(reference, pattern, path, standIns);

  const parts = splitAtMarks(marked);
  const written = withoutMarks(marked);
  const certain = { ...found, isInWrittenText: true } as const;
  // CloudFormation's patterns are Java's, where `$` also matches before a last line break.
  const character = pattern === undefined ? undefined : refusedCharacter(pattern, written.replace(/\n$/, ''));
  if (character)
    return { ...certain, hint: `it cannot hold ${character === '\n' ? 'a line break' : `'${character}'`}` };
  if (rule === 'F3033') {
    const limit = Number(/maximum (\d+)/.exec(message)?.[1]);
    const longer = `'${readableText(marked)}' is longer than ${limit} characters`;
    return written.length > limit ? { ...certain, message: longer } : undefined;
  }
  if (message.endsWith('is not an ARN') && !/^(\*|arn:|a?r?n?$)/.test(parts[0] ?? '')) return certain;
  if (rule === 'E3601' && /valid state|StartAt/.test(message)) return certain;
  // The account, the region and the partition have one form, but may not be ours.
  const isPseudoParameter = (mark: string): boolean => !standIns.referenceIn(mark) && !!standIns.textOf(mark);
  const isLikely = parts.every((part, index) => index % 2 === 0 || isPseudoParameter(part));
  return isLikely ? { ...found, severity: 'warning' } : undefined;
}
