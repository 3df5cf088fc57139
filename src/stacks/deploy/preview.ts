import { pathOf } from '../../providers/neutral/stack-paths.js';
import type { Session } from '../operations/session.js';
import { markedOutputs, type Output } from '../parameters/applied-stacks.js';
import { isCompileState } from '../parameters/slots.js';
import type { Prepared } from '../plans/prepare.js';
import { discardPlan, makePlan } from '../plans/request.js';
import { stackPlan } from '../plans/summary.js';
import type { StackPlan } from '../results.js';
import { estimateChanges } from './estimate.js';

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

/** The outputs that a stack will have. One that the plan changes is pending, and keeps its present value meanwhile. */
export async function outputsAfter(
  session: Session,
  { target, current }: Prepared,
  plan: StackPlan,
): Promise<Output[]> {
  const present = current ? await markedOutputs(session, target, current) : [];
  const outputs = new Map(present.map((output) => [pathOf(output.stack, output.name), output]));
  for (const { stack, name, action } of plan.outputs ?? []) {
    const path = pathOf(stack, name);
    if (action === 'remove' || isCompileState(name)) outputs.delete(path);
    else outputs.set(path, { ...outputs.get(path), stack, name, pending: true });
  }
  return [...outputs.values()];
}
