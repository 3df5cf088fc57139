import type { Diagnostic } from '../../../support/errors.js';
import { asList, asMap, type JsonMap } from '../../../support/values.js';
import { descend, dig } from '../../shared/check-helpers.js';
import { LANGUAGE_EXTENSIONS } from '../model/keys.js';

const TRANSFORM = 'Fn::Transform';

/** Whether the whole template goes through a transform that the validator cannot expand. */
export function hasMacro(template: JsonMap): boolean {
  const isKnown = (name: unknown): boolean =>
    name === LANGUAGE_EXTENSIONS || /^AWS::(Serverless|SecretsManager)-/.test(String(name));
  return Object.hasOwn(template, TRANSFORM) || !asList(template.Transform).every(isKnown);
}

/** What a macro rewrites is not what gets deployed, so an error in it can only be a warning. */
export function excuseMacros(diagnostics: readonly Diagnostic[], template: JsonMap): Diagnostic[] {
  const isRewritten = ({ path }: Diagnostic): boolean =>
    hasMacro(template) ||
    Object.hasOwn(asMap(dig(template, path.slice(0, 1))), TRANSFORM) ||
    (path.length > 1 && [...descend(dig(template, path.slice(0, 2)) ?? null)].some(([at]) => at.at(-1) === TRANSFORM));
  return diagnostics.map((diagnostic) =>
    diagnostic.severity === 'error' && isRewritten(diagnostic)
      ? {
          ...diagnostic,
          severity: 'warning',
          hint: [diagnostic.hint, 'a macro rewrites this, and may make it right'].filter(Boolean).join('\n'),
        }
      : diagnostic,
  );
}
