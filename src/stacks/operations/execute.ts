import type { DeployRequest, Operation, Outcome, Plan } from '../../providers/contract/driver.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { cancelled, untilInterrupted } from '../plans/request.js';
import type { StackPlan, StackResult } from '../results.js';
import type { Session } from './session.js';
import { commandFor, lookUp, type Target } from './target.js';

export type Locate = (stack: string, id: string) => Pick<Problem, 'place' | 'context'>;

const DONE = { create: 'created', update: 'updated', destroy: 'destroyed' } as const;

/** Goes on only if the observer agrees to the plan. */
export async function approve({ observer }: Session, plan: StackPlan): Promise<void> {
  const { signal } = observer;
  const answer = Promise.resolve(!signal?.aborted && (observer.confirm ? observer.confirm(plan) : true));
  await untilInterrupted(answer, signal);
  if (signal?.aborted || !(await answer)) throw cancelled(plan.name);
}

/** Applies a plan that has been approved, and follows it to its end. */
export async function carryOut(
  session: Session,
  target: Target,
  work: { shown: StackPlan; plan: Plan; request: DeployRequest; locate: Locate },
): Promise<StackResult> {
  const operation = await (await target.location.driver()).apply(work.plan, work.request);
  const result = await follow(session, target, work.shown, operation, work.locate);
  if (result.outcome === 'started') return result;
  return { ...result, outputs: session.secrets.hide((await lookUp(target))?.outputs ?? {}) };
}

export async function follow(
  session: Session,
  target: Target,
  plan: StackPlan,
  operation: Operation,
  locate?: Locate,
): Promise<StackResult> {
  const { observer, secrets } = session;
  const stack = { name: target.name, location: target.location.name };
  if (target.options.poll === false) return { ...stack, outcome: 'started', plan };
  observer.onPhase?.('running', stack);
  let outcome: Outcome;
  try {
    outcome = await operation.watch(
      (event) => observer.onEvent?.({ ...event, ...secrets.hide(event.reason ? { reason: event.reason } : {}) }, stack),
      observer.signal,
    );
  } catch (error) {
    throw observer.signal?.aborted ? stoppedWatching(target) : error;
  }
  if (outcome.ok) return { ...stack, outcome: DONE[plan.action], plan };
  throw failureOf(target, plan, outcome, locate);
}

export function stoppedWatching(target: Target): SparkleError {
  return new SparkleError({
    message: `stopped watching the stack '${target.name}'; its operation goes on`,
    hint: `to watch it again: ${commandFor('events', target)} --poll`,
  });
}

function failureOf(target: Target, { action }: StackPlan, { status, cause }: Outcome, locate?: Locate): SparkleError {
  const what = `the stack '${target.name}' was not ${DONE[action]} (${status})`;
  const hint = `all its events: ${commandFor('events', target)}`;
  if (!cause) return new SparkleError({ message: what, hint });
  const isOwn = cause.stack === '' && cause.id === target.name;
  const path = [target.name, cause.stack, cause.id].filter(Boolean).join('/');
  const message = isOwn ? `${what}: ${cause.reason}` : `${what}: ${path} failed: ${cause.reason}`;
  return new SparkleError({ message, ...locate?.(cause.stack, cause.id), hint });
}
