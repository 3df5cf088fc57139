import type { Compilation } from '../../compiler/compilation.js';
import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import type { Project } from '../../compiler/project.js';
import { placeOfError } from '../../dsl/call-site.js';
import type { StackView } from '../../providers/contract/checks.js';
import type { Diagnostic } from '../../support/errors.js';
import { messageOf, type Problem } from '../../support/errors.js';
import { groupBy } from '../../support/groups.js';
import { fold } from '../../support/names.js';
import type { Path } from '../../support/values.js';
import { SecretPlaces } from '../trace/secrets.js';
import { COMPILE_ERROR, COMPILE_WARNING, type Finding, type FindingOptions, inOrder } from './finding.js';
import { Locator, placesAt, subjectOf } from './locator.js';
import { suppressedAt } from './suppress.js';

export interface CheckedStack {
  readonly view: StackView;
  readonly diagnostics: readonly Diagnostic[];
}

/** Turns the diagnostics of a compilation's stacks, and the compiler's warnings, into the findings that are reported. */
export async function review(
  compilation: Compilation,
  project: Project,
  checked: readonly CheckedStack[],
  { suppress = [], strict }: FindingOptions,
  compilerWarnings: readonly Problem[] = [],
): Promise<Finding[]> {
  const { root, provider } = compilation;
  const { resources } = provider.dialect.keys;
  const locator = new Locator(project.packs, new SecretPlaces(root, provider));
  const warnings = new Set(compilerWarnings);
  const findings: Finding[] = [];
  const isAmong = (rule: string, rules: readonly string[]): boolean => rules.some((name) => fold(name) === fold(rule));
  const isSuppressed = (rule: string, stackPath: Path, path: Path): boolean =>
    isAmong(rule, suppress) || isAmong(rule, suppressedAt(root, resources, stackPath, path));

  for (const { view, diagnostics } of checked) {
    const stack = view.stack as FinishedStack;
    const reported: Diagnostic[] = [];
    for (const diagnostic of diagnostics) {
      const twin = compilerWarnings.find((warning) => isSameMistake(warning, diagnostic, stack));
      if (twin) warnings.delete(twin);
      if (isSuppressed(diagnostic.rule, stack.path, diagnostic.path)) continue;
      const hints = [twin?.hint, diagnostic.hint].filter((hint) => hint !== undefined);
      const hint = hints.find((each) => each.startsWith('did you mean')) ?? hints[0];
      reported.push({ ...diagnostic, hint });
    }
    for (const diagnostic of grouped(reported)) {
      const source = checked.find((each) => each.view.stack.path.join('/') === diagnostic.wiredFrom?.stack.join('/'));
      findings.push(await locator.ofDiagnostic(diagnostic, stack, source?.view.stack as FinishedStack | undefined));
    }
  }
  if (!isSuppressed(COMPILE_WARNING, [], [])) {
    for (const warning of warnings) findings.push(await locator.ofProblem(warning, 'warning', COMPILE_WARNING));
  }
  return inOrder(strict ? findings.map((finding) => ({ ...finding, severity: 'error' })) : findings);
}

/** Reports the warnings of one group as one: the first, with the places of the others in its hint. */
function grouped(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = (each: Diagnostic): unknown =>
    each.group === undefined || each.severity === 'error' ? each : `${each.rule} ${each.group}`;
  return groupBy(diagnostics, keyOf).map(([first, ...others]) => {
    if (others.length === 0) return first;
    const owners = [...new Set(others.map(({ path }) => path.slice(0, 2).join('.')))];
    const also = `${others.length} more like it, at ${owners.join(', ')}`;
    return { ...first, hint: first.hint === undefined ? also : `${first.hint}\n${also}` };
  });
}

/** Whatever was thrown, as findings, so that there is a report even when nothing compiled. */
export async function failure(
  error: unknown,
  project?: Project,
  rule: string = COMPILE_ERROR,
  secrets?: SecretPlaces,
): Promise<Finding[]> {
  // `instanceof` would miss an error that a user's file threw from another copy of the library.
  const known = (error as { problems?: Problem[] } | undefined)?.problems;
  const problems = Array.isArray(known) ? known : [{ message: messageOf(error), place: placeOfError(error) }];
  const locator = new Locator(project?.packs ?? [], secrets);
  return Promise.all(problems.map((problem) => locator.ofProblem(problem, 'error', rule)));
}

/** Whether the compiler's warning is about the same mistake, which is then reported once. */
function isSameMistake({ message, place }: Problem, diagnostic: Diagnostic, stack: FinishedStack): boolean {
  if (message === diagnostic.message) return placesAt(stack, diagnostic.path).some(({ file }) => file === place?.file);
  if (diagnostic.severity !== 'error') return false;
  const subject = subjectOf(message);
  const last = diagnostic.path.at(-1);
  const isAbout =
    subject === undefined
      ? last !== undefined && diagnostic.path.length <= 2 && fold(message).includes(fold(last))
      : fold(diagnostic.message).includes(`'${fold(subject)}'`);
  return (
    isAbout &&
    placesAt(stack, diagnostic.path).some(
      ({ file, line, column }) => file === place?.file && line === place.line && column === place.column,
    )
  );
}
