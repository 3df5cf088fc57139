import { isDeepStrictEqual } from 'node:util';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { SparkleError } from '../../../../support/errors.js';
import type { DeployRequest, Operation, Plan, StackEvent } from '../../../contract/driver.js';
import { entryOf, sameText } from '../../model/keys.js';
import type { Session } from '../client/session.js';
import { handleFor, refuseBusy } from '../plans/index.js';
import { submissionFor } from '../plans/submission.js';
import { actionOnUnmanage, disposalOnDestroy } from '../stacks/disposal.js';
import { resourceEvent, STACK_TYPE } from '../stacks/events.js';
import { isFinal } from '../stacks/history.js';
import { managedIds, revisionOf, statusOf } from '../stacks/read.js';
import { start } from './start.js';
import { follow } from './watch.js';

export async function applyPlan(session: Session, plan: Plan, request: DeployRequest): Promise<Operation> {
  const { name } = request;
  const { stacks, settings } = session;
  const { resourceGroup: group, region: location = '' } = settings;
  const before = await session.find(name);
  if (!isDeepStrictEqual(handleFor(session, name, before), { ...(plan.handle as object) })) {
    throw new SparkleError({
      message: `the plan is not for the stack '${name}' as it now is in ${session.place}`,
      hint: 'the stack has changed since, or the plan was made for another: plan again',
    });
  }
  refuseBusy(before);
  const { body } = await submissionFor(session, request, before);
  if (group && !before && (await session.lacksGroup())) {
    await session.call(`make ${session.place}`, () =>
      session.resources.resourceGroups.createOrUpdate(group, { location }),
    );
  }
  const checkEnd = await start(session, {
    name,
    doing: `deploy the stack '${name}'`,
    hasStarted: (now) => showsDeployment(now, before, body),
    begin: (options) =>
      group
        ? stacks.beginCreateOrUpdateAtResourceGroup(group, name, body, options)
        : stacks.beginCreateOrUpdateAtSubscription(name, body, options),
  });
  return follow(session, name, before, checkEnd, () => ({
    events: [],
    outcome: {
      ok: false,
      status: 'deleted',
      cause: { stack: '', id: name, reason: 'the stack was deleted while it deployed' },
    },
  }));
}

export async function destroyStack(session: Session, name: string): Promise<Operation> {
  const { stacks, settings } = session;
  const before = await session.require(name);
  refuseBusy(before);
  const action = actionOnUnmanage(session);
  // Without these, Azure deletes the stack and leaves its resources.
  const flags = {
    unmanageActionResources: action.resources,
    unmanageActionResourceGroups: action.resourceGroups,
    unmanageActionManagementGroups: action.managementGroups,
    ...(settings.bypassStackOutOfSyncError === 'true' && { bypassStackOutOfSyncError: true }),
  };
  const checkEnd = await start(session, {
    name,
    doing: `destroy the stack '${name}'`,
    hasStarted: (now) => !now || /^deleting/i.test(statusOf(now)),
    begin: (options) =>
      settings.resourceGroup
        ? stacks.beginDeleteAtResourceGroup(settings.resourceGroup, name, { ...options, ...flags })
        : stacks.beginDeleteAtSubscription(name, { ...options, ...flags }),
  });
  return follow(
    session,
    name,
    before,
    checkEnd,
    () => {
      const time = new Date().toISOString();
      const ids = [...managedIds(before).values()];
      const gone = ids.map((id) =>
        resourceEvent(id, time, disposalOnDestroy(session, id, ids) === 'delete' ? 'Deleted' : 'Detached'),
      );
      const last: StackEvent = {
        eventId: `${revisionOf(before)}/deleted`,
        time,
        stack: '',
        id: name,
        type: STACK_TYPE,
        status: 'deleted',
        phase: 'done',
      };
      return { events: [...gone, last], outcome: { ok: true, status: 'deleted' } };
    },
    true,
  );
}

/** Whether a stack has been written to since `before`, with this body's tags and values and not someone else's. */
function showsDeployment(
  now: DeploymentStack | undefined,
  before: DeploymentStack | undefined,
  body: DeploymentStack,
): boolean {
  if (!now || sameText(statusOf(now), 'deleting')) return false;
  const isNewer = !before || !isFinal(statusOf(now)) || revisionOf(now) !== revisionOf(before);
  const stored = now.properties?.parameters ?? {};
  const hasValues = Object.entries(body.properties?.parameters ?? {}).every(([name, { value }]) => {
    const shown = entryOf(stored, name)?.value;
    return shown === undefined || isDeepStrictEqual(shown, value);
  });
  return isNewer && hasValues && isDeepStrictEqual({ ...now.tags }, { ...body.tags });
}
