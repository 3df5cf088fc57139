import { EVERY, survey } from '../../tools/validate/all-templates.js';
import { hasErrors } from '../../tools/validate/finding.js';
import { validateCompilation } from '../../tools/validate/validate.js';
import type { CommandSpec, Invocation } from '../command.js';
import { TEMPLATE_FLAGS } from '../flags.js';
import { checkFindingFlags, FINDING_FLAGS, report, suppressedBy } from '../inspect/findings.js';
import { typedValues } from '../inspect/values.js';
import { LOCATION_FLAGS, VALUE_FLAGS } from '../stacks/flags.js';
import { compileOptionsOf, runTemplateCallbacks, templateOf } from '../template.js';

export const command: CommandSpec = {
  arguments: '[template]',
  summary: 'Check a template and its children, offline',
  flags: [
    ...TEMPLATE_FLAGS,
    ...FINDING_FLAGS,
    { flags: '--remote', description: 'also ask the provider' },
    ...LOCATION_FLAGS,
    ...VALUE_FLAGS.filter(({ flags }) => flags.includes('--parameters')),
  ],
  examples: [
    'sfn validate network',
    'sfn validate network --parameters-file production.yaml -m Size:3',
    'sfn validate --all --strict',
    'sfn validate --all --sarif -w sfn.sarif',
    'sfn validate network --remote --location staging',
  ],
  run: validate,
};

async function validate(invocation: Invocation): Promise<number> {
  const { flags, settings } = invocation;
  checkFindingFlags(invocation);
  const which = flags.all ? EVERY : templateOf(invocation);
  const hasLocation = flags.remote || settings.location !== undefined || settings.credentials !== undefined;
  const remote = hasLocation ? await import('../inspect/remote.js') : undefined;

  const options = compileOptionsOf(invocation);
  const provider = options.provider ?? (flags.remote && !flags.all ? remote?.namedProvider(invocation) : undefined);

  const result = await survey(which, { ...options, provider }, async (compilation, project) => {
    await runTemplateCallbacks(invocation, compilation);
    const region = remote?.regionOf(invocation, compilation);
    const parameters = await typedValues(invocation, compilation);
    const findings = await validateCompilation(compilation, project, {
      strict: settings.strict,
      suppress: suppressedBy(invocation),
      region,
      parameters,
    });
    if (!remote || !flags.remote || hasErrors(findings)) return findings;
    return [...findings, ...(await remote.askProvider(invocation, compilation, project, parameters))];
  });
  return report(result, invocation);
}
