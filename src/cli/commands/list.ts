import { listStacks } from '../../stacks/operations/queries.js';
import { inline, table, textOfLines } from '../../support/text-layout.js';
import type { CommandSpec, Invocation } from '../command.js';
import { jsonText, paint, say, writeData } from '../output.js';
import { QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { Terminal } from '../stacks/terminal.js';
import { statusText } from '../stacks/text.js';

export const command: CommandSpec = {
  summary: "List a location's stacks",
  flags: QUERY_FLAGS,
  examples: ['sfn list', 'sfn list --location local --json'],
  run: list,
};

async function list(invocation: Invocation): Promise<undefined> {
  const stacks = await listStacks(new Terminal(invocation).session, stackOptionsOf(invocation));
  const heading = ['NAME', 'STATUS', 'PROVIDER', 'UPDATED'].map((title) => paint('bold', title, 1));
  const rows = stacks.map((stack) => [inline(stack.name), statusText(stack), stack.provider, inline(stack.updated)]);
  if (invocation.settings.json) writeData(jsonText(stacks));
  else if (stacks.length === 0) say('no stacks');
  else writeData(textOfLines(table([heading, ...rows])));
}
