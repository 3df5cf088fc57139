import type { Diagnostic } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, isMap, own } from '../../../support/values.js';
import type { StackView } from '../../contract/checks.js';
import { descend, dig, error, warning } from '../../shared/check-helpers.js';
import { logicalPath } from './paths.js';

/** Checks the keys that `Fn::FindInMap` spells out, which the validator takes on trust. */
export function checkMappings({ template, stack }: StackView): Diagnostic[] {
  if (!isMap(template.Mappings)) return [];
  const diagnostics: Diagnostic[] = [];
  for (const [path, value] of descend(template)) {
    // A fourth argument is a default.
    if (path.at(-1) !== 'Fn::FindInMap' || !Array.isArray(value) || value.length !== 3) continue;
    const [name, ...keys] = value;
    const mapping = typeof name === 'string' ? own(template.Mappings, name) : undefined;
    let rows = isMap(mapping) ? [mapping] : [];
    for (const key of keys) {
      const known = rows.flatMap(Object.keys);
      // A transform may add keys, and a loop fills in its placeholders.
      const isOpen =
        typeof key === 'object' || /[$&]\{/.test(String(key)) || known.some((each) => each.startsWith('Fn::'));
      if (!isOpen && rows.length > 0 && !known.includes(String(key))) {
        const mayBeSkipped = path.includes('Fn::If') || dig(template, [...path.slice(0, 2), 'Condition']) !== undefined;
        const message = `the mapping ${name} has no key '${key}' there`;
        diagnostics.push(
          (mayBeSkipped ? warning : error)(
            'missing-key',
            logicalPath(path, stack),
            message,
            suggest(String(key), known),
          ),
        );
      }
      rows = rows
        .flatMap((row) => (isOpen ? Object.values(row) : (own(row, String(key)) ?? [])))
        .map((row) => asMap(row));
      if (known.some((each) => each.startsWith('Fn::'))) break;
    }
  }
  return diagnostics;
}
