// An apply is a process of its own, which outlives this one as a cloud's operation does. Whoever finds it ended clears up.

import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, messageOf } from '../../../support/errors.js';
import { pause } from '../../../support/retries.js';
import type { JsonMap } from '../../../support/values.js';
import type { Operation, Outcome, StackEvent } from '../../contract/driver.js';
import { namer } from './addresses.js';
import { cutShortMessage, errorsIn, type Invocation, messagesIn } from './engine.js';
import { PLAN_FILE, WorkingFolder } from './plans/working-folder.js';
import type { Message } from './replies.js';
import type { Backend } from './state/backend.js';
import type { Location } from './state/location.js';

const FILE = 'run.json';
const AFTER_FAILURE = 'nothing is rolled back, and the state has all that was made: mend the cause, and deploy again';
const AFTER_KILL =
  'Terraform had no time to save the state: look for what it was making, and take that in with t.adopt';

/** What an apply starts from. */
export interface Start {
  /** The ID of its working folder. */
  readonly id: string;
  readonly action: string;
  /** The state's version, or null if there is none. */
  readonly version: string | null;
  readonly addresses: readonly string[];
}

/** The last apply that was started for a stack from this checkout. */
export interface Run extends Start {
  readonly name: string;
  readonly backend: JsonMap;
  readonly pid: number;
  readonly time: string;
  readonly events: readonly StackEvent[];
  /** Absent while it runs. */
  readonly outcome?: Outcome;
  /** The version that it left the state in, if it changed the state. */
  readonly left?: string;
}

export class Runs {
  constructor(private readonly location: Location) {}

  async start(name: string, backend: Backend, invocation: Invocation, start: Start): Promise<Operation> {
    backend.protect(name);
    const time = new Date().toISOString();
    const child = await this.location.engine.start(invocation, ['apply', '-json', '-input=false', PLAN_FILE], true);
    child.unref();
    const run: Run = { ...start, name, backend: backend.declared, pid: child.pid as number, time, events: [] };
    this.location.writeFile(name, FILE, run);
    return {
      watch: async (onEvent, signal) => {
        for (let told = 0; ; await pause(this.location.options.pollMilliseconds ?? 100, signal)) {
          signal?.throwIfAborted();
          const { events, outcome } = await this.progress(run);
          for (; told < events.length; told++) onEvent(events[told] as StackEvent);
          if (outcome) return outcome;
        }
      },
    };
  }

  async last(name: string): Promise<Run | undefined> {
    const run = this.location.readFile<Run>(name, FILE);
    return run && !run.outcome ? this.progress(run) : run;
  }

  /** Where a state goes that Terraform could not save. It is the only record of what that apply made. */
  rescueFile(name: string): string {
    return join(this.location.project.folder, `${this.location.options.location}.${name}.errored.tfstate`);
  }

  private async progress(run: Run): Promise<Run> {
    const folder = new WorkingFolder(this.location, run.name, run.id).path;
    const isOver = !isRunning(run.pid, run.id);
    const messages = messagesIn(folder);
    if (!isOver) return { ...run, events: eventsOf(run, messages) };
    // Another process may have cleared up since the messages were written.
    const stored = this.location.readFile<Run>(run.name, FILE);
    if (stored?.id === run.id && stored.outcome) return stored;
    const ended = await this.finish(run, messages, folder);
    if (this.location.readFile<Run>(run.name, FILE)?.id === run.id) this.location.writeFile(run.name, FILE, ended);
    // Once the state has changed, the stack's other plans are stale.
    fs.rmSync(ended.left && stored?.id === run.id ? dirname(folder) : folder, { recursive: true, force: true });
    return ended;
  }

  private async finish(run: Run, messages: readonly Message[], folder: string): Promise<Run> {
    const { name, action } = run;
    const backend = this.location.backendOf(run.backend) as Backend;
    const unsaved = join(folder, 'errored.tfstate');
    const isUnsaved = fs.existsSync(unsaved);
    if (isUnsaved) fs.writeFileSync(this.rescueFile(name), fs.readFileSync(unsaved), { mode: 0o600, flush: true });
    const errors = errorsIn(messages, 'apply');
    const ok = errors.length === 0;
    // Reading the state also teaches the secrets that a message may repeat.
    const state = await backend.read(name).catch((error: unknown) => (ok ? Promise.reject(error) : undefined));
    if (ok && action === 'DELETE' && !state?.instances.length)
      await backend
        .remove(name, state)
        .catch((error: unknown) =>
          this.location.options.notify(`the empty workspace of '${name}' is left: ${messageOf(error)}`),
        );
    const status = `${action}_${ok ? 'COMPLETE' : 'FAILED'}`;
    const [nameOf, own] = [namer(run.addresses), ownEvent(run)];
    const problems = errors.map((each) => this.location.engine.problemOf(each, backend.command(name, 'force-unlock')));
    const failures = errors.map(({ address }, at) => ({
      ...(address ? nameOf(address) : own),
      reason: `${problems[at]?.message}`,
    }));
    const last = [...failures, own].map((event, at): StackEvent => {
      const time = new Date().toISOString();
      return { ...event, eventId: `${run.id}-end-${at}`, time, status, phase: ok ? 'done' : 'failed' };
    });
    const left = state && state.version !== run.version ? state.version : undefined;
    const nextStep = errors[0]?.summary === cutShortMessage('apply') ? AFTER_KILL : left && AFTER_FAILURE;
    const hint = isUnsaved ? this.rescueHint(name, backend) : (problems[0]?.hint ?? nextStep);
    const cause = failures.map(({ stack, id, reason }) => ({ stack, id, reason }))[0];
    return {
      ...run,
      left,
      events: [...eventsOf(run, messages), ...last],
      outcome: { ok, status, ...(cause && { cause, hint }) },
    };
  }

  rescueHint(name: string, backend: Backend): string {
    const file = JSON.stringify(this.rescueFile(name));
    return `Terraform could not save the state, which is now in ${file} alone\npush it, and then delete that file: ${backend.command(name, `state push ${file}`)}`;
  }
}

function ownEvent({ name }: Run): Pick<StackEvent, 'stack' | 'id' | 'type'> {
  return { stack: '', id: name, type: 'workspace' };
}

/** They hold no text of Terraform's, so no secret. Resources report side by side, and times are put in order. */
function eventsOf(run: Run, messages: readonly Message[]): StackEvent[] {
  const nameOf = namer(run.addresses);
  let { time } = run;
  const events = messages.flatMap(({ type, hook, '@timestamp': stamp = '' }, at): StackEvent[] => {
    if (!hook?.resource || (type !== 'apply_start' && type !== 'apply_complete')) return [];
    if (Date.parse(stamp) > Date.parse(time)) time = new Date(stamp).toISOString();
    const [step, phase] =
      type === 'apply_start' ? (['IN_PROGRESS', 'working'] as const) : (['COMPLETE', 'done'] as const);
    return [
      {
        ...nameOf(hook.resource.addr),
        eventId: `${run.id}-${at}`,
        time,
        status: `${hook.action}_${step}`.toUpperCase(),
        phase,
      },
    ];
  });
  return [
    { ...ownEvent(run), eventId: run.id, time: run.time, status: `${run.action}_IN_PROGRESS`, phase: 'working' },
    ...events,
  ];
}

/** Where the system shows a process's folder, that tells the apply from a zombie, and from a later process with its ID. */
function isRunning(pid: number, folderName: string): boolean {
  try {
    return fs.existsSync('/proc/self/cwd')
      ? fs.readlinkSync(`/proc/${pid}/cwd`).includes(folderName)
      : process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
