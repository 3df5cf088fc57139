// What Azure's and Google's checks know of single services, for which they have no schemas.

import { error, warning } from '../../support/diagnostics.js';
import type { Diagnostic } from '../../support/errors.js';
import type { JsonMap, Path } from '../../support/values.js';
import type { PropertyDetails } from '../contract/checks.js';
import { isTypo } from './check-helpers.js';

/** The required properties of a service, described from their examples. */
export function exampleProperties(required: JsonMap): PropertyDetails[] {
  return Object.entries(required).map(([name, value]) => ({
    name,
    kind: Array.isArray(value) ? 'list' : typeof value,
    required: true,
  }));
}

/** No service asks for a name that is longer than this. */
const LONGEST_FILLER = 16;

/** Whether a partly known name can match a pattern. An unknown part lies between each two known pieces. */
export function mayFit(form: RegExp, pieces: readonly string[]): boolean {
  return [...Array(LONGEST_FILLER + 1).keys()].some((length) => form.test(pieces.join('a'.repeat(length))));
}

/** The diagnostic of a resource that lacks a key. It is sure only if one of its properties is that key, misspelt. */
export function missingProperty(
  key: string,
  resource: { name: string; type: string; path: Path; properties: JsonMap },
): Diagnostic {
  const { name, type, path, properties } = resource;
  const message = `${name} has no ${key}, which a ${type} needs`;
  const typo = Object.keys(properties).find((each) => isTypo(each, key));
  if (typo === undefined) return warning('required-property', path, message);
  return error('required-property', [...path, 'properties', typo], message, `did you mean '${key}'?`);
}
