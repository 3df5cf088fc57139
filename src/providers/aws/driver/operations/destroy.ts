import type { Operation } from '../../../contract/driver.js';
import type { Session } from '../client/session.js';
import { newestEventIds } from '../stacks/events.js';
import { fetchStack, type LiveStack, noSuchStack } from '../stacks/lookup.js';
import { startOnce } from './start.js';
import { type StartedOperation, watch } from './watch.js';

export async function destroyStack(session: Session, name: string): Promise<Operation> {
  return deleteStack(session, (await fetchStack(session, name)) ?? noSuchStack(session, name));
}

/** `RetainResources` is only for a stack in DELETE_FAILED. */
export async function deleteStack(session: Session, before: LiveStack, RetainResources?: string[]): Promise<Operation> {
  const { StackId: stackId, StackName: name } = before;
  const cursors = await newestEventIds(session, stackId);
  await startOnce(session, `delete stack '${name}'`, (ClientRequestToken) =>
    session.api.deleteStack({
      StackName: stackId,
      RoleARN: session.settings.serviceRoleArn,
      RetainResources,
      ClientRequestToken,
    }),
  );
  const started: StartedOperation = { name, stackId, before, cursors, deleting: true, rollback: false };
  return { watch: (onEvent, signal) => watch(session, started, onEvent, signal) };
}
