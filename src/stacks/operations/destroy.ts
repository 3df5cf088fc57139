import type { StackDetails, StackSummary } from '../../providers/contract/driver.js';
import { messageOf } from '../../support/errors.js';
import type { StackOptions } from '../options.js';
import { removalPlan } from '../plans/removal.js';
import { liftProtection, refuseProtected } from '../plans/safeguards.js';
import type { StackPlan, StackResult } from '../results.js';
import { approve, follow } from './execute.js';
import { targetOf } from './find-target.js';
import type { Session } from './session.js';
import { existing, lookUp, subjectOf, type Target } from './target.js';

export async function destroyStack(session: Session, name: string, options: StackOptions): Promise<StackResult> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('destroy', target), async () => {
    const plan = (await planRemoval(session, target)) ?? (await removalPlan(session, target, await existing(target)));
    return remove(session, target, plan);
  });
}

/** Undefined if there is no such stack. */
export async function planRemoval(session: Session, target: Target): Promise<StackPlan | undefined> {
  const current = await lookUpForRemoval(target);
  if (current === 'unreadable') return removalPlan(session, target, undefined);
  if (current) {
    refuseProtected(target, current);
    return removalPlan(session, target, current);
  }
  // The cloud has said that nothing is deployed, and a role that is limited to its own stacks may not list any.
  const shell = await listedAsBroken(target).catch((error: unknown): undefined => {
    const message = `'${target.name}' is not deployed, but an empty stack that a plan made may be left: ${messageOf(error)}`;
    session.observer.onWarning?.({ message });
  });
  if (!shell) return undefined;
  const notes = [
    `it is ${shell.status}: a plan made it, it holds no resources, and its saved plans can no longer be realized`,
  ];
  return { ...(await removalPlan(session, target, undefined)), notes };
}

/** A stack that cannot be read can still be removed, if its location lists it as broken. */
export function lookUpForRemoval(target: Target): Promise<StackDetails | 'unreadable' | undefined> {
  return lookUp(target).catch(async (error: unknown) => {
    if (!(await listedAsBroken(target).catch(() => undefined))) throw error;
    return 'unreadable' as const;
  });
}

/** The stack as its location lists it, if that is as broken. */
export async function listedAsBroken(target: Target): Promise<StackSummary | undefined> {
  const listed = await (await target.location.driver()).list();
  return listed.find(({ name, state }) => name === target.name && state === 'broken');
}

export async function remove(session: Session, target: Target, plan: StackPlan): Promise<StackResult> {
  await approve(session, target, plan);
  await liftProtection(target, plan);
  return follow(session, target, plan, await (await target.location.driver()).destroy(target.name));
}
