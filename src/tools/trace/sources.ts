import { isSource } from '../../files/listing.js';
import { readText } from '../../files/text.js';
import type { Place } from '../../support/errors.js';
import type { Path } from '../../support/values.js';
import type { Literals, Position } from './literals.js';

interface Source {
  readonly lines: readonly string[];
  /** The offset at which each line starts. */
  readonly starts: readonly number[];
  literals?: Promise<Literals | undefined>;
}

/** Users' files, read to turn the place of a statement into that of one key within it. */
export class Sources {
  private readonly files = new Map<string, Source>();

  /** The text of a place's line. */
  line({ file, line }: Place): string | undefined {
    return line === undefined ? undefined : this.read(file).lines[line - 1];
  }

  /** The position of a path's key within the statement at this place. Falls back to the place itself. */
  ofKey(place: Place, path: Path): Promise<Place> {
    return this.refine(place, (literals, offset) => literals.keyOf(offset, path));
  }

  /** The position of a word within the statement at this place. Falls back to the place itself. */
  ofWord(place: Place, word: string): Promise<Place> {
    return this.refine(place, (literals, offset) => literals.wordOf(offset, word));
  }

  private async refine(
    place: Place,
    find: (literals: Literals, offset: number) => Position | undefined,
  ): Promise<Place> {
    const { file, line, column } = place;
    if (line === undefined || column === undefined || !isSource(file)) return place;
    const source = this.read(file);
    source.literals ??= import('./literals.js').then(({ literalsOf }) => literalsOf(source.lines.join('\n')));
    const literals = await source.literals;
    const found = literals && find(literals, (source.starts[line - 1] ?? 0) + column - 1);
    return found ? { file, line: found.line, column: found.column + 1 } : place;
  }

  private read(file: string): Source {
    let source = this.files.get(file);
    if (!source) {
      const lines = linesOf(file);
      const starts = [0];
      for (const text of lines) starts.push((starts.at(-1) as number) + text.length + 1);
      source = { lines, starts };
      this.files.set(file, source);
    }
    return source;
  }
}

// If the file cannot be read or parsed, the finding only has a less precise position.

function linesOf(file: string): string[] {
  try {
    return readText(file).split('\n');
  } catch {
    return [];
  }
}
