import { pathOf } from '../../providers/neutral/stack-paths.js';
import { describeStack } from '../../stacks/operations/queries.js';
import type { StackDescription } from '../../stacks/results.js';
import { inline, table, textOfLines } from '../../support/text-layout.js';
import type { CommandSpec, Invocation } from '../command.js';
import { jsonText, paint, writeData } from '../output.js';
import { QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { Terminal } from '../stacks/terminal.js';
import { statusText, valueLines } from '../stacks/text.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: "Show a stack's status, parameters, resources and outputs",
  flags: QUERY_FLAGS,
  examples: ['sfn describe app', 'sfn describe app --json'],
  run: describe,
};

async function describe(invocation: Invocation): Promise<undefined> {
  const { session } = new Terminal(invocation);
  const stack = await describeStack(session, invocation.args[0] ?? '', stackOptionsOf(invocation));
  const isRehearsal = session.locations.named(stack.location).provider === undefined;
  writeData(invocation.settings.json ? jsonText(stack) : textOfLines(linesOf(stack, isRehearsal)));
}

function linesOf(stack: StackDescription, isRehearsal: boolean): string[] {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', paint('bold', inline(title), 1), ...lines] : [];
  const resources = stack.resources.map(({ stack: path = '', id, type, status, physicalId }) =>
    [pathOf(path, id), type, status, physicalId].map(inline),
  );
  const where = `provider ${stack.provider}, location ${inline(stack.location)}${isRehearsal ? ', a rehearsal' : ''}`;
  return [
    `${paint('bold', inline(stack.name), 1)}  ${statusText(stack)}  (${where})`,
    ...(stack.reason ? [`  ${inline(stack.reason)}`] : []),
    ...(stack.terminationProtection ? ['  termination protection is on'] : []),
    ...section(
      'Rollback alarms',
      (stack.rollbackAlarms ?? []).map((alarm) => `  ${inline(alarm)}`),
    ),
    ...section('Parameters', valueLines(stack.parameters)),
    ...section('Tags', valueLines(stack.tags)),
    ...section('Resources', table(resources, '  ')),
    ...Object.entries(stack.nestedOutputs).flatMap(([path, values]) =>
      section(`Outputs of ${path}`, valueLines(values)),
    ),
    ...section('Outputs', valueLines(stack.outputs)),
  ];
}
