import type { Compilation } from '../../compiler/compilation.js';
import { family } from '../../compiler/compose/composed.js';
import type { Project } from '../../compiler/project.js';
import { hasErrorAt } from '../../providers/shared/check-helpers.js';
import { partOf } from '../../providers/shared/parts.js';
import { checkAcross } from './cross-stack.js';
import type { Finding, FindingOptions } from './finding.js';
import { type Judged, review } from './review.js';
import { checkValues } from './values.js';

export interface ValidationOptions extends FindingOptions {
  /** The region whose resource types and values are allowed, where the provider's rules depend on one. */
  readonly region?: string;
}

/** Checks every stack of a compilation, offline. The compiler's warnings are among the findings. */
export async function validateCompilation(
  compilation: Compilation,
  project: Project,
  options: ValidationOptions = {},
): Promise<Finding[]> {
  const { provider, root, emitted } = compilation;
  const checks = await partOf(provider, 'checks')();
  const judged: Judged[] = [];
  for (const view of family(checks.view(root, emitted))) {
    const own = await checks.validate(view, options);
    const general = checkValues(view, provider).filter(({ path }) => !hasErrorAt(own, path));
    judged.push({ view, diagnostics: [...own, ...general, ...checkAcross(view, provider)] });
  }
  return review(compilation, project, judged, options, compilation.warnings);
}
