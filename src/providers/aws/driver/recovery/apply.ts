import type { Operation, Outcome, StackEvent } from '../../../contract/driver.js';
import type { RecoveryPlan } from '../../../contract/recovery.js';
import { changedSincePlanned } from '../../../neutral/recovery.js';
import type { Session } from '../client/session.js';
import { deleteStack } from '../operations/destroy.js';
import { watchAsChild } from '../operations/nested.js';
import { startOnce } from '../operations/start.js';
import { watch } from '../operations/watch.js';
import { newestEventIds } from '../stacks/events.js';
import { fetchStack, type LiveStack, lastUpdateOf } from '../stacks/lookup.js';
import type { RecoveryHandle } from './plan.js';

export async function recoverStack(session: Session, name: string, plan: RecoveryPlan): Promise<Operation> {
  const handle = plan.handle as RecoveryHandle;
  const stack = await fetchStack(session, handle.stackId);
  if (stack?.StackStatus !== plan.status || lastUpdateOf(stack) !== handle.updated) {
    throw changedSincePlanned(name, stack?.StackStatus ?? 'gone');
  }
  if (plan.action === 'delete') return deleteRetaining(session, stack, handle.retain);
  const rollback = await startRollback(session, stack, plan);
  if (!plan.deletesStack) return rollback;
  return {
    needsWatching: true,
    async watch(onEvent, signal): Promise<Outcome> {
      const outcome = await rollback.watch(onEvent, signal);
      // The API's reference says that the rollback deletes such a stack, but it may leave the empty shell.
      const shell = outcome.status === 'ROLLBACK_COMPLETE' && (await fetchStack(session, stack.StackId, signal));
      return shell ? (await deleteStack(session, shell)).watch(onEvent, signal) : outcome;
    },
  };
}

async function startRollback(session: Session, before: LiveStack, plan: RecoveryPlan): Promise<Operation> {
  const { StackId: stackId, StackName: name } = before;
  const { api, settings } = session;
  const { skip } = plan.handle as RecoveryHandle;
  const cursors = await newestEventIds(session, stackId);
  const send = (ClientRequestToken: string): Promise<unknown> => {
    const input = { StackName: stackId, ClientRequestToken };
    if (plan.action === 'cancel-update') return api.cancelUpdateStack(input);
    const RoleARN = settings.serviceRoleArn;
    if (plan.action === 'roll-back') return api.rollbackStack({ ...input, RoleARN });
    return api.continueUpdateRollback({ ...input, RoleARN, ...(skip.length > 0 && { ResourcesToSkip: skip }) });
  };
  const hasStarted = async (): Promise<boolean> => (await fetchStack(session, stackId))?.StackStatus !== plan.status;
  await startOnce(session, `roll back stack '${name}'`, send, hasStarted);
  const goals = plan.deletesStack ? ['ROLLBACK_COMPLETE', 'DELETE_COMPLETE'] : ['UPDATE_ROLLBACK_COMPLETE'];
  const started = { name, stackId, before, cursors, deleting: false, rollback: plan.action === 'cancel-update', goals };
  return { watch: (onEvent, signal) => watch(session, started, onEvent, signal) };
}

/** `RetainResources` reaches no nested stack, so each child that retains something is deleted before its parent. */
async function deleteRetaining(
  session: Session,
  root: LiveStack,
  retain: RecoveryHandle['retain'],
): Promise<Operation> {
  const own = retain.find(({ path }) => path === '')?.ids;
  const children = retain.filter(({ path }) => path !== '');
  if (children.length === 0) return deleteStack(session, root, own);
  const steps = {
    needsWatching: true,
    async watch(onEvent: (event: StackEvent) => void, signal?: AbortSignal): Promise<Outcome> {
      for (const { path, stackId, ids } of children) {
        const child = await fetchStack(session, stackId, signal);
        if (!child || child.StackStatus === 'DELETE_COMPLETE') continue;
        const operation = await deleteStack(session, child, ids);
        const outcome = await watchAsChild(operation, path, child.StackName, onEvent, signal);
        if (!outcome.ok) return outcome;
      }
      signal?.throwIfAborted();
      const last = await deleteStack(session, root, own);
      steps.needsWatching = false;
      return last.watch(onEvent, signal);
    },
  };
  return steps;
}
