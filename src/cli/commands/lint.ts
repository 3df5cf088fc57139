import { Linter } from '../../tools/lint/lint.js';
import { EVERY, survey } from '../../tools/validate/all-templates.js';
import type { CommandSpec, Invocation } from '../command.js';
import { TEMPLATE_FLAGS } from '../flags.js';
import { checkFindingFlags, FINDING_FLAGS, report, suppressedBy } from '../inspect/findings.js';
import { sayProblem } from '../output.js';
import { compileOptionsOf, runTemplateCallbacks, templateOf } from '../template.js';

export const command: CommandSpec = {
  arguments: '[template]',
  summary: "Apply the packs' rules to a template and its children",
  flags: [...TEMPLATE_FLAGS, ...FINDING_FLAGS],
  examples: ['sfn lint network', 'sfn lint --all --sparkle-pack sparkle-pack-guardrails', 'sfn lint --all --sarif'],
  run: lint,
};

async function lint(invocation: Invocation): Promise<number> {
  checkFindingFlags(invocation);
  const linter = new Linter({ strict: invocation.settings.strict, suppress: suppressedBy(invocation) });
  const which = invocation.flags.all ? EVERY : templateOf(invocation);
  const result = await survey(which, compileOptionsOf(invocation), async (compilation, project) => {
    await runTemplateCallbacks(invocation, compilation);
    // These are not findings of a rule, so they do not count for --strict.
    for (const warning of compilation.warnings) sayProblem('warning', warning);
    return linter.lint(compilation, project);
  });
  if (!linter.hasApplied && result.findings.length === 0) {
    sayProblem('warning', {
      message: 'no rule applies',
      hint: 'rules go in sparkleformation/rules/, here or in a pack',
    });
  }
  return report(result, invocation);
}
