import type { Compilation } from '../../compiler/compilation.js';
import { family } from '../../compiler/compose/composed.js';
import type { Project } from '../../compiler/project.js';
import { ANY_PROVIDER } from '../../dsl/definitions/definitions.js';
import { readText } from '../../files/text.js';
import type { Checks, StackView } from '../../providers/contract/checks.js';
import { partOf } from '../../providers/neutral/parts.js';
import type { Diagnostic } from '../../support/errors.js';
import { SecretPlaces } from '../trace/secrets.js';
import { type Finding, type FindingOptions, inOrder } from '../validate/finding.js';
import { type CheckedStack, failure, review } from '../validate/review.js';
import { applyRule } from './apply.js';
import { isReadBy, loadRulebook, type Rulebook } from './rulebook.js';

/** The rule of a finding about a rule that could not be loaded or run. It cannot be suppressed. */
const BROKEN_RULE = 'broken-rule';

type Policy = (view: StackView) => Promise<Diagnostic[]>;

/** Applies one project's rules to its templates. They are loaded once. */
export class Linter {
  /** Whether any rule has been run. */
  hasApplied = false;
  private rulebook: Promise<Rulebook> | undefined;
  private readonly policies = new Map<string, Promise<Policy | undefined>>();

  constructor(private readonly options: FindingOptions = {}) {}

  async lint(compilation: Compilation, project: Project): Promise<Finding[]> {
    const { provider, root, emitted } = compilation;
    const checks = await partOf(provider, 'checks')();
    let rulebook: Rulebook;
    let policy: Policy | undefined;
    try {
      this.rulebook ??= loadRulebook(project);
      rulebook = await this.rulebook;
      if (!this.policies.has(provider.name)) this.policies.set(provider.name, loadPolicy(checks, rulebook));
      policy = await this.policies.get(provider.name);
    } catch (error) {
      return failure(error, project, BROKEN_RULE);
    }

    const rules = rulebook.rules.filter((rule) => rule.provider === provider.name || rule.provider === ANY_PROVIDER);
    this.hasApplied ||= rules.length > 0 || policy !== undefined;
    const checked: CheckedStack[] = [];
    const broken: Finding[] = [];
    for (const view of family(checks.view(root, emitted))) {
      const diagnostics = (await policy?.(view)) ?? [];
      for (const rule of rules) {
        try {
          diagnostics.push(...(await applyRule(rule, view, provider.name)));
        } catch (error) {
          broken.push(...(await failure(error, project, BROKEN_RULE, new SecretPlaces(root, provider))));
        }
      }
      checked.push({ view, diagnostics });
    }
    return inOrder([...broken, ...(await review(compilation, project, checked, this.options))]);
  }
}

async function loadPolicy(checks: Checks, { policies }: Rulebook): Promise<Policy | undefined> {
  const files = policies.filter((file) => isReadBy(checks, file)).map((file) => ({ file, text: readText(file) }));
  return files.length > 0 ? checks.policies?.load(files) : undefined;
}
