import type { Location } from '../../config/locations.js';
import { untilInterrupted } from '../../stacks/operations/interruption.js';
import { Session } from '../../stacks/operations/session.js';
import type { Observer } from '../../stacks/options.js';
import { briefPlanLines, planLines, riskOf } from '../../stacks/plans/report/plan-text.js';
import { verbOf } from '../../stacks/plans/report/recovery.js';
import type { StackPlan } from '../../stacks/results.js';
import { formatProblem, type Problem, SparkleError } from '../../support/errors.js';
import { capitalise } from '../../support/names.js';
import { printable } from '../../support/printable.js';
import { inline } from '../../support/text-layout.js';
import type { Invocation } from '../command.js';
import { beforeLeaving } from '../exit.js';
import { isInteractive, paint, say, sayProblem } from '../output.js';
import { Progress } from './progress.js';
import { styleOf } from './report.js';

type Prompts = typeof import('../prompts.js');

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const SHOW_CURSOR = '\u001b[?25h';

/** Connects a session to the command line: it shows progress and plans, and asks questions if there is a terminal. */
export class Terminal {
  readonly progress: Progress = new Progress();
  readonly session: Session;
  private readonly interruption = new AbortController();
  private readonly told = new Set<string>();
  private questions: Promise<unknown> = Promise.resolve();
  private isListening = false;

  constructor(
    private readonly invocation: Invocation,
    more: Observer = {},
  ) {
    const { baseDirectory, sparklePack, resourceSchemas } = invocation.settings;
    beforeLeaving(() => this.progress.stop());
    this.session = new Session(invocation.configuration, {
      baseDirectory,
      sparklePack,
      resourceSchemas,
      signal: this.interruption.signal,
      onNotice: (message) => this.once(message, () => sayNote(message)),
      onWarning: (problem: Problem) => this.once(formatProblem(problem), () => sayProblem('warning', problem)),
      confirm: (plan) => this.confirm(plan),
      onPhase: (phase, stack) => {
        if (phase === 'idle') return this.progress.end(stack);
        this.catchInterrupt();
        this.progress.start(stack, phase === 'planning');
      },
      onUpload: (upload) => {
        this.catchInterrupt();
        this.progress.upload(upload);
      },
      onEvent: (event, stack) => {
        if (!invocation.flags.quiet || event.phase === 'failed') this.progress.event(event, stack);
      },
      ...(isInteractive() && this.askers()),
      ...more,
    });
  }

  /** From now on, the first Ctrl-C or SIGTERM stops the work in good order. A second one ends the process. */
  catchInterrupt(): void {
    if (this.isListening) return;
    this.isListening = true;
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      this.interruption.abort();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  }

  private askers(): Observer {
    const { command, settings } = this.invocation;
    return {
      askParameter: async (question) => {
        if (settings.defaults && question.default !== undefined) return undefined;
        const name = command === 'deploy' ? `${question.stack}: ${question.name}` : question.name;
        return this.ask((prompts) => prompts.ask({ ...question, name }));
      },
      askCompileParameter: async (question) => {
        if (settings.defaults && question.declaration.default !== undefined) return undefined;
        return this.ask((prompts) => prompts.askCompileParameter(question));
      },
      confirmDataLoss: async (path) => {
        const question = { name: `protect_data is set. To let ${path} lose its data, type its name` };
        const answer = (await this.ask((prompts) => prompts.ask(question)))?.trim();
        return answer === path || answer === path.split('/').at(-1);
      },
      askSecret: async (name) => (await this.ask((prompts) => prompts.ask({ name, secret: true }))) ?? '',
    };
  }

  private async confirm(plan: StackPlan): Promise<boolean> {
    const show = (): void => {
      const { flags, settings } = this.invocation;
      const lines = flags.quiet && settings.yes ? briefPlanLines : planLines;
      say(lines(plan, styleOf(this.invocation, 2)).join('\n'));
      for (const note of plan.notes) sayNote(note);
    };
    if (this.invocation.settings.yes || !isInteractive()) {
      this.progress.above(show);
      if (this.invocation.settings.yes) return true;
      throw new SparkleError({
        message: `the stack '${plan.name}' was left as it is: there is no terminal to ask on`,
        hint: `add --yes to ${verbOf(plan)} it without asking`,
      });
    }
    const risk = plan.dataAtRisk.length > 0 ? `, and risk the data in ${riskOf(plan)}` : '';
    const verb = capitalise(verbOf(plan));
    return this.ask((prompts) => {
      show();
      return prompts.confirm(`${verb} ${inline(plan.name)} in ${inline(plan.location)}${risk}?`);
    });
  }

  /** One question at a time, however many stacks are at work. Ctrl-C at one ends them all. */
  private ask<T>(question: (prompts: Prompts) => Promise<T>): Promise<T> {
    const asked = this.questions.then(async () => {
      const prompts = await import('../prompts.js');
      const { signal } = this.interruption;
      if (signal.aborted) throw new SparkleError('cancelled');
      return this.progress.aside(async () => {
        const answer = question(prompts);
        await untilInterrupted(answer, signal);
        if (!signal.aborted) return answer;
        // A signal, unlike a typed Ctrl-C, does not reach the question, which has hidden the cursor.
        say(SHOW_CURSOR);
        throw new SparkleError('cancelled');
      });
    });
    this.questions = asked.catch(() => this.interruption.abort());
    return asked;
  }

  private once(key: string, write: () => void): void {
    if (!this.told.has(key)) this.progress.above(write);
    this.told.add(key);
  }
}

export function sayNote(message: string): void {
  say(`${paint(['bold', 'cyan'], 'note')}  ${printable(message)}`);
}

/** The location that a command names, or else that of `provider`, for commands that only borrow its driver. */
export function openLocation(invocation: Invocation, provider?: string): Location {
  const { locations } = new Terminal(invocation).session;
  const { location, provider: flagged } = invocation.settings;
  return locations.named(location ?? provider ?? flagged ?? locations.usualProvider);
}
