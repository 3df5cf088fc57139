import type { Compilation } from '../../compiler/compilation.js';
import type { Project } from '../../compiler/project.js';
import type { CheckOptions, StackView } from '../../providers/contract/checks.js';
import { hasErrorAt } from '../../providers/shared/check-helpers.js';
import { partOf } from '../../providers/shared/parts.js';
import { SparkleError } from '../../support/errors.js';
import { fold, suggest } from '../../support/names.js';
import type { Json } from '../../support/values.js';
import { checkAcross } from './cross-stack.js';
import type { Finding, FindingOptions } from './finding.js';
import { checkGiven, parameterNames, valuesFor } from './given-values.js';
import { checkLocalPaths } from './local-paths.js';
import { type CheckedStack, review } from './review.js';
import { checkValues } from './values.js';

export interface ValidationOptions extends FindingOptions {
  /** The region whose resource types and values are allowed, where the provider's rules depend on one. */
  readonly region?: string;
  /** The values to check with, as `Name` or `Child__Name`. `null` stands for a value that is not known yet. */
  readonly parameters?: Readonly<Record<string, Json>>;
}

/** What only a stack command knows. It checks the values against their constraints itself. */
export type Deployment = Pick<CheckOptions, 'usesDefaults' | 'updating'>;

/** Checks every stack of a compilation, offline. The compiler's warnings are among the findings. */
export async function validateCompilation(
  compilation: Compilation,
  project: Project,
  options: ValidationOptions = {},
  deployment?: Deployment,
): Promise<Finding[]> {
  const { provider, root, emitted } = compilation;
  const checks = await partOf(provider, 'checks')();
  // A stack command has packaged the paths, and has reported those that it could not.
  const assets = deployment ? undefined : await provider.assets?.();
  const checked: CheckedStack[] = [];

  async function check(view: StackView, inherited: CheckOptions): Promise<void> {
    const given = valuesFor(view, provider, options.parameters ?? {});
    const here = { ...inherited, parameters: { ...inherited.parameters, ...given } };
    const own = await checks.validate(view, here);
    const general = checkValues(view, provider).filter(({ path }) => !hasErrorAt(own, path));
    const values = deployment ? [] : checkGiven(view, provider, given);
    const across = checkAcross(view, provider, options.parameters ?? {});
    const paths = assets ? checkLocalPaths(view.stack, assets, project) : [];
    checked.push({ view, diagnostics: [...own, ...general, ...values, ...across, ...paths] });
    for (const [name, child] of view.children) {
      await check(child, checks.optionsForChild?.(view, name, here) ?? { region: options.region });
    }
  }

  await check(checks.view(root, emitted), { ...deployment, region: options.region });
  return review(compilation, project, checked, options, compilation.warnings);
}

/** Refuses a value for a parameter that neither the template nor any of its children declares. */
export function refuseUnknownParameters({ root, provider }: Compilation, names: readonly string[]): void {
  const declared = parameterNames(root, provider);
  const problems = names
    .filter((name) => !declared.some((each) => fold(each) === fold(name)))
    .map((name) => ({
      message: `no parameter named '${name}'`,
      hint: suggest(name, declared) ?? 'the template declares none',
    }));
  if (problems.length > 0) throw new SparkleError(problems);
}
