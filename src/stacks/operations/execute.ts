import type { DeployRequest, Operation, Orphan, Outcome, Plan, StackEvent } from '../../providers/contract/driver.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { restoreCode } from '../code/swapped.js';
import { guardData } from '../plans/protection.js';
import { discardPlan } from '../plans/request.js';
import { isStuck, recoveryHint } from '../recovery/stuck.js';
import type { StackPlan, StackResult } from '../results.js';
import { cancelled, untilInterrupted } from './interruption.js';
import { type PlannedTemplate, shownOutputs } from './outputs.js';
import type { Session } from './session.js';
import { commandFor, lookUp, stackNameOf, type Target } from './target.js';

export type Locate = (stack: string, id: string) => Pick<Problem, 'place' | 'context'>;

const DONE = { create: 'created', update: 'updated', destroy: 'destroyed' } as const;

/** Every change to a stack passes through here. It goes on only if the observer agrees and no protected data is lost. */
export async function approve(session: Session, target: Target, plan: StackPlan): Promise<void> {
  const { observer } = session;
  const { signal } = observer;
  const answer = Promise.resolve(!signal?.aborted && (observer.confirm ? observer.confirm(plan) : true));
  await untilInterrupted(answer, signal);
  if (signal?.aborted || !(await answer)) throw cancelled(plan.name);
  await guardData(session, target, plan);
}

/** Applies a plan that has been approved, and follows it to its end. */
export async function carryOut(
  session: Session,
  target: Target,
  work: { shown: StackPlan; plan: Plan; request: DeployRequest; planned?: PlannedTemplate; locate: Locate },
): Promise<StackResult> {
  const driver = await target.location.driver();
  await restoreCode(session, target, work.request).catch(async (error: unknown) => {
    await discardPlan(session, driver, target.name, work.plan);
    throw error;
  });
  const operation = await driver.apply(work.plan, work.request);
  const result = await follow(session, target, work.shown, operation, work.locate);
  if (result.outcome === 'started') return result;
  const details = await lookUp(target);
  return { ...result, outputs: details ? (await shownOutputs(session, target, details, work.planned)).outputs : {} };
}

export async function follow(
  session: Session,
  target: Target,
  plan: StackPlan,
  operation: Operation,
  locate?: Locate,
): Promise<StackResult> {
  const { observer, secrets } = session;
  const stack = stackNameOf(target);
  if (target.options.poll === false) {
    if (!operation.needsWatching) return { ...stack, outcome: 'started', plan };
    observer.onNotice?.('this deployment has several steps, so it is watched to its end despite --no-poll');
  }
  observer.onPhase?.('running', stack);
  const withReasonMasked = <T extends { readonly reason?: string }>(entry: T): T =>
    entry.reason ? { ...entry, reason: secrets.hide(entry.reason) } : entry;
  let outcome: Outcome;
  let hasEnded = false;
  // The end of one step is not the end of the operation.
  const hasSteps = operation.needsWatching;
  const onEvent = (event: StackEvent): void => {
    hasEnded = !hasSteps && event.stack === '' && event.id === target.name && event.phase !== 'working';
    observer.onEvent?.(withReasonMasked(event), stack);
  };
  try {
    outcome = await operation.watch(onEvent, observer.signal);
  } catch (error) {
    if (operation.needsWatching) throw unfinished(target, observer.signal?.aborted ? undefined : error);
    if (observer.signal?.aborted) throw stoppedWatching(target);
    throw hasEnded ? error : lostTrack(target, error);
  }
  if (!outcome.ok) throw await failureOf(target, plan, outcome, locate);
  const orphans = (outcome.orphans ?? []).map(withReasonMasked);
  for (const orphan of orphans) observer.onWarning?.(orphanWarning(target, orphan));
  return { ...stack, outcome: outcomeOf(plan), plan, ...(orphans.length > 0 && { orphans }) };
}

function orphanWarning({ name }: Target, { stack, id, type, physicalId, reason }: Orphan): Problem {
  const what = `${[name, stack, id].filter(Boolean).join('/')} (${[type, physicalId].filter(Boolean).join(' ')})`;
  return {
    message: `the old resource ${what} could not be deleted${reason ? `: ${reason}` : ''}`,
    hint: 'it still exists, and the stack no longer manages it: delete it yourself',
  };
}

/** Adds to an error met while watching, such as expired credentials, that the cloud carries on without us. */
export function lostTrack(target: Target, error: unknown): unknown {
  if (!(error instanceof SparkleError) || target.location.provider === undefined) return error;
  return new SparkleError([...error.problems, ...stoppedWatching(target).problems], { cause: error });
}

/** For an operation whose steps are started by the watcher. `error` is what stopped it, unless the user did. */
function unfinished(target: Target, error: unknown): unknown {
  if (error !== undefined && !(error instanceof SparkleError)) return error;
  const problem = {
    message: `the deployment of the stack '${target.name}' is not finished; a step that has started goes on`,
    hint: `wait for it: ${commandFor('events', target)} --poll\nthen run the same command again`,
  };
  return new SparkleError([...(error?.problems ?? []), problem], { cause: error });
}

export function stoppedWatching(target: Target): SparkleError {
  return new SparkleError({
    message: `stopped watching the stack '${target.name}'; its operation goes on`,
    hint: `to watch it again: ${commandFor('events', target)} --poll`,
  });
}

function outcomeOf({ action, recovery }: StackPlan): StackResult['outcome'] {
  return recovery && action !== 'destroy' ? 'recovered' : DONE[action];
}

async function failureOf(target: Target, plan: StackPlan, outcome: Outcome, locate?: Locate): Promise<SparkleError> {
  const { status, cause } = outcome;
  const what = `the stack '${target.name}' was not ${outcomeOf(plan)} (${status})`;
  const left = await lookUp(target).catch(() => undefined);
  const wayOut = left && isStuck(left) && recoveryHint(target, left);
  const hint = [outcome.hint, wayOut, `all its events: ${commandFor('events', target)}`].filter(Boolean).join('\n');
  if (!cause) return new SparkleError({ message: what, hint });
  const isOwn = cause.stack === '' && cause.id === target.name;
  const path = [target.name, cause.stack, cause.id].filter(Boolean).join('/');
  const message = isOwn ? `${what}: ${cause.reason}` : `${what}: ${path} failed: ${cause.reason}`;
  return new SparkleError({ message, ...locate?.(cause.stack, cause.id), hint });
}
