import { createStack, planStack, templateFor, updateStack } from '../../stacks/operations/change.js';
import { parseInOrder } from '../../support/key-order.js';
import type { Flag, Invocation } from '../command.js';
import { WRITE_FLAG } from '../flags.js';
import { jsonText, writeData } from '../output.js';
import { APPROVAL_FLAGS, PLAN_FLAGS, PLAN_ONLY_FLAG, POLL_FLAGS, stackOptionsOf } from './flags.js';
import { checkReportFlags, REPORT_FLAGS } from './report.js';
import { showPlan, showResult } from './results.js';
import { Terminal } from './terminal.js';

export const CHANGE_FLAGS: readonly Flag[] = [
  ...PLAN_FLAGS,
  ...APPROVAL_FLAGS,
  ...POLL_FLAGS,
  PLAN_ONLY_FLAG,
  ...REPORT_FLAGS,
  { flags: '--print-only', description: 'print the template that would be sent, and change nothing' },
  { flags: '--yaml', description: 'with --print-only, print YAML' },
  { ...WRITE_FLAG, description: 'with --print-only, write to this file' },
];

/** `create` and `update`. */
export async function runChange(invocation: Invocation, mode: 'create' | 'update'): Promise<number> {
  const { printOnly, planOnly, json, writeToFile } = invocation.settings;
  checkReportFlags(invocation, planOnly);
  const [name = ''] = invocation.args;
  const options = stackOptionsOf(invocation);
  const terminal = new Terminal(invocation);
  const { session } = terminal;
  if (printOnly) writeData(await dataText(invocation, await templateFor(session, name, options, mode)), writeToFile);
  else if (planOnly) {
    const plan = await planStack(session, name, options, mode);
    const status = await showPlan(invocation, plan);
    return plan.failure === undefined ? status : 1;
  } else showResult(terminal, await (mode === 'create' ? createStack : updateStack)(session, name, options), json);
  return 0;
}

/** JSON, unless YAML is asked for. */
export async function dataText({ settings, flags }: Invocation, data: unknown): Promise<string> {
  if (!settings.yaml || flags.json) return jsonText(data);
  return (await import('../../files/print-yaml.js')).toYaml(parseInOrder(JSON.stringify(data)));
}
