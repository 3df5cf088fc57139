import type { StackEvent } from '../../providers/contract/driver.js';
import { stackEvents } from '../../stacks/operations/queries.js';
import type { StackName } from '../../stacks/results.js';
import type { CommandSpec, Invocation } from '../command.js';
import { jsonText, writeData } from '../output.js';
import { QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { eventLine } from '../stacks/progress.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: "Show a stack's events, oldest first",
  flags: [
    ...QUERY_FLAGS,
    { flags: '-p, --poll', description: 'follow a running operation, and exit with 1 if it fails' },
  ],
  examples: ['sfn events app', 'sfn events app --poll'],
  run: events,
};

async function events(invocation: Invocation): Promise<undefined> {
  const { json } = invocation.settings;
  const seen: StackEvent[] = [];
  const terminal = new Terminal(invocation, {
    onEvent(event: StackEvent, { name }: StackName): void {
      seen.push(event);
      if (!json) writeData(`${eventLine(event, name, 1)}\n`);
    },
  });
  if (invocation.flags.poll) terminal.catchInterrupt();
  try {
    await stackEvents(terminal.session, invocation.args[0] ?? '', stackOptionsOf(invocation));
  } catch (error) {
    // The events of an operation that failed are still the data that was asked for.
    if (json && seen.length > 0) writeData(jsonText(seen));
    throw error;
  }
  if (json) writeData(jsonText(seen));
}
