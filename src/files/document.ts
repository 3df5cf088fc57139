import { extname } from 'node:path';
import { type Place, SparkleError } from '../support/errors.js';
import type { Json, Path } from '../support/values.js';
import { MAX_BYTES, tooLarge } from './limits.js';
import { attachComments, type Comment, type Parsed, pathsTo, Source } from './source.js';
import { cleanText, readText } from './text.js';

export type { Comment } from './source.js';

/** A JSON or YAML file that was read, and where each of its values is. */
export interface SourceDocument {
  /** Null for an empty file. */
  readonly value: Json;
  /** The place of the value at this path, or of the nearest one above it. */
  placeOf(path: Path): Place;
  /** Where a bare number such as `8.0` stands. JSON reads it as a number, and YAML as text. */
  readonly roundDecimals: readonly Path[];
  /** In the order of the file. */
  comments(): readonly Comment[];
}

export interface ReadOptions {
  /** A bare YAML key such as `yes` or `Off` becomes `true` or `false`, as CloudFormation has it. Otherwise keys are as typed. */
  readonly booleanKeys?: boolean;
}

type Format = 'json' | 'yaml';

/** Reads a JSON or YAML file. Errors give a line and never quote a value, which might be a secret. */
export async function readDocument(file: string, options: ReadOptions = {}): Promise<SourceDocument> {
  return parseDocument(readText(file), file, options);
}

/** Reads JSON or YAML text. `file` names it in places, and its extension is a hint at the format. */
export async function parseDocument(text: string, file: string, options: ReadOptions = {}): Promise<SourceDocument> {
  if (text.length > MAX_BYTES) throw tooLarge('the text', { file });
  const source = new Source(cleanText(text), file);
  const parsed = await parse(source, options);
  return {
    value: parsed.value,
    roundDecimals: pathsTo(parsed.roundDecimals, parsed.root),
    placeOf(path: Path): Place {
      let spot = parsed.root;
      for (const key of path) {
        const child = spot.children?.get(key);
        if (!child) break;
        spot = child;
      }
      return source.placeAt(spot.offset);
    },
    comments: () => attachComments(source, parsed),
  };
}

/** If no format fits, the error is that of the likeliest. */
async function parse(source: Source, { booleanKeys = false }: ReadOptions): Promise<Parsed> {
  let failure: unknown;
  for (const format of formatsOf(source)) {
    try {
      if (format === 'json') return (await import('./parse-json.js')).parseJson(source);
      return (await import('./parse-yaml.js')).parseYaml(source, booleanKeys);
    } catch (error) {
      if (!(error instanceof SparkleError)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}

function formatsOf({ text, file }: Source): Format[] {
  const extension = extname(file).toLowerCase();
  const opensAsJson = /^\s*(?:[{[]|\/[/*])/.test(text);
  if (extension !== '.json' && extension !== '.jsonc') {
    if (!opensAsJson) return ['yaml'];
    // YAML would take a JSON comment for part of a key.
    return /^\.ya?ml$/.test(extension) && !/(?:^|\s)\/[/*]/.test(text) ? ['yaml', 'json'] : ['json', 'yaml'];
  }
  return /^\s*(?:#|---|%YAML|[\w-]+:\s)/.test(text) ? ['yaml'] : ['json'];
}
