import { EVERY, survey } from '../../tools/validate/all-templates.js';
import { type Finding, hasErrors } from '../../tools/validate/finding.js';
import { validateCompilation } from '../../tools/validate/validate.js';
import type { CommandSpec, Invocation } from '../command.js';
import { TEMPLATE_FLAGS } from '../flags.js';
import {
  checkFindingFlags,
  FINDING_FLAGS,
  report,
  reportsText,
  sayFindings,
  suppressedBy,
} from '../inspect/findings.js';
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
    { flags: '--watch', description: 'check again whenever a source file changes' },
    ...LOCATION_FLAGS,
    ...VALUE_FLAGS.filter(({ flags }) => flags.includes('--parameters')),
  ],
  examples: [
    'sfn validate network',
    'sfn validate network --parameters-file production.yaml -m Size:3',
    'sfn validate network --watch',
    'sfn validate --all --strict',
    'sfn validate --all --sarif -w sfn.sarif',
    'sfn validate network --remote --location staging',
  ],
  run: async (invocation) =>
    invocation.flags.watch ? (await import('../watch.js')).watch(invocation, command, validate) : validate(invocation),
};

async function validate(invocation: Invocation): Promise<number> {
  const { flags, settings } = invocation;
  checkFindingFlags(invocation);
  const which = flags.all ? EVERY : templateOf(invocation);
  const hasLocation = flags.remote || settings.location !== undefined || settings.credentials !== undefined;
  const remote = hasLocation ? await import('../inspect/remote.js') : undefined;

  const options = compileOptionsOf(invocation);
  const provider = options.provider ?? (flags.remote && !flags.all ? remote?.namedProvider(invocation) : undefined);

  const warmUp = flags.watch ? 'always' : 'after a change';

  let told: readonly Finding[] = [];
  const tell = (findings: readonly Finding[]): void => {
    told = findings;
    sayFindings(findings);
  };
  // With --all, a template's findings may yet be dropped in favour of those of a template that inherits it.
  const onEarlyFindings = reportsText(invocation) && !flags.all ? tell : undefined;

  const surveying = { ...options, provider, warmUp, assets: 'children' } as const;
  const result = await survey(which, surveying, async (compilation, project) => {
    await runTemplateCallbacks(invocation, compilation);
    const region = remote?.regionOf(invocation, compilation);
    const parameters = await typedValues(invocation, compilation);
    const checking = { strict: settings.strict, suppress: suppressedBy(invocation), region, parameters };
    const findings = await validateCompilation(compilation, project, checking, { onEarlyFindings });
    if (!remote || !flags.remote || hasErrors(findings)) return findings;
    return [...findings, ...(await remote.askProvider(invocation, compilation, project, parameters))];
  });
  return report(result, invocation, told);
}
