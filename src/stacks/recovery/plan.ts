import type { StackDetails } from '../../providers/contract/driver.js';
import type { RecoveryPlan } from '../../providers/contract/recovery.js';
import { SparkleError } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { NO_CHANGES, removalPlan } from '../plans/removal.js';
import { withoutProtection } from '../plans/safeguards.js';
import { describeChanges } from '../plans/summary.js';
import { NO_VERSION, resolveVersions } from '../plans/versions.js';
import type { StackPlan } from '../results.js';

/** A driver's recovery as a plan, with the data that it puts at risk. */
export async function shownRecovery(
  session: Session,
  target: Target,
  { deletesStack, changes, notes, handle: _, ...recovery }: RecoveryPlan,
  current: StackDetails | undefined,
): Promise<StackPlan> {
  let plan: StackPlan;
  if (current && changes) {
    const outline = await session.deployedOutline(target, current).catch(() => undefined);
    const deployed = { outline, parameters: current.parameters };
    const versions = await resolveVersions(session, target, current.provider, [deployed, NO_VERSION]);
    const described = await describeChanges(session, current.provider, changes, versions);
    // A rollback returns to a template that the cloud no longer shows, so its effect on access is not known.
    const access = deletesStack && changes.length > 0 ? described.access : [];
    plan = {
      ...unchangedPlan(target),
      ...described,
      access,
      action: deletesStack ? 'destroy' : 'update',
      empty: false,
    };
  } else {
    const removal = await removalPlan(session, target, current);
    plan = current ? removal : { ...removal, notes: [] };
  }
  const shown = { ...plan, recovery, notes: [...notes, ...plan.notes] };
  // Protection has nothing to guard in a stack that holds no resources.
  const isEmptyShell = deletesStack && plan.changes.length === 0;
  if (isEmptyShell || target.flags.terminationProtection === false) return withoutProtection(shown, current);
  if (!deletesStack || !current?.terminationProtection) return shown;
  throw new SparkleError({
    message: `the stack '${target.name}' is ${recovery.status}: the way out deletes it, but it has termination protection`,
    hint: 'to turn that off as part of the plan, add --no-termination-protection',
  });
}

export function unchangedPlan({ name, location }: Target, ...notes: string[]): StackPlan {
  return { name, location: location.name, action: 'update', empty: true, ...NO_CHANGES, notes };
}
