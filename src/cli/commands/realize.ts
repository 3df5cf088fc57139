import { realizePlan } from '../../stacks/operations/realize.js';
import type { CommandSpec, Invocation } from '../command.js';
import { APPROVAL_FLAGS, POLL_FLAGS, QUERY_FLAGS, stackOptionsOf, VALUE_FLAGS } from '../stacks/flags.js';
import { FULL_FLAG } from '../stacks/report.js';
import { showResult } from '../stacks/results.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: 'Carry out a saved plan',
  flags: [
    { flags: '--plan-name <name>', description: 'the plan, if the stack has several' },
    ...QUERY_FLAGS,
    ...VALUE_FLAGS,
    { flags: '-d, --defaults', description: 'has no effect: the plan holds its values' },
    ...APPROVAL_FLAGS,
    FULL_FLAG,
    ...POLL_FLAGS,
  ],
  examples: ['sfn realize app --plan-name friday --yes'],
  run: realize,
};

async function realize(invocation: Invocation): Promise<undefined> {
  const { planName, json } = invocation.settings;
  const terminal = new Terminal(invocation);
  const options = { ...stackOptionsOf(invocation), planName };
  showResult(terminal, await realizePlan(terminal.session, invocation.args[0] ?? '', options), json);
}
