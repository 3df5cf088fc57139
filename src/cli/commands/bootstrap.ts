import { bootstrapLocation } from '../../stacks/assets/bootstrap.js';
import type { CommandSpec, Invocation } from '../command.js';
import { APPROVAL_FLAGS, POLL_FLAGS, QUERY_FLAGS, stackOptionsOf, TAGS_FLAG } from '../stacks/flags.js';
import { showResult } from '../stacks/results.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  summary: "Create a location's bucket for assets and nested templates",
  flags: [
    ...QUERY_FLAGS,
    TAGS_FLAG,
    { flags: '-d, --defaults', description: 'has no effect: the stack has no parameters' },
    ...APPROVAL_FLAGS,
    ...POLL_FLAGS,
  ],
  examples: ['sfn bootstrap --location production', 'sfn bootstrap --tags team:platform --yes'],
  run: bootstrap,
};

async function bootstrap(invocation: Invocation): Promise<undefined> {
  const terminal = new Terminal(invocation);
  showResult(terminal, await bootstrapLocation(terminal.session, stackOptionsOf(invocation)), invocation.settings.json);
}
