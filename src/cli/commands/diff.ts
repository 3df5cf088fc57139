import type { Difference } from '../../comparison/difference.js';
import { diffStack, diffTemplates } from '../../stacks/operations/diff.js';
import { diffLines } from '../../stacks/plans/report/diff-text.js';
import { renderDiff } from '../../stacks/plans/report/render.js';
import { UsageError } from '../../support/errors.js';
import { textOfLines } from '../../support/text-layout.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS } from '../flags.js';
import { jsonText, say, writeData } from '../output.js';
import { LOCATION_FLAGS, MAPPING_FLAG, stackOptionsOf, VALUE_FLAGS } from '../stacks/flags.js';
import { exitStatus, formatOf, REPORT_FLAGS, styleOf } from '../stacks/report.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '[stack]',
  summary: 'Compare a template with the deployed one, or with another',
  flags: [
    ...TEMPLATE_FLAGS,
    { flags: '--against <template>', description: "the older template's name or path, or another checkout's folder" },
    ...LOCATION_FLAGS,
    ...VALUE_FLAGS,
    MAPPING_FLAG,
    JSON_FLAG,
    ...REPORT_FLAGS,
  ],
  examples: ['sfn diff app --file app', 'sfn diff --file app --against ../main'],
  run: diff,
};

async function diff(invocation: Invocation): Promise<number> {
  const format = formatOf(invocation);
  const differences = await differencesFor(invocation);
  if (format === 'json') writeData(jsonText({ differences }));
  else if (format === 'markdown')
    writeData(await renderDiff(differences, { format, full: invocation.flags.full === true }));
  // A plan is a summary, but a diff is where people go for every line.
  else writeData(textOfLines(diffLines(differences, { ...styleOf(invocation, 1), detail: 'full' })));
  if (differences.length === 0) say('no changes');
  return exitStatus(invocation, differences.length > 0);
}

function differencesFor(invocation: Invocation): Promise<Difference[]> {
  const {
    args: [stack],
    flags: { against },
    settings: { file },
  } = invocation;
  const { session } = new Terminal(invocation);
  const options = stackOptionsOf(invocation);
  if (stack !== undefined && against === undefined) return diffStack(session, stack, options);
  if (stack === undefined && typeof against === 'string' && file !== undefined)
    return diffTemplates(session, file, against, options);
  throw new UsageError({
    message: 'diff compares a template with either a stack or another template',
    hint: 'write sfn diff STACK --file NEW, or sfn diff --file NEW --against OLD',
  });
}
