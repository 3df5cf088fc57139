import { deployStacks } from '../../stacks/deploy/index.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS } from '../flags.js';
import { isInteractive } from '../output.js';
import {
  APPROVAL_FLAGS,
  CONCURRENCY_FLAG,
  LOCATION_FLAGS,
  PLAN_ONLY_FLAG,
  REQUEST_FLAGS,
  stackOptionsOf,
} from '../stacks/flags.js';
import { checkReportFlags, REPORT_FLAGS } from '../stacks/report.js';
import { showSet } from '../stacks/results.js';

export const command: CommandSpec = {
  arguments: '[stacks...]',
  summary: "Create or update the configuration's stacks, in dependency order",
  flags: [
    ...LOCATION_FLAGS,
    // Each stack has its own template and values.
    ...TEMPLATE_FLAGS.filter(({ flags }) => /--(base-directory|sparkle-pack|defaults)\b/.test(flags)),
    ...REQUEST_FLAGS,
    CONCURRENCY_FLAG,
    { flags: '--exclusively', description: 'take only the named stacks, and not those that they need' },
    { flags: '--recreate-failed', description: 'destroy and create again a stack whose creation was rolled back' },
    PLAN_ONLY_FLAG,
    ...REPORT_FLAGS,
    ...APPROVAL_FLAGS,
    JSON_FLAG,
  ],
  examples: [
    'sfn deploy --plan-only',
    'sfn deploy --env production --defaults --yes',
    'sfn deploy app --location local',
  ],
  run: deploy,
};

function deploy(invocation: Invocation): Promise<number> {
  const { concurrency, planOnly, yes } = invocation.settings;
  checkReportFlags(invocation, planOnly);
  // On a terminal, destroying such a stack is asked about like any other plan.
  const { recreateFailed = isInteractive() && !yes } = invocation.settings;
  const options = {
    ...stackOptionsOf(invocation),
    concurrency,
    planOnly,
    recreateFailed,
    exclusively: invocation.flags.exclusively === true,
  };
  return showSet(invocation, ({ session }) => deployStacks(session, invocation.args, options));
}
