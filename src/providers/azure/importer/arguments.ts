import type { ArmNode } from '../model/expression/index.js';
import type { Signature } from '../model/signatures.js';

/**
 * The literals that each helper's declaration takes, by position; the last letter holds for any further arguments.
 * `t` is text, `n` a number, `a` either, `-` neither, and `T` text but no expression. Any other helper takes text.
 */
const LITERALS: Readonly<Record<string, string>> = {
  a: 'array bool coalesce concat createArray createObject empty equals float greater greaterOrEquals int less lessOrEquals string tryGet',
  n: 'add dateTimeFromEpoch div max min mod mul range sub',
  '-': 'and distinct filter flatten groupBy intersection items map mapValues not objectKeys or shallowMerge sort toObject union',
  '-a': 'if',
  '-a-': 'reduce',
  '-n': 'indexFromEnd',
  '-na': 'tryIndexFromEnd',
  '-t': 'join',
  an: 'copyIndex',
  ant: 'padLeft',
  ta: 'contains format indexOf lastIndexOf',
  tn: 'cidrHost cidrSubnet skip substring take',
  tttn: 'pickZones',
  Ta: 'lambda lambdaVariables',
};

const BY_NAME: ReadonlyMap<string, string> = new Map(
  Object.entries(LITERALS).flatMap(([letters, names]) => names.split(' ').map((name) => [name, letters] as const)),
);

/** Whether `tsc` takes these arguments for the helper of this function. ARM converts more than it does. */
export function takes({ name, least, most }: Signature, args: readonly ArmNode[]): boolean {
  const letters = BY_NAME.get(name) ?? (name.startsWith('list') ? 'tt-' : 't');
  if (args.length < least || args.length > most) return false;
  return args.every(({ kind }, index) => {
    const letter = letters[index] ?? letters.at(-1) ?? '';
    if (kind === 'string') return 'atT'.includes(letter);
    return kind === 'number' ? 'an'.includes(letter) : letter !== 'T';
  });
}
