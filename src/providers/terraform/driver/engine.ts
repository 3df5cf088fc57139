import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { messageOf, SparkleError } from '../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { isMap } from '../../../support/values.js';
import { Secrets } from '../../../values/secrets.js';
import type { PlanProblem } from '../../contract/driver.js';
import { blockOf } from './addresses.js';
import type { Diagnostic, Message } from './replies.js';

/** Where a command runs, and the environment variables that it gets. */
export interface Invocation {
  readonly folder: string;
  readonly env?: Readonly<Record<string, string>>;
}

const LOG = 'engine.log';
/** These would change what is planned, or where its state is, without the plan showing it. */
const OVERRIDES = /^TF_(VAR_|CLI_ARGS|WORKSPACE$|DATA_DIR$)/;

/** Runs Terraform or OpenTofu. */
export class Engine {
  /** Every secret that it was given or has read, since a provider's message may repeat one. */
  readonly secrets = new Secrets();

  constructor(readonly binary: string) {}

  /** Gives the standard output of a command that changes no resource. */
  async run(invocation: Invocation, args: readonly string[], accepted: readonly number[] = [0]): Promise<string> {
    const child = await this.spawn(invocation, args, 'pipe');
    const streams = [child.stdout, child.stderr].map((stream) => text(stream as NodeJS.ReadableStream));
    const [[status], output = '', errors] = await Promise.all([once(child, 'close'), ...streams]);
    if (accepted.includes(status)) return output as string;
    const said = String(errors).replace(/\p{Cc}\[[\d;]*m|^[╷╵│] ?/gmu, '');
    throw new SparkleError(this.secrets.redact(`${basename(this.binary)} ${args[0]} failed: ${said.trim()}`));
  }

  async json<Reply>(invocation: Invocation, args: readonly string[], accepted?: readonly number[]): Promise<Reply> {
    const reply = parseObject(await this.run(invocation, args, accepted));
    if (reply) return reply as Reply;
    throw new SparkleError(`${basename(this.binary)} ${args[0]} did not answer with a JSON object`);
  }

  /**
   * Starts a command that locks the state. It writes to a file, since a pipe that closes with this process would kill
   * it before it has saved the state and let go of the lock. Ctrl-C does not reach one that is `detached`.
   */
  async start(invocation: Invocation, args: readonly string[], detached: boolean): Promise<ChildProcess> {
    const log = openSync(join(invocation.folder, LOG), 'w', 0o600);
    return this.spawn(invocation, args, log, detached).finally(() => closeSync(log));
  }

  private async spawn(
    invocation: Invocation,
    args: readonly string[],
    to: 'pipe' | number,
    detached = false,
  ): Promise<ChildProcess> {
    const inherited = Object.entries(process.env).filter(([name]) => !OVERRIDES.test(name));
    const env = { CHECKPOINT_DISABLE: '1', ...Object.fromEntries(inherited), TF_IN_AUTOMATION: '1', ...invocation.env };
    const child = spawn(this.binary, args, {
      cwd: invocation.folder,
      env,
      stdio: ['ignore', to, to],
      detached,
      windowsHide: true,
    });
    await once(child, 'spawn').catch((error: unknown) => {
      throw new SparkleError(`cannot run ${this.binary}: ${messageOf(error)}`);
    });
    return child;
  }

  /** It leaves out the diagnostic's snippet, which shows a line of the template. `unlock` is the command that frees a lock. */
  problemOf(diagnostic: Diagnostic, unlock = 'force-unlock'): PlanProblem {
    const { summary, detail = '', address, snippet } = diagnostic;
    const place = address ?? snippet?.context;
    const message = this.secrets.redact([summary, detail.trim()].filter(Boolean).join(': '));
    if (summary !== 'Error acquiring the state lock')
      return { message, context: place ? `in ${place}` : undefined, resource: blockOf(diagnostic) };
    const field = (key: string): string | undefined => new RegExp(`^ *${key}: +(.+)`, 'm').exec(message)?.[1];
    // The http backend gives the holder's ID in its own sentence, and then the details of our attempt.
    const id = /\bID=(\S+)/.exec(message)?.[1] ?? field('ID');
    const holder = id === field('ID') ? ` by ${field('Who')}, since ${field('Created')}` : '';
    if (id === undefined) return { message: message.split('\nTerraform acquires')[0] as string };
    return {
      message: `the state is locked${holder}`,
      hint: `wait for that operation to end, and try again\nonly if nothing is running any more: ${unlock} ${id}`,
    };
  }
}

/** What the command that was last started in a folder has said so far. */
export function messagesIn(folder: string): Message[] {
  const lines = existsSync(join(folder, LOG)) ? readFileSync(join(folder, LOG), 'utf8').split('\n') : [];
  return lines.map((line) => (parseObject(line) as Message | undefined) ?? { plainText: line });
}

export const cutShortMessage = (command: string): string => `the ${command} was cut short`;

/** The errors of a command that has ended. One that never gave its summary has failed too, perhaps by being killed. */
export function errorsIn(messages: readonly Message[], command: 'plan' | 'apply'): Diagnostic[] {
  const errors = messages.flatMap(({ diagnostic }) => (diagnostic?.severity === 'error' ? diagnostic : []));
  const isDone = messages.some(({ changes }) => changes && (changes.operation === 'plan') === (command === 'plan'));
  const detail = messages
    .flatMap(({ plainText }) => plainText || [])
    .slice(0, 10)
    .join('\n');
  return isDone || errors.length > 0 ? errors : [{ severity: 'error', summary: cutShortMessage(command), detail }];
}

export function parseObject(json: string): object | undefined {
  const value = parseJsonOrUndefined(json);
  return isMap(value) ? value : undefined;
}
