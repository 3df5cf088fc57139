import { developStack } from '../../stacks/code/dev.js';
import { inline } from '../../support/text-layout.js';
import type { CommandSpec, Invocation } from '../command.js';
import { tellFailure } from '../exit.js';
import { JSON_FLAG } from '../flags.js';
import { say } from '../output.js';
import { APPROVAL_FLAGS, PLAN_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { writeLogLine } from '../stacks/log-text.js';
import { showResult } from '../stacks/results.js';
import { Terminal } from '../stacks/terminal.js';
import { sayWatching } from '../watch.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: 'Deploy a stack, follow its logs, and deploy each change as it is saved',
  flags: [...PLAN_FLAGS.filter((flag) => flag !== JSON_FLAG), ...APPROVAL_FLAGS],
  examples: ['sfn dev app --file api --location sandbox', 'sfn dev app --express --yes'],
  run: dev,
};

async function dev(invocation: Invocation): Promise<undefined> {
  const terminal: Terminal = new Terminal(invocation, { onResult: (result) => showResult(terminal, result, false) });
  const { progress, session } = terminal;
  terminal.catchInterrupt();
  await developStack(session, invocation.args[0] ?? '', {
    ...stackOptionsOf(invocation),
    onLog: (line) => progress.above(() => writeLogLine()(line)),
    onSwap: (paths) => progress.above(() => say(inline(`swapped the code of ${paths.join(', ')}`))),
    onFailure: (error) => progress.above(() => tellFailure(error)),
    onWatching: () => progress.above(sayWatching),
  });
}
