import { RequestFailure } from '../../support/replies.js';
import { lookUpForRemoval } from '../operations/destroy.js';
import type { Session } from '../operations/session.js';
import { stackNameOf, type Target } from '../operations/target.js';
import { guardData, protectionOf } from '../plans/protection.js';
import { removalPlan } from '../plans/removal.js';
import { refuseProtected } from '../plans/safeguards.js';
import type { DeployResult } from '../results.js';
import type { Step } from './order.js';
import { schedule } from './schedule.js';

/**
 * The result of destroying a set that holds a stack that is or may be protected, which is that nothing is destroyed.
 * Otherwise the protection would come to light only after the stacks that need this one were gone.
 */
export async function refusedRemoval(
  session: Session,
  steps: readonly Step[],
  concurrency: number | undefined,
): Promise<DeployResult | undefined> {
  const refusals = new Map<Target, unknown>();
  for (const { target } of steps) {
    await checkProtection(session, target).catch((error: unknown) => refusals.set(target, error));
  }
  const [first] = refusals.keys();
  if (!first) return undefined;
  const obstacle = refusals.get(first) instanceof RequestFailure ? 'cannot be looked up' : 'is protected';
  const problems = [{ message: `nothing is destroyed while '${first.name}' ${obstacle}` }];
  const independent = steps.map(({ target }) => ({ target, needs: [] }));
  return schedule(session, independent, concurrency, async ({ target }) => {
    if (refusals.has(target)) throw refusals.get(target);
    return { ...stackNameOf(target), outcome: 'skipped', problems };
  });
}

/** A broken stack that cannot be read is dealt with at its turn, and so is data that someone can be asked about. */
async function checkProtection(session: Session, target: Target): Promise<void> {
  const current = await lookUpForRemoval(target);
  if (!current || current === 'unreadable') return;
  refuseProtected(target, current);
  if (session.observer.confirmDataLoss || !protectionOf(session, target)) return;
  await guardData(session, target, await removalPlan(session, target, current));
}
