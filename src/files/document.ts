import { extname } from 'node:path';
import { type Place, type Problem, SparkleError } from '../support/errors.js';
import type { Json, Path } from '../support/values.js';
import { MAX_BYTES, tooLarge } from './limits.js';
import { attachComments, type Comment, childAt, type Parsed, pathsTo, type ReadOptions, Source } from './source.js';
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
  /** Where a bare number such as `8.0` stands. JSON reads it as a number, and YAML as text. */
  readonly roundDecimals: readonly Path[];
  /** Where a bare integer stands that is too long for a number, and so was read as text. */
  readonly longIntegers: readonly Path[];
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
    roundDecimals: pathsTo(parsed.roundDecimals, parsed.root),
    longIntegers: pathsTo(parsed.longIntegers, parsed.root),
    placeOf(path: Path): Place {
      let spot = parsed.root;
      for (const key of path) {
        const child = childAt(spot, key);
        if (!child) break;
        spot = child;
      }
      return source.placeAt(spot.offset);
    },
    comments: () => attachComments(source, parsed),
  };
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
  throw failure;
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
