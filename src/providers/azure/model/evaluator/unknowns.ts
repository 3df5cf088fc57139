// How values that only Azure knows pass through ARM's functions. They are marks: see `values/marks.ts`.

import { isMap, type Json, mapValues } from '../../../../support/values.js';
import {
  callWithMarks,
  computed,
  isKnown,
  isMark,
  LOOKED_UP,
  labelOf,
  placeholder,
  splitAtMarks,
  unresolvedCall,
} from '../../../../values/marks.js';
import { sameText } from '../keys.js';
import { lookUp } from './functions/values.js';

/** An unknown value that the next deployment may work out differently from the same inputs. */
export function volatile(label: string, ...inputs: Json[]): string {
  return computed(label, [placeholder(label, LOOKED_UP), ...inputs]);
}

export function unknownMember(of: Json, key: Json): string {
  return computed(`${labelOf(of)}.${labelOf(key)}`, [of, key]);
}

/** An object of Azure's, such as `resourceGroup()`, of which only some members are known. */
export class PartlyKnown {
  constructor(
    private readonly known: Readonly<Record<string, Operand>>,
    /** The mark that every other member is made from. */
    private readonly rest: string,
  ) {}

  member(key: Json): Operand {
    if (!isKnown(key)) return unknownMember(settled(this), key);
    const found = lookUp(this.known as Json, key);
    return found === undefined ? unknownMember(this.rest, key) : found;
  }

  asMark(): string {
    return computed(labelOf(this.rest), [this.rest, mapValues(this.known, settled)]);
  }
}

/** What a member can be read from. */
export type Operand = Json | PartlyKnown;

export function settled(operand: Operand): Json {
  return operand instanceof PartlyKnown ? operand.asMark() : operand;
}

/** The length of an unknown hash. Undefined for any other mark. */
export function hashLength(mark: string): number | undefined {
  return /^uniqueString\(/i.test(labelOf(mark)) ? 13 : /^guid\(/i.test(labelOf(mark)) ? 36 : undefined;
}

/** Whether two texts could turn out to be the same, going by their known parts. Case is ignored, as in IDs. */
export function couldEqual(one: string, other: string): boolean {
  if (isKnown(one) && isKnown(other)) return sameText(one, other);
  const [[head, tail, length], [otherHead, otherTail, otherLength]] = [boundsOf(one), boundsOf(other)];
  return (
    (Number.isNaN(length + otherLength) || length === otherLength) &&
    (head.startsWith(otherHead) || otherHead.startsWith(head)) &&
    (tail.endsWith(otherTail) || otherTail.endsWith(tail)) &&
    (!isKnown(other) || splitAtMarks(one).every((part, at) => at % 2 || otherHead.includes(part.toLowerCase())))
  );
}

/** The known start and end of a text, in lower case, and its length or else NaN. */
function boundsOf(text: string): [head: string, tail: string, length: number] {
  const parts = splitAtMarks(text);
  const length = parts.reduce((sum, part, at) => sum + (at % 2 ? (hashLength(part) ?? Number.NaN) : part.length), 0);
  return [parts[0]?.toLowerCase() ?? '', parts.at(-1)?.toLowerCase() ?? '', length];
}

const isContainer = (value: Json | undefined): boolean => typeof value === 'object' && value !== null;
const canBeJoined = (value: Json): boolean => !isContainer(value) || isKnown(value);

/** Whether a call only picks or joins values, so that its result is right whatever the marks among them stand for. */
function onlyArranges(name: string, args: readonly Json[]): boolean {
  const [first = null, ...rest] = args;
  switch (name) {
    case 'createarray':
    case 'createobject':
      return true;
    case 'coalesce':
      return !isMark(args.find((arg) => arg !== null));
    case 'concat':
      return !args.every(isMark);
    case 'format':
      return isKnown(first) && !/\{\d+[,:]/.test(String(first)) && rest.every(canBeJoined);
    case 'join':
      return Array.isArray(first) && first.every(canBeJoined);
    case 'union':
      return args.every(isMap);
    case 'contains':
      return isMap(first) && isKnown(rest);
    default:
      return isContainer(first) && (READS_SHAPE.test(name) ? isKnown(rest) : TAKES_LAMBDA.test(name));
  }
}

const READS_SHAPE = /^(array|empty|first|flatten|indexfromend|items|last|length|objectkeys|shallowmerge|skip|take)$/;
const TAKES_LAMBDA = /^(filter|groupby|map|mapvalues|reduce|sort|toobject)$/;

/** Calls a function whose result depends on its arguments alone, and carries their marks into that result. */
export function callPure(spelled: string, args: readonly Json[], run: (...args: Json[]) => Json): Json {
  const name = spelled.toLowerCase();
  const [text] = args;
  if (/^to(lower|upper)$/.test(name) && typeof text === 'string' && !isKnown(text)) {
    return splitAtMarks(text)
      .map((piece) => callWithMarks(spelled, [piece], () => run(piece)))
      .join('');
  }
  if (!onlyArranges(name, args)) return callWithMarks(spelled, args, () => run(...args));
  const result = run(...args);
  // An unknown key could be any other, so nothing can be read from such an object.
  return isMap(result) && !isKnown(Object.keys(result)) ? unresolvedCall(spelled, [...args, result]) : result;
}
