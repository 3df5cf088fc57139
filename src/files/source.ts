import { type Place, type Problem, SparkleError } from '../support/errors.js';
import type { Numeral } from '../support/numerals.js';
import type { Json, Path } from '../support/values.js';

export interface ReadOptions {
  /** A bare YAML key such as `yes` or `Off` becomes `true` or `false`, as in YAML 1.1. Otherwise keys are as typed. */
  readonly booleanKeys?: boolean;
  /** Without this, a tag that YAML itself does not define is an error. */
  readonly shortTags?: ShortTags;
}

/** YAML tags that stand for a map of one key: `!Name argument`. */
export interface ShortTags {
  /** Undefined if there is no such tag. */
  keyOf(name: string): string | undefined;
  argumentOf(key: string, written: Json): Json;
  /** The remedy for a value that has two tags. */
  readonly twoTagsHint: string;
}

/**
 * Where a value starts in the text: at its key, if it has one. Every value has a position, so a parent chains its
 * children together, and only one with many has a map of them.
 */
export interface SourcePosition {
  readonly offset: number;
  readonly key?: string;
  readonly previous?: SourcePosition;
  last?: SourcePosition;
  index?: Map<string, SourcePosition>;
}

const MAX_UNINDEXED = 8;

/** Finds a child by its key. Of duplicate keys, it gives the last. */
export function childAt(parent: SourcePosition, key: string): SourcePosition | undefined {
  if (parent.index) return parent.index.get(key);
  let child = parent.last;
  for (let count = 0; child && child.key !== key; child = child.previous) {
    if (++count <= MAX_UNINDEXED) continue;
    parent.index = new Map(chainOf(parent).map((each) => [each.key as string, each]));
    return parent.index.get(key);
  }
  return child;
}

/** In the order of the text. */
function chainOf({ last }: SourcePosition): SourcePosition[] {
  const children: SourcePosition[] = [];
  for (let child = last; child; child = child.previous) children.push(child);
  return children.reverse();
}

/** The children in order, without the keys that a later duplicate replaced. */
function childrenOf(parent: SourcePosition): [key: string, child: SourcePosition][] {
  return chainOf(parent)
    .map((child): [string, SourcePosition] => [child.key as string, child])
    .filter(([key, child]) => childAt(parent, key) === child);
}

export interface RawComment {
  readonly offset: number;
  readonly text: string;
}

/** The result of parsing JSON or YAML. */
export interface Parsed {
  readonly value: Json;
  readonly root: SourcePosition;
  readonly comments: readonly RawComment[];
  readonly numerals: ReadonlyMap<SourcePosition, Numeral>;
}

/** Whether this is a number in JSON's grammar that JavaScript would write back differently. */
export function losesSpelling(typed: string): boolean {
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(typed) && String(Number(typed)) !== typed;
}

/** A comment, and the value that it is about. */
export interface Comment {
  /** Without its marker. A block comment may have several lines. */
  readonly text: string;
  /** The value that starts its line, or else the next one. Empty for a comment that comes after every value. */
  readonly path: Path;
  /** Whether it ends a line that holds something else. */
  readonly trailing: boolean;
}

/** A text that can turn an offset into a line and a column. */
export class Source {
  /** The duplicate keys that `addPosition` has seen. */
  readonly warnings: Problem[] = [];
  private lineStarts: number[] | undefined;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {}

  placeAt(offset: number): Required<Place> {
    this.lineStarts ??= lineStartsOf(this.text);
    const line = countUpTo(this.lineStarts, offset);
    return { file: this.file, line, column: offset - (this.lineStarts[line - 1] ?? 0) + 1 };
  }

  error(offset: number, message: string, hint?: string): SparkleError {
    return new SparkleError({ message, place: this.placeAt(offset), hint });
  }

  /** Makes the position of a key or an index. Of duplicate keys the last counts, with a warning. */
  addPosition(parent: SourcePosition, key: string, offset: number): SourcePosition {
    const first = childAt(parent, key);
    if (first) {
      // A stray piece of a secret can be read as a key, so only what looks like a name is shown.
      const shown = /^[A-Za-z_$][\w:.-]{0,80}$/.test(key) ? ` '${key}'` : '';
      const [ignored, place] = [this.placeAt(first.offset), this.placeAt(offset)];
      this.warnings.push({
        message: `duplicate key${shown}: the value on line ${place.line} replaces the one on line ${ignored.line}`,
        place,
        related: [ignored],
        hint: 'remove or rename one of the two',
      });
    }
    const position: SourcePosition = { offset, key, previous: parent.last, last: undefined, index: undefined };
    parent.last = position;
    parent.index?.set(key, position);
    return position;
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}

/** How many of these ascending numbers are at most `limit`. */
function countUpTo(numbers: readonly number[], limit: number): number {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] as number) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each numeral with its path, but for those under a key that a later duplicate replaced. */
export function numeralsIn({ root, numerals }: Parsed): [Numeral, Path][] {
  const found: [Numeral, Path][] = [];
  const visit = (position: SourcePosition, path: Path): void => {
    const numeral = numerals.get(position);
    if (numeral) found.push([numeral, path]);
    for (const [key, child] of childrenOf(position)) visit(child, [...path, key]);
  };
  if (numerals.size > 0) visit(root, []);
  return found;
}

interface Located {
  readonly offset: number;
  readonly key: string;
  readonly parent: Located | undefined;
}

/** Finds the value that each comment is about. */
export function attachComments(source: Source, { root, comments }: Parsed): Comment[] {
  if (comments.length === 0) return [];
  const located: Located[] = [];
  const collect = (position: SourcePosition, parent: Located | undefined): void => {
    for (const [key, child] of childrenOf(position)) {
      const entry = { offset: child.offset, key, parent };
      located.push(entry);
      collect(child, entry);
    }
  };
  collect(root, undefined);
  const offsets = located.map(({ offset }) => offset);
  const content = /[^ \t]/g;
  return comments.map(({ offset, text }) => {
    const lineStart = offset - source.placeAt(offset).column + 1;
    content.lastIndex = lineStart;
    const trailing = content.exec(source.text)?.index !== offset;
    const passed = countUpTo(offsets, offset);
    const index = trailing ? Math.max(0, Math.min(countUpTo(offsets, lineStart - 1), passed - 1)) : passed;
    const path: string[] = [];
    for (let at = located[index]; at; at = at.parent) path.unshift(at.key);
    return { text, path, trailing };
  });
}
