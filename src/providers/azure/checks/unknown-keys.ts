import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import type { JsonMap, Path } from '../../../support/values.js';
import { didYouMean, isTypo } from '../../shared/check-helpers.js';
import { sameText } from '../model/keys.js';

/**
 * Reports the keys that are not `known`. ARM takes more keys than it documents, such as a resource's `scale`, and
 * Microsoft's samples use them. So only a typo of a known key is an error.
 */
export function unknownKeys(map: JsonMap, path: Path, known: readonly string[], what: string): Diagnostic[] {
  return Object.keys(map)
    .filter((key) => !known.some((each) => sameText(key, each)))
    .map((key) => {
      const isMisspelt = key.length > 4 && known.some((each) => isTypo(key.toLowerCase(), each.toLowerCase()));
      const report = isMisspelt ? error : warning;
      return report('unknown-key', [...path, key], `'${key}' is not a key of ${what}`, didYouMean(key, known));
    });
}
