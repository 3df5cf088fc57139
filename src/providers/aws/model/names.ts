import { isCasual, upperName } from '../../../support/names.js';

const FINAL = /^[A-Z\d][A-Za-z\d]*$/;
const CASUAL = /^[\w\-. ]+$/;
const SEPARATORS = /[_\-. ]/;

/** The fixed rule for logical names. A key with other punctuation, such as a loop's, stays as typed. */
export function logicalName(typed: string): string {
  // Most lookups are of names that are final already.
  if (FINAL.test(typed)) return typed;
  return CASUAL.test(typed) && typed !== '__proto__' ? upperName(typed, SEPARATORS) : typed;
}

/** A key of unknown structure, or each part of a dotted one. */
export function casualName(typed: string): string {
  return typed
    .split('.')
    .map((part) => (isCasual(part) ? upperName(part) : part))
    .join('.');
}
