import type { JsonMap } from '../../../support/values.js';
import { writeLongIntegers } from './long-integers.js';

/** Children are inline, so there is one file. */
export function templateFiles(name: string, document: JsonMap): Record<string, string> {
  return { [`${name.replaceAll('/', '__')}.json`]: `${writeLongIntegers(JSON.stringify(document, null, 2))}\n` };
}
