import { isDeepStrictEqual } from 'node:util';
import { nestedIn } from '../../providers/neutral/stack-paths.js';
import { own } from '../../support/values.js';
import type { Session } from '../operations/session.js';
import { isCompileState, type Output, outputsOf } from '../parameters/applied-stacks.js';
import { keyOf } from '../parameters/slots.js';
import type { Prepared } from '../plans/prepare.js';
import { discardPlan, makePlan } from '../plans/request.js';
import { stackPlan } from '../plans/summary.js';
import type { StackPlan } from '../results.js';
import { estimateChanges, mentions } from './estimate.js';

/** Plans one stack of a set. If it waits for values or stacks that do not exist, no cloud can plan it yet. */
export async function preview(session: Session, prepared: Prepared, waits: boolean): Promise<StackPlan> {
  const { target, resolved, current } = prepared;
  if (resolved.unknown.length > 0 || (waits && !current)) {
    await prepared.verdict;
    const notes = ['worked out from the templates alone, since what it needs is not deployed yet'];
    return stackPlan(session, prepared, { changes: await estimateChanges(session, prepared), empty: false, notes });
  }
  const driver = await target.location.driver();
  const plan = await makePlan(session, driver, prepared);
  await discardPlan(session, driver, target.name, plan);
  if (!resolved.changes.some(({ pending }) => pending)) return stackPlan(session, prepared, plan);
  const notes = [...plan.notes, 'planned with the present values of what is not yet known, so more may change'];
  return stackPlan(session, prepared, {
    ...plan,
    changes: await estimateChanges(session, prepared, plan.changes),
    notes,
  });
}

/** The outputs that a stack will have. One is pending if the plan changes anything that it could depend on. */
export function outputsAfter({ outline, deployed, current }: Prepared, plan: StackPlan): Output[] {
  const present = current ? outputsOf(current) : [];
  if (plan.empty) return present;
  const olds = nestedIn(deployed);
  const touched = plan.changes.map(({ id }) => keyOf(id));
  const keepsIdentities =
    plan.parameters.length === 0 && plan.changes.every(({ action }) => !action.includes('replace'));
  return [...nestedIn(outline)].flatMap(([stack, { outputs, rest }]) =>
    Object.entries(outputs)
      .filter(([name]) => !isCompileState(name))
      .map(([name, definition]) => {
        const old = olds.get(stack);
        const value = present.find((output) => output.stack === stack && keyOf(output.name) === keyOf(name))?.value;
        const isSame = old && isDeepStrictEqual([old.rest, own(old.outputs, name)], [rest, definition]);
        return {
          stack,
          name,
          value,
          pending: value === undefined || !keepsIdentities || !isSame || mentions(definition, touched),
        };
      }),
  );
}
