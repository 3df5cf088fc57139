import type { Diagnostic } from '../../../support/errors.js';
import { asList, asMap, descend, isWithin, type Json, type JsonMap } from '../../../support/values.js';
import { hasTemplateMacro, TRANSFORM } from '../model/declared-names.js';

/** What a macro rewrites is not what gets deployed, so an error in it can only be a warning. */
export function excuseMacros(diagnostics: readonly Diagnostic[], template: JsonMap): Diagnostic[] {
  if (diagnostics.every(({ severity }) => severity === 'warning')) return [...diagnostics];
  const calls = descend(template, [], (key) => key === TRANSFORM);
  const isRewritten = ({ path }: Diagnostic): boolean =>
    hasTemplateMacro(template) ||
    calls.some(([at, call]) => {
      const holder = at.slice(0, -1);
      // An include adds to the map that holds it. Any other macro may also change what is there.
      const onlyAdds = asList<Json>(call).every((each) => asMap(each).Name === 'AWS::Include');
      return (path.length > 0 && isWithin(holder, path)) || isWithin(path, onlyAdds ? at : holder);
    });
  return diagnostics.map((diagnostic) =>
    // No macro runs if the list of them is wrong.
    diagnostic.severity === 'error' && diagnostic.path[0] !== 'Transform' && isRewritten(diagnostic)
      ? {
          ...diagnostic,
          severity: 'warning',
          hint: [diagnostic.hint, 'a macro rewrites this, and may make it right'].filter(Boolean).join('\n'),
        }
      : diagnostic,
  );
}
