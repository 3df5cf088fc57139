import { diffStack, diffTemplates } from '../../stacks/operations/diff.js';
import { UsageError } from '../../support/errors.js';
import type { Difference } from '../../tools/diff/difference.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS } from '../flags.js';
import { jsonText, say, writeData } from '../output.js';
import { diffLines } from '../stacks/diff-text.js';
import { LOCATION_FLAGS, MAPPING_FLAG, stackOptionsOf, VALUE_FLAGS } from '../stacks/flags.js';
import { Terminal } from '../stacks/terminal.js';
import { textOfLines } from '../stacks/text.js';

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
  ],
  examples: ['sfn diff app --file app', 'sfn diff --file app --against ../main'],
  run: diff,
};

async function diff(invocation: Invocation): Promise<undefined> {
  const differences = await differencesFor(invocation);
  writeData(invocation.settings.json ? jsonText({ differences }) : textOfLines(diffLines(differences)));
  if (differences.length === 0) say('no changes');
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
