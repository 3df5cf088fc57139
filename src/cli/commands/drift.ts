import { driftOfAll, refuseIncomplete, stackDrift } from '../../stacks/drift/index.js';
import { driftLines } from '../../stacks/drift/report.js';
import type { StackDrift } from '../../stacks/drift/types.js';
import { UsageError } from '../../support/errors.js';
import { textOfLines } from '../../support/text-layout.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS } from '../flags.js';
import { jsonText, writeData } from '../output.js';
import { CONCURRENCY_FLAG, LOCATION_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { EXIT_CODE_FLAG, exitStatus, FULL_FLAG, styleOf } from '../stacks/report.js';
import { sayFailures } from '../stacks/results.js';
import { sayNote, Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '[stack]',
  summary: 'Show what was changed outside a stack',
  flags: [
    { flags: '--all', description: 'every stack of the configuration, or of the location if it lists none' },
    ...TEMPLATE_FLAGS,
    ...LOCATION_FLAGS,
    CONCURRENCY_FLAG,
    EXIT_CODE_FLAG,
    FULL_FLAG,
    JSON_FLAG,
  ],
  examples: ['sfn drift app --file app', 'sfn drift --all --env production --exit-code'],
  run: drift,
};

async function drift(invocation: Invocation): Promise<number> {
  const { args, flags, pairs, settings } = invocation;
  const [name] = args;
  if ((name === undefined) === !flags.all) {
    throw new UsageError({ message: 'drift takes either a stack or --all', hint: 'write sfn drift STACK' });
  }
  if (flags.all && (flags.file !== undefined || pairs.compileParameters || flags.compileParametersFile)) {
    throw new UsageError({
      message: '--file and compile-time values are for one stack',
      hint: "with --all, each stack's template comes from the configuration",
    });
  }
  const options = stackOptionsOf(invocation);
  const { session, progress } = new Terminal(invocation);
  const show = (data: unknown, stacks: readonly StackDrift[]): void => {
    progress.stop();
    const lines = stacks.flatMap((each) => driftLines(each, styleOf(invocation, 1)));
    writeData(settings.json ? jsonText(data) : textOfLines(lines));
    for (const each of stacks) for (const note of each.notes) sayNote(flags.all ? `${each.name}: ${note}` : note);
  };
  if (name !== undefined) {
    const found = await stackDrift(session, name, options);
    show(found, [found]);
    refuseIncomplete(found);
    return exitStatus(invocation, found.drifted);
  }
  const report = await driftOfAll(session, { ...options, concurrency: settings.concurrency });
  show(report, report.stacks);
  for (const each of report.absent) sayNote(`the stack '${each.name}' is not deployed in ${each.location}`);
  if (report.ok && report.stacks.length + report.absent.length === 0) sayNote('there are no stacks to check');
  sayFailures(report.failed);
  return report.ok ? exitStatus(invocation, report.drifted) : 1;
}
