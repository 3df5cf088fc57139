import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import type { StackView } from '../../../contract/checks.js';
import { didYouMean } from '../../../shared/check-helpers.js';
import type { Catalog } from '../../model/catalog/spec.js';

/** The validator's rule for an unknown type of AWS's own. */
const UNKNOWN_TYPE = 'F3006';

/** Suggests the nearest name for an unknown type, and reports the third-party types that the validator skips. */
export function checkTypes(view: StackView, diagnostics: readonly Diagnostic[], catalog: Catalog): Diagnostic[] {
  const result = [...diagnostics];
  for (const { type, path: owner } of view.resources) {
    const index = result.findIndex((diagnostic) => diagnostic.rule === UNKNOWN_TYPE && diagnostic.path[1] === owner[1]);
    // The catalog may be newer than the validator's schemas.
    if (index >= 0 && catalog.spec(type)) result[index] = { ...(result[index] as Diagnostic), severity: 'warning' };
    if (type === '' || catalog.spec(type) || /^Custom::|::MODULE$/.test(type)) continue;
    const path = [...owner, 'Type'];
    const guess = didYouMean(type, catalog.types());
    if (index >= 0) result[index] = { ...(result[index] as Diagnostic), path, hint: guess };
    else if (type.startsWith('AWS::')) continue;
    else if (type.split('::').length !== 3 || /^aws::/i.test(type)) {
      result.push(error('invalid-type', path, `'${type}' is not a resource type`, guess));
    } else {
      const hint = "put its schema in a pack's schemas/ folder, or list it under resourceSchemas";
      result.push(warning('unknown-type', path, `${type} has no known schema, so it is not checked`, hint));
    }
  }
  return result;
}
