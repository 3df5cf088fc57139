import { planStack } from '../../stacks/operations/change.js';
import { inline } from '../../support/text-layout.js';
import type { CommandSpec, Invocation } from '../command.js';
import { say } from '../output.js';
import { PLAN_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { checkReportFlags, REPORT_FLAGS } from '../stacks/report.js';
import { showPlan } from '../stacks/results.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: 'Show what creating or updating a stack would change',
  flags: [
    ...PLAN_FLAGS,
    { flags: '--plan-name <name>', description: 'save the plan under this name, for realize' },
    ...REPORT_FLAGS,
  ],
  examples: [
    'sfn plan app --file app',
    'sfn plan app --file app --plan-name friday --json',
    'sfn plan app --file app --markdown --exit-code',
  ],
  run: plan,
};

async function plan(invocation: Invocation): Promise<number> {
  checkReportFlags(invocation, true);
  const { planName } = invocation.settings;
  const [name = ''] = invocation.args;
  const { session } = new Terminal(invocation);
  const made = await planStack(session, name, { ...stackOptionsOf(invocation), planName });
  const status = await showPlan(invocation, made);
  if (planName === undefined) return status;
  const { flags } = session.locations.named(made.location);
  say(inline(`saved; to carry it out: sfn realize ${name} --plan-name ${planName} ${flags}`));
  return status;
}
