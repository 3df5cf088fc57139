import type { Compilation } from '../../compiler/compilation.js';
import type { Project } from '../../compiler/project.js';
import type { CheckOptions, StackView } from '../../providers/contract/checks.js';
import { partOf } from '../../providers/neutral/parts.js';
import { hasErrorAt } from '../../support/diagnostics.js';
import { type Diagnostic, SparkleError } from '../../support/errors.js';
import { fold, suggest } from '../../support/names.js';
import type { Json } from '../../support/values.js';
import { checkAcross } from './cross-stack.js';
import { COMPILE_WARNING, type Finding, type FindingOptions } from './finding.js';
import { checkGiven, parameterNames, valuesFor } from './given-values.js';
import { archivesOf, checkLocalPaths } from './local-paths.js';
import { type CheckedStack, review } from './review.js';
import { checkValues } from './values.js';

/** The region and the parameter values that a template is checked with. */
export interface ValidationOptions extends FindingOptions {
  /** The region whose resource types and values are allowed, where the provider's rules depend on one. */
  readonly region?: string;
  /** The values to check with, as `Name` or `Child__Name`. `null` stands for a value that is not known yet. */
  readonly parameters?: Readonly<Record<string, Json>>;
}

/** What only a stack command knows. It checks the values against their constraints itself. */
export type Deployment = Pick<CheckOptions, 'usesDefaults' | 'updating'>;

export interface ValidationContext {
  readonly deployment?: Deployment;
  /**
   * Where a provider has slow checks, gets the findings that do not depend on them. The result has those too.
   * `isWaiting` is false if the slow checks were answered from the cache.
   */
  readonly onEarlyFindings?: (findings: readonly Finding[], isWaiting: boolean) => void;
}

/** Checks every stack of a compilation, offline. The compiler's warnings are among the findings. */
export async function validateCompilation(
  compilation: Compilation,
  project: Project,
  options: ValidationOptions = {},
  { deployment, onEarlyFindings }: ValidationContext = {},
): Promise<Finding[]> {
  const { provider, root, emitted } = compilation;
  const checks = await partOf(provider, 'checks')();
  // A stack command has packaged the paths, and has reported those that it could not.
  const assets = deployment ? undefined : await provider.assets?.();
  const early: CheckedStack[] = [];
  const checking: Promise<CheckedStack>[] = [];
  let [hasSlowChecks, isWaiting] = [false, false];

  function start(view: StackView, inherited: CheckOptions): void {
    const given = valuesFor(view, provider, options.parameters ?? {});
    const archiveAt = archivesOf(compilation, view.stack, assets, project);
    const here = { ...inherited, archiveAt, parameters: { ...inherited.parameters, ...given } };
    const found: Diagnostic[] = [];
    const validation = checks.validate(view, here, {
      found(diagnostics) {
        hasSlowChecks = true;
        found.push(...diagnostics);
      },
      waiting() {
        isWaiting = true;
      },
    });
    const finish = (own: Diagnostic[]): CheckedStack => {
      const general = checkValues(view, provider).filter(({ path }) => !hasErrorAt(own, path));
      return { view, diagnostics: [...own, ...general, ...shared] };
    };
    checking.push(validation.then(finish));
    // A failure is thrown below, once every stack has been started.
    checking.at(-1)?.catch(() => {});
    const shared = [
      ...(deployment ? [] : checkGiven(view, provider, given)),
      ...checkAcross(view, provider, options.parameters ?? {}),
      ...(assets ? checkLocalPaths(view.stack, assets, project) : []),
    ];
    early.push({ view, diagnostics: [...found, ...shared] });
    for (const [name, child] of view.children) {
      start(child, checks.optionsForChild?.(view, name, here) ?? { region: options.region });
    }
  }

  start(checks.view(root, emitted), { ...deployment, region: options.region });
  if (onEarlyFindings && hasSlowChecks) {
    const findings = await review(compilation, project, early, options, compilation.warnings);
    // A compiler's warning may yet be merged with a slow check's finding about the same mistake.
    onEarlyFindings(
      findings.filter(({ rule }) => rule !== COMPILE_WARNING),
      isWaiting,
    );
  }
  return review(compilation, project, await Promise.all(checking), options, compilation.warnings);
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
