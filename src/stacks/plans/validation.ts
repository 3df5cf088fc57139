import type { Compilation } from '../../compiler/compilation.js';
import { SparkleError } from '../../support/errors.js';
import { problemOf } from '../../tools/validate/finding.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';

/** Tells a template's warnings, and stops at its errors. Without `validate`, there are only the compiler's. */
export async function checkTemplate(
  { project, observer, settings }: Session,
  { options, location }: Target,
  compilation: Compilation,
  validate: boolean,
): Promise<void> {
  if (!validate || options.validate === false) {
    for (const warning of compilation.warnings) observer.onWarning?.(warning);
    return;
  }
  const { validateCompilation } = await import('../../tools/validate/validate.js');
  const { region } = location.settings();
  const findings = await validateCompilation(compilation, project, {
    suppress: [...(settings.suppress ?? []), ...(options.suppress ?? [])],
    strict: options.strict,
    region: typeof region === 'string' ? region : undefined,
  });
  for (const finding of findings) if (finding.severity === 'warning') observer.onWarning?.(problemOf(finding));
  const errors = findings.filter(({ severity }) => severity === 'error').map(problemOf);
  if (errors.length === 0) return;
  const hint = "mend it, name its rules under 'suppress' in the configuration, or add --no-validate";
  throw new SparkleError([...errors, { message: `the template '${compilation.root.template}' is not valid`, hint }]);
}
