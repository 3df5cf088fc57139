import { type Place, SparkleError } from '../support/errors.js';
import type { Json, Path } from '../support/values.js';

/** Where a value starts in the text: at its key, if it has one. */
export interface Spot {
  readonly offset: number;
  children?: Map<string, Spot>;
}

export interface RawComment {
  readonly offset: number;
  readonly text: string;
}

/** What a reader makes of a text. */
export interface Parsed {
  readonly value: Json;
  readonly root: Spot;
  readonly comments: readonly RawComment[];
  readonly roundDecimals: ReadonlySet<Spot>;
}

/** A bare number such as `8.0`, which JavaScript would write back as `8`. */
export function isRoundDecimal(typed: string): boolean {
  return /^-?(?:0|[1-9]\d{0,14})\.0+$/.test(typed);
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

  /** Makes the spot of a key or an index. A key that is there already is an error. */
  addSpot(parent: Spot, key: string, offset: number): Spot {
    parent.children ??= new Map();
    const first = parent.children.get(key);
    if (first) {
      // A stray piece of a secret can be read as a key, so only what looks like a name is shown.
      const shown = /^[A-Za-z_$][\w:.-]{0,80}$/.test(key) ? ` '${key}'` : '';
      throw new SparkleError({
        message: `duplicate key${shown}`,
        place: this.placeAt(offset),
        related: [this.placeAt(first.offset)],
        hint: 'remove or rename one of the two',
      });
    }
    const spot: Spot = { offset };
    parent.children.set(key, spot);
    return spot;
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

export function pathsTo(wanted: ReadonlySet<Spot>, root: Spot): Path[] {
  const found: Path[] = [];
  const visit = (spot: Spot, path: Path): void => {
    if (wanted.has(spot)) found.push(path);
    for (const [key, child] of spot.children ?? []) visit(child, [...path, key]);
  };
  if (wanted.size > 0) visit(root, []);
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
  const collect = (spot: Spot, parent: Located | undefined): void => {
    for (const [key, child] of spot.children ?? []) {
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
