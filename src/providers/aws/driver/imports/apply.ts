// Runs the imports of a plan, and then its update. Each step can be taken up again after an interruption.

import type { Change } from '../../../contract/changes.js';
import type { DeployRequest, Operation, Outcome, Plan, StackEvent } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { ifAbsent } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { watchAsChild } from '../operations/nested.js';
import { executeChangeSet } from '../operations/start.js';
import { watch } from '../operations/watch.js';
import { removeQuietly } from '../plans/change-set.js';
import { describeChangeSet } from '../plans/read-change-set.js';
import { newestEventIds } from '../stacks/events.js';
import { fetchStack, type LiveStack, stateOf } from '../stacks/lookup.js';
import type { ImportStep } from './change-set.js';

/** How the update is planned and started, once the stack holds the imported resources. */
export interface Updater {
  plan(request: DeployRequest): Promise<Plan>;
  apply(plan: Plan, request: DeployRequest): Promise<Operation>;
  discard(plan: Plan): Promise<void>;
}

/** Whether an import is the last thing that happened to its stack, and has not failed. */
function hasRun(stack: LiveStack | undefined, { changeSetId }: ImportStep): boolean {
  return stack?.ChangeSetId === changeSetId && /^IMPORT_(IN_PROGRESS|COMPLETE)$/.test(stack.StackStatus);
}

/** Whether each import can still be run, or has been. */
export async function areImportsCurrent(session: Session, steps: readonly ImportStep[]): Promise<boolean> {
  for (const step of steps) {
    if (hasRun(await fetchStack(session, step.stackId), step)) continue;
    const set = await describeChangeSet(session, step.changeSetId).catch(ifAbsent);
    if (set?.ExecutionStatus !== 'AVAILABLE') return false;
  }
  return true;
}

export function importThenUpdate(
  session: Session,
  steps: readonly ImportStep[],
  approved: Plan,
  request: DeployRequest,
  updater: Updater,
): Operation {
  const operation = {
    needsWatching: true,
    async watch(onEvent: (event: StackEvent) => void, signal?: AbortSignal): Promise<Outcome> {
      for (const step of steps) {
        const outcome = await runImport(session, step, request, onEvent, signal);
        if (outcome.ok) continue;
        for (const rest of steps.slice(steps.indexOf(step) + 1)) await removeQuietly(session, rest.changeSetId);
        return { ...outcome, hint: 'the import failed, so the update did not run' };
      }
      const next: DeployRequest = { ...request, mode: 'update' };
      const plan = await updater.plan(next);
      const surprises = plan.changes.filter((change) => !isApproved(change, approved));
      if (signal?.aborted || surprises.length > 0) await updater.discard(plan);
      signal?.throwIfAborted();
      if (surprises.length > 0) return { ok: false, status: 'IMPORT_COMPLETE', ...beyondPlan(request, surprises) };
      const update = await updater.apply(plan, next);
      operation.needsWatching = false;
      const outcome = await update.watch(onEvent, signal);
      return outcome.ok ? outcome : { ...outcome, hint: [outcome.hint, AFTER_FAILURE].filter(Boolean).join('\n') };
    },
  };
  return operation;
}

const AFTER_FAILURE = 'the adopted resources still exist; mend the cause, and update the stack';

async function runImport(
  session: Session,
  step: ImportStep,
  request: DeployRequest,
  onEvent: (event: StackEvent) => void,
  signal: AbortSignal | undefined,
): Promise<Outcome> {
  const { path, stackId, changeSetId } = step;
  signal?.throwIfAborted();
  const before = await fetchStack(session, stackId);
  if (hasRun(before, step)) {
    const status = await session.poll(async () => {
      const now = (await fetchStack(session, stackId, signal))?.StackStatus ?? 'DELETE_COMPLETE';
      return stateOf(now) === 'busy' ? undefined : now;
    }, signal);
    return { ok: stateOf(status) === 'ready', status };
  }
  const cursors = await newestEventIds(session, stackId);
  await executeChangeSet(session, changeSetId, { ...request, rollback: true, express: false });
  const name = before?.StackName ?? request.name;
  const started = { name, stackId, before, cursors, deleting: false, rollback: true };
  const operation: Operation = { watch: (...watching) => watch(session, started, ...watching) };
  return watchAsChild(operation, path, name, onEvent, signal);
}

/**
 * The stack has only gained resources since the plan was approved, so what that plan ruled out is still ruled out. A
 * change that the new plan only suspects is therefore accepted, and one that is certain must have been approved.
 */
function isApproved({ stack, id, action }: Change, approved: Plan): boolean {
  if (action === 'modify' || action === 'may-replace') return true;
  const isLoss = action === 'replace' || action === 'remove';
  const covers = (each: Change): boolean => each.action === action || (isLoss && each.action === 'may-replace');
  return approved.changes.some((each) => each.stack === stack && each.id === id && covers(each));
}

function beyondPlan({ name }: DeployRequest, surprises: readonly Change[]): Pick<Outcome, 'cause' | 'hint'> {
  const listed = surprises.map(({ action, stack, id }) => `${action} ${pathOf(stack, id)}`).join(', ');
  return {
    cause: { stack: '', id: name, reason: `after the import, the update would do more than was approved: ${listed}` },
    hint: 'the import is done and nothing else has changed; make a new plan',
  };
}
