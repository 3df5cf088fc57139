import { recoverStack } from '../../stacks/recovery/index.js';
import type { CommandSpec, Invocation } from '../command.js';
import { APPROVAL_FLAGS, PLAN_ONLY_FLAG, POLL_FLAGS, QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { FULL_FLAG } from '../stacks/report.js';
import { showPlan, showResult } from '../stacks/results.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: 'Say why a stack is stuck, and take the way out',
  flags: [
    { flags: '--skip <id>', description: 'leave this resource as it is when the rollback continues', repeat: true },
    { flags: '--retain <id>', description: 'keep this resource when the stack is deleted again', repeat: true },
    { flags: '--no-termination-protection', description: "turn the stuck stack's protection off first" },
    PLAN_ONLY_FLAG,
    ...QUERY_FLAGS,
    ...APPROVAL_FLAGS,
    FULL_FLAG,
    ...POLL_FLAGS,
  ],
  examples: ['sfn recover app', 'sfn recover app --skip Data/Database --yes', 'sfn recover app --retain Files'],
  run: recover,
};

async function recover(invocation: Invocation): Promise<number> {
  const { planOnly, json } = invocation.settings;
  const { skip, retain } = invocation.flags as { skip?: string[]; retain?: string[] };
  const terminal = new Terminal(invocation);
  const options = { ...stackOptionsOf(invocation), skip, retain, planOnly };
  const result = await recoverStack(terminal.session, invocation.args[0] ?? '', options);
  if (planOnly && result.plan) return showPlan(invocation, result.plan);
  showResult(terminal, result, json);
  return 0;
}
