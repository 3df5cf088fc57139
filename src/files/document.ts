import { extname } from 'node:path';
import { type Place, type Problem, SparkleError } from '../support/errors.js';
import type { Numeral } from '../support/numerals.js';
import { dig, type Json, type Path, put } from '../support/values.js';
import { MAX_BYTES, tooLarge } from './limits.js';
import { attachComments, type Comment, childAt, numeralsIn, type Parsed, type ReadOptions, Source } from './source.js';
import { cleanText, readText } from './text.js';

export type { Comment, ReadOptions } from './source.js';

/** A JSON or YAML file that was read, and where each of its values is. */
export interface SourceDocument {
  /** Null for an empty file. */
  readonly value: Json;
  readonly format: Format;
  /** One for each duplicate key. */
  readonly warnings: readonly Problem[];
  /** The place of the value at this path, or of the nearest one above it. */
  placeOf(path: Path): Place;
  /** Replaces each number that would lose its spelling, such as `8.10`, with what `choose` gives. It edits `value`. */
  settleNumerals(choose: (numeral: Numeral, path: Path) => unknown): void;
  /** In the order of the file. */
  comments(): readonly Comment[];
}

type Format = 'json' | 'yaml';

/** Reads a JSON or YAML file. Errors give a line and never quote a value, which might be a secret. */
export async function readDocument(file: string, options: ReadOptions = {}): Promise<SourceDocument> {
  return parseDocument(readText(file), file, options);
}

/** Reads JSON or YAML text. `file` names it in places, and its extension is a hint at the format. */
export async function parseDocument(text: string, file: string, options: ReadOptions = {}): Promise<SourceDocument> {
  if (text.length > MAX_BYTES) throw tooLarge('the text', { file });
  const { source, format, parsed } = await parse(cleanText(text), file, options);
  return {
    format,
    warnings: source.warnings,
    value: parsed.value,
    settleNumerals(choose): void {
      for (const [numeral, path] of numeralsIn(parsed)) {
        const [key, holder] = [path.at(-1), dig(parsed.value, path.slice(0, -1))];
        if (key !== undefined) put(holder as Record<string, unknown>, key, choose(numeral, path));
      }
    },
    placeOf(path: Path): Place {
      let position = parsed.root;
      for (const key of path) {
        const child = childAt(position, key);
        if (!child) break;
        position = child;
      }
      return source.placeAt(position.offset);
    },
    comments: () => attachComments(source, parsed),
  };
}

/** For files of values, which are read before anything says where text is wanted. `withoutNumerals` ends the wait. */
export function keepUndecided(numeral: Numeral): Numeral | string {
  return numeral.value === numeral.text ? numeral.text : numeral;
}

/** If no format fits, the error is that of the likeliest. */
async function parse(
  text: string,
  file: string,
  options: ReadOptions,
): Promise<{ source: Source; format: Format; parsed: Parsed }> {
  let failure: unknown;
  for (const format of formatsOf(text, file)) {
    const source = new Source(text, file);
    try {
      if (format === 'json') return { source, format, parsed: (await import('./parse-json.js')).parseJson(source) };
      return { source, format, parsed: (await import('./parse-yaml.js')).parseYaml(source, options) };
    } catch (error) {
      if (!(error instanceof SparkleError)) throw error;
      failure ??= error;
    }
  }
  throw pastingError(new Source(text, file)) ?? failure;
}

/** What comes along when text is copied from a web page. A parser's own error would not name it. */
function pastingError(source: Source): SparkleError | undefined {
  const fence = source.text.search(/^```/m);
  if (fence >= 0)
    return source.error(fence, 'this line is a Markdown code fence', 'remove the lines that start with ```');
  const space = source.text.search(/^ *(?:[\w"-]+:|-)?\u00a0/m);
  return space < 0 ? undefined : source.error(space, 'this line holds a no-break space', 'replace it with a plain one');
}

function formatsOf(text: string, file: string): Format[] {
  const extension = extname(file).toLowerCase();
  const opensAsJson = /^\s*(?:[{[]|\/[/*])/.test(text);
  if (extension !== '.json' && extension !== '.jsonc') {
    if (!opensAsJson) return ['yaml'];
    // YAML would take a JSON comment for part of a key.
    return /^\.ya?ml$/.test(extension) && !/(?:^|\s)\/[/*]/.test(text) ? ['yaml', 'json'] : ['json', 'yaml'];
  }
  return /^\s*(?:#|---|%YAML|[\w-]+:\s)/.test(text) ? ['yaml'] : ['json'];
}
