import { readFileSync, statSync } from 'node:fs';
import type { Json } from '../support/values.js';
import { cleanText, decode } from './text.js';

const LARGE = 1024 * 1024;

/**
 * Reads a large JSON file that a tool wrote, such as a provider's schema, quickly and with no limit on its size.
 * It gives undefined for any other file, so that `readDocument` can read it or say what is wrong with it.
 */
export function readLargeJson(file: string): Json | undefined {
  try {
    return statSync(file).size < LARGE ? undefined : JSON.parse(cleanText(decode(readFileSync(file), file)));
  } catch {
    return undefined;
  }
}
