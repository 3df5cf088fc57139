import { isRecased, upperName } from '../../../support/names.js';

const FINAL = /^[A-Z\d][A-Za-z\d]*$/;
const RECASED = /^[\w\-. ]+$/;
const SEPARATORS = /[_\-. ]/;

/** The fixed rule for logical names. A key with other punctuation, such as a loop's, stays as typed. */
export function logicalName(typed: string): string {
  // Most lookups are of names that are final already.
  if (FINAL.test(typed)) return typed;
  return RECASED.test(typed) && typed !== '__proto__' ? upperName(typed, SEPARATORS) : typed;
}

/** A key of unknown structure, or each part of a dotted one. */
export function recasedName(typed: string): string {
  return typed
    .split('.')
    .map((part) => (isRecased(part) ? upperName(part) : part))
    .join('.');
}
