import type { StackDetails, StackSummary } from '../../providers/contract/driver.js';
import type { RecoveryChoices, RecoveryPlan } from '../../providers/contract/recovery.js';
import { refuseChoices } from '../../providers/neutral/recovery.js';
import { SparkleError } from '../../support/errors.js';
import { listedAsBroken, lookUpForRemoval } from '../operations/destroy.js';
import { approve, follow } from '../operations/execute.js';
import { targetOf } from '../operations/find-target.js';
import type { QueryOptions } from '../operations/queries.js';
import type { Session } from '../operations/session.js';
import { commandFor, existing, stackNameOf, subjectOf, type Target } from '../operations/target.js';
import type { StackOptions } from '../options.js';
import { liftProtection } from '../plans/safeguards.js';
import type { StackResult } from '../results.js';
import { shownRecovery, unchangedPlan } from './plan.js';

/** The options of `recover`. */
export interface RecoverOptions
  extends QueryOptions,
    RecoveryChoices,
    Pick<StackOptions, 'poll' | 'protectData' | 'allowDataLoss'> {
  /** `false` turns termination protection off first, which a stack that cannot be updated has no other way to do. */
  readonly terminationProtection?: boolean;
  /** Gives the plan, and changes nothing. */
  readonly planOnly?: boolean;
}

/** Finds the way out of the status that a stack is stuck in, asks, and takes it. */
export async function recoverStack(session: Session, name: string, options: RecoverOptions): Promise<StackResult> {
  const { skip, retain, planOnly = session.settings.planOnly, ...flags } = options;
  const choices = { skip: listOf(skip), retain: listOf(retain) };
  const target = await targetOf(session, name, flags);
  const stack = stackNameOf(target);
  return session.run(subjectOf('recover', target), async () => {
    const driver = await target.location.driver();
    const { summary, details } = await find(target);
    const own = await driver.planRecovery?.(target.name, choices);
    if (!own) refuseChoices(summary, choices);
    const recovery = own ?? (details ? undefined : removalOf(summary));
    if (!recovery) return { ...stack, outcome: 'unchanged', plan: unchangedPlan(target, adviceFor(target, summary)) };
    const plan = await shownRecovery(session, target, recovery, details);
    if (planOnly) return { ...stack, outcome: 'planned', plan };
    await approve(session, target, plan);
    await liftProtection(target, plan);
    const operation = (own && (await driver.recover?.(target.name, own))) ?? (await driver.destroy(target.name));
    return follow(session, target, plan, operation);
  });
}

function listOf(names: readonly string[] = []): string[] {
  return names.flatMap((text) => text.split(',')).map((name) => name.trim());
}

/** A stack that only a plan has made, or that cannot be read, is listed but has no details. */
async function find(target: Target): Promise<{ summary: StackSummary; details?: StackDetails }> {
  const current = await lookUpForRemoval(target);
  const details = current === 'unreadable' ? undefined : current;
  const listed = details ? undefined : await listedAsBroken(target);
  if (listed) return { summary: listed };
  const found = details ?? (await existing(target));
  return { summary: found, details: found };
}

function removalOf({ status }: StackSummary): RecoveryPlan {
  return {
    action: 'delete',
    status,
    meaning: 'it was never deployed, or its record cannot be read',
    failures: [],
    skipped: [],
    deletesStack: true,
    notes: ['this leaves no stack, so its name is free to be created again, and its saved plans cannot be realized'],
  };
}

/** For a stack that has no way out: either it needs none, or this fails. */
function adviceFor(target: Target, { name, state, status }: StackSummary): string {
  const events = commandFor('events', target);
  if (state === 'ready') return `the stack '${name}' is ${status}, and is not stuck`;
  if (state === 'failed') {
    return `the stack '${name}' is ${status}, and is not stuck: fix the cause that ${events} shows, and run the command that failed again`;
  }
  throw new SparkleError(
    state === 'busy'
      ? {
          message: `the stack '${name}' is ${status}, and sfn cannot cancel that operation`,
          hint: `wait for it to end or time out: ${events} --poll\nif the stack is stuck then, run this command again`,
        }
      : { message: `the stack '${name}' is ${status}, and sfn knows no way out of that`, hint: `see why: ${events}` },
  );
}
