import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { messageOf, SparkleError } from '../support/errors.js';

/** Reads a package.json or an imported JSON file as Node would, with no parser to load. */
export function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new SparkleError({ message: `cannot read ${basename(file)}: ${messageOf(error)}`, place: { file } });
  }
}
