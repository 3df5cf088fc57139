import { stackLogs } from '../../stacks/code/logs.js';
import type { CommandSpec, Invocation } from '../command.js';
import { jsonText, writeData } from '../output.js';
import { QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { writeLogLine } from '../stacks/log-text.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '<stack> [resources...]',
  summary: "Show the logs of a stack's functions, containers and state machines",
  flags: [
    ...QUERY_FLAGS,
    { flags: '--since <time>', description: 'start at this time, or this long ago (default: 10m)' },
    { flags: '--follow', description: 'go on until Ctrl-C; with --json, print one object a line' },
  ],
  examples: ['sfn logs app --follow', 'sfn logs app ApiLambdaFunction --since 2h'],
  run: logs,
};

async function logs(invocation: Invocation): Promise<undefined> {
  const [name = '', ...resources] = invocation.args;
  const { since, follow } = invocation.flags as { since?: string; follow?: boolean };
  const { json } = invocation.settings;
  const terminal = new Terminal(invocation);
  if (follow) terminal.catchInterrupt();
  const onLog = json && !follow ? undefined : writeLogLine(json);
  const lines = await stackLogs(terminal.session, name, {
    ...stackOptionsOf(invocation),
    resources,
    since,
    follow,
    onLog,
  });
  if (!onLog) writeData(jsonText(lines));
}
