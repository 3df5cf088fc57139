import { destroyAll } from '../../stacks/deploy/index.js';
import { destroyStack } from '../../stacks/operations/destroy.js';
import { UsageError } from '../../support/errors.js';
import type { CommandSpec, Invocation } from '../command.js';
import { APPROVAL_FLAGS, CONCURRENCY_FLAG, POLL_FLAGS, QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { FULL_FLAG } from '../stacks/report.js';
import { showResult, showSet } from '../stacks/results.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '[stack]',
  summary: 'Delete a stack and its resources',
  flags: [
    ...QUERY_FLAGS,
    { flags: '--all', description: 'every stack of the configuration, dependants first' },
    CONCURRENCY_FLAG,
    { flags: '-d, --defaults', description: 'has no effect: nothing here has a default' },
    ...APPROVAL_FLAGS,
    FULL_FLAG,
    ...POLL_FLAGS,
  ],
  examples: ['sfn destroy app', 'sfn destroy --all --env staging --yes'],
  run: destroy,
};

async function destroy(invocation: Invocation): Promise<number> {
  const {
    args: [name],
    flags,
    settings,
  } = invocation;
  const options = stackOptionsOf(invocation);
  if ((name === undefined) === !flags.all) {
    throw new UsageError({ message: 'destroy takes either a stack or --all', hint: 'write sfn destroy STACK' });
  }
  if (flags.all && flags.poll === false) {
    throw new UsageError({ message: '--all must wait for each stack before the next', hint: 'leave out --no-poll' });
  }
  if (name === undefined) {
    return showSet(invocation, ({ session }) => destroyAll(session, { ...options, concurrency: settings.concurrency }));
  }
  const terminal = new Terminal(invocation);
  showResult(terminal, await destroyStack(terminal.session, name, options), settings.json);
  return 0;
}
