// The calls that start an operation. Each carries a token, so that a retry after a lost reply does not start another.

import { randomUUID } from 'node:crypto';
import type { DeployRequest } from '../../../contract/driver.js';
import { AwsError, ifAbsent, saysNoChanges } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { describeChangeSet } from '../plans/read-change-set.js';
import type { Submission } from '../plans/submission.js';
import { fetchStack, requireStack } from '../stacks/lookup.js';
import { motoInput } from './moto-input.js';

/** `hasStarted` is asked when a retry is refused for another reason than its token. */
export async function startOnce(
  session: Session,
  doing: string,
  send: (ClientRequestToken: string) => Promise<unknown>,
  hasStarted: () => Promise<boolean> = async () => false,
): Promise<void> {
  const token = `sfn-${randomUUID()}`;
  await session.call(doing, async (attempt) => {
    try {
      await send(token);
    } catch (error) {
      const isDuplicate = error instanceof Error && /^(Token)?AlreadyExists/.test(error.name);
      if (attempt === 1 || !(isDuplicate || (await hasStarted()))) throw error;
    }
  });
}

/** In express mode, `DeploymentConfig` holds this setting, and CloudFormation refuses a request that has both. */
function rollbackInput({ express, rollback }: DeployRequest): { DisableRollback?: boolean } {
  return express ? {} : { DisableRollback: !rollback };
}

export function executeChangeSet(session: Session, id: string, request: DeployRequest): Promise<void> {
  const { name } = request;
  const input = { ChangeSetName: id, ...rollbackInput(request) };
  return startOnce(
    session,
    `deploy stack '${name}'`,
    (ClientRequestToken) => session.api.executeChangeSet({ ...input, ClientRequestToken }),
    async () => {
      const set = await describeChangeSet(session, id).catch(ifAbsent);
      return set?.ExecutionStatus?.startsWith('EXECUTE_') ?? (await fetchStack(session, name))?.ChangeSetId === id;
    },
  );
}

/** Creates or updates a stack with no change set, and returns its ID. Undefined if there was nothing to update. */
export async function submitDirectly(session: Session, submission: Submission): Promise<string | undefined> {
  const { request, stack } = submission;
  const input = { ...(session.isMoto ? motoInput(submission) : submission.input), ...rollbackInput(request) };
  if (!stack) {
    let id: string | undefined;
    await startOnce(session, `create stack '${request.name}'`, async (ClientRequestToken) => {
      id = (await session.api.createStack({ ...input, ClientRequestToken })).StackId;
    });
    return id ?? (await requireStack(session, request.name)).StackId;
  }
  try {
    await startOnce(session, `update stack '${request.name}'`, (ClientRequestToken) =>
      session.api.updateStack({ ...input, ClientRequestToken }),
    );
    return stack.StackId;
  } catch (error) {
    if (error instanceof AwsError && saysNoChanges(error.reason)) return undefined;
    throw error;
  }
}
