import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { suggest } from '../../../../support/names.js';
import { asMap, descend, isMap, type JsonMap, own } from '../../../../support/values.js';
import { LANGUAGE_EXTENSIONS } from '../../model/keys.js';
import { transformsOf } from '../../model/templates.js';
import type { Scenarios } from '../scenario.js';

/** Checks the keys of `Fn::FindInMap` that are written out or will be sent, which the validator takes on trust. */
export function checkMappings({ sent }: Scenarios): Diagnostic[] {
  const { template } = sent;
  if (!isMap(template.Mappings)) return [];
  const diagnostics = checkMappedValues(template);
  for (const [path, value] of descend(template, [], (key) => key === 'Fn::FindInMap')) {
    // A fourth argument is a default.
    if (!Array.isArray(value) || value.length !== 3) continue;
    const [name, ...keys] = value.map((each) => sent.evaluate(each));
    const mapping = typeof name === 'string' ? own(template.Mappings, name) : undefined;
    let rows = isMap(mapping) ? [mapping] : [];
    for (const key of keys) {
      const known = rows.flatMap(Object.keys);
      // An include may add keys.
      if (known.some((each) => each.startsWith('Fn::'))) break;
      // A loop fills in its placeholders.
      const isOpen = key === undefined || typeof key === 'object' || /[$&]\{/.test(String(key));
      if (!isOpen && rows.length > 0 && !known.includes(String(key))) {
        const report = sent.reaches(path) && path[0] !== 'Metadata' ? error : warning;
        const message = `the mapping ${name} has no key '${key}' there`;
        diagnostics.push(report('missing-key', path, message, suggest(String(key), known)));
      }
      rows = rows
        .flatMap((row) => (isOpen ? Object.values(row) : (own(row, String(key)) ?? [])))
        .map((row) => asMap(row));
    }
  }
  return diagnostics;
}

/** A mapping has two levels of keys, and no function is evaluated in it. The language extensions may replace one. */
function checkMappedValues(template: JsonMap): Diagnostic[] {
  const report = transformsOf(template).includes(LANGUAGE_EXTENSIONS) ? warning : error;
  return descend(template.Mappings ?? {}, ['Mappings']).flatMap(([path, value]) => {
    const isExpanded = [...path, ...Object.keys(asMap(value))].some((key) => /^Fn::(Transform|ForEach)/.test(key));
    if (path.length !== 4 || !isMap(value) || isExpanded) return [];
    const message = `${path.slice(1).join('.')} must be text or a list, and is a map or a function`;
    return report('invalid-type', path, message, 'write the value out, and use Fn::If or Fn::Sub where it is read');
  });
}
