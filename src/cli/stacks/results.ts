import { isCompileState } from '../../stacks/parameters/slots.js';
import { planLines } from '../../stacks/plans/report/plan-text.js';
import { renderPlan } from '../../stacks/plans/report/render.js';
import type { DeployResult, StackOutcome, StackPlan, StackResult } from '../../stacks/results.js';
import { inline, table, textOfLines } from '../../support/text-layout.js';
import type { Invocation } from '../command.js';
import { jsonText, paint, say, sayProblem, writeData } from '../output.js';
import { exitStatus, formatOf, styleOf } from './report.js';
import { sayNote, Terminal } from './terminal.js';
import { clock, valueLines } from './text.js';

const WORDS: Readonly<Record<StackOutcome, { word: string; colour: 'green' | 'red' | 'yellow' | 'dim' | 'cyan' }>> = {
  created: { word: 'created', colour: 'green' },
  updated: { word: 'updated', colour: 'green' },
  destroyed: { word: 'destroyed', colour: 'green' },
  recovered: { word: 'recovered', colour: 'green' },
  unchanged: { word: 'no changes', colour: 'dim' },
  planned: { word: 'planned', colour: 'cyan' },
  started: { word: 'started', colour: 'cyan' },
  absent: { word: 'not there', colour: 'dim' },
  failed: { word: 'failed', colour: 'red' },
  skipped: { word: 'skipped', colour: 'yellow' },
};

/** Prints a plan as a command's data, and gives the exit status. */
export async function showPlan(invocation: Invocation, plan: StackPlan): Promise<number> {
  const format = formatOf(invocation);
  if (format === 'text') writePlanText(invocation, plan);
  else writeData(format === 'json' ? jsonText(plan) : await markdownOf(invocation, plan));
  if (format !== 'text') for (const note of plan.notes) sayNote(note);
  if (plan.empty) say(`${inline(plan.name)}: no changes`);
  return exitStatus(invocation, !plan.empty);
}

function writePlanText(invocation: Invocation, plan: StackPlan): void {
  if (!plan.empty) writeData(textOfLines(planLines(plan, styleOf(invocation, 1))));
  for (const note of plan.notes) sayNote(note);
}

function markdownOf({ flags }: Invocation, planned: StackPlan | DeployResult): Promise<string> {
  return renderPlan(planned, { format: 'markdown', full: flags.full === true });
}

/** Reports how one stack's operation ended, and then prints its outputs. */
export function showResult(terminal: Terminal, result: StackResult, json: boolean | undefined): void {
  reportOutcome(terminal, result);
  terminal.progress.stop();
  const { flags } = terminal.session.locations.named(result.location);
  if (result.outcome === 'started') say(inline(`to watch it: sfn events ${result.name} ${flags} --poll`));
  writeData(json ? jsonText(result) : textOfLines(outputLines(result, 'Outputs')));
}

/** Runs a set of stacks, reports each as it ends, and sums up. Gives the exit status. */
export async function showSet(
  invocation: Invocation,
  run: (terminal: Terminal) => Promise<DeployResult>,
): Promise<number> {
  const format = formatOf(invocation);
  const terminal: Terminal = new Terminal(invocation, {
    onResult(result: StackResult): void {
      const { outcome, plan } = result;
      if (outcome === 'planned' && plan && format === 'text')
        terminal.progress.above(() => writePlanText(invocation, plan));
      else reportOutcome(terminal, result);
    },
  });
  const result = await run(terminal);
  terminal.progress.stop();
  const { ok, stacks } = result;
  const rows = stacks.map(({ name, location, outcome, problems }) => [
    inline(name),
    inline(location),
    paint(WORDS[outcome].colour, WORDS[outcome].word),
    outcome === 'skipped' ? inline(problems?.[0]?.message) : '',
  ]);
  const outputs = stacks.flatMap((each) => outputLines(each, `Outputs of ${inline(each.name)}`));
  const data =
    format === 'markdown'
      ? await markdownOf(invocation, result)
      : format === 'json'
        ? jsonText(result)
        : textOfLines(outputs);
  const summary = ['', paint('bold', 'Summary'), ...table(rows, '  ')].join('\n');
  // A quiet run ends with its summary. Any other ends with its outputs.
  if (!invocation.flags.quiet) say(summary);
  writeData(data);
  if (invocation.flags.quiet) say(summary);
  sayFailures(stacks.filter(({ outcome }) => outcome !== 'skipped'));
  if (!ok && !invocation.settings.planOnly) say('run the same command again to go on from here');
  return ok
    ? exitStatus(
        invocation,
        stacks.some(({ outcome }) => outcome === 'planned'),
      )
    : 1;
}

/** Prints the errors of several stacks, each with its stack's name. */
export function sayFailures(stacks: readonly Pick<StackResult, 'name' | 'problems'>[]): void {
  for (const { name, problems = [] } of stacks) {
    for (const problem of problems) {
      sayProblem(
        'error',
        problem.message.includes(`'${name}'`) ? problem : { ...problem, message: `${name}: ${problem.message}` },
      );
    }
  }
}

function reportOutcome({ progress, session }: Terminal, result: StackResult): void {
  const { name, location, outcome, plan } = result;
  const took = progress.durationOf(result);
  const { word, colour } = WORDS[outcome];
  const isRehearsal =
    session.locations.named(location).provider === undefined && (outcome === 'created' || outcome === 'updated');
  const remark = isRehearsal ? ' (a rehearsal: nothing was provisioned)' : took >= 1000 ? ` (${clock(took)})` : '';
  progress.above(() => {
    if (outcome === 'unchanged') for (const note of plan?.notes ?? []) sayNote(note);
    say(`${paint('bold', inline(name))}: ${paint(colour, word)} in ${inline(location)}${remark}`);
  });
}

function outputLines({ outputs = {} }: StackResult, title: string): string[] {
  const lines = valueLines(Object.fromEntries(Object.entries(outputs).filter(([name]) => !isCompileState(name))));
  return lines.length > 0 ? [paint('bold', title, 1), ...lines] : [];
}
