import { isDeepStrictEqual } from 'node:util';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { SparkleError } from '../../../support/errors.js';
import { poll } from '../../../support/retries.js';
import { isMap } from '../../../support/values.js';
import type { DeployRequest, Operation, Outcome, Plan, StackEvent } from '../../contract/driver.js';
import { sameText } from '../model/keys.js';
import { parseId } from '../model/resource-ids.js';
import { parsedOrNothing, reasonOf } from './errors.js';
import { eventsOf, outcomeOf, resourceEvent, STACK_TYPE } from './events.js';
import { History, isFinal } from './history.js';
import { handleFor, refuseBusy } from './plan.js';
import { revisionOf, statusOf } from './read.js';
import type { CallOptions, Session } from './session.js';
import { actionOnUnmanage, submissionFor } from './submission.js';

const STALE_LOOKS = 12;

interface Poller {
  poll(): Promise<unknown>;
  isDone(): boolean;
}

/** Asks Azure's own record of an operation how it ended, and gives the revision in the reply to its start. */
type Ending = () => Promise<{ readonly failure?: string; readonly revision?: string } | undefined>;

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
  const ending = await start(session, `deploy the stack '${name}'`, (options) =>
    group
      ? stacks.beginCreateOrUpdateAtResourceGroup(group, name, body, options)
      : stacks.beginCreateOrUpdateAtSubscription(name, body, options),
  );
  return follow(session, name, before, ending, () => ({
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
  };
  const ending = await start(session, `destroy the stack '${name}'`, (options) =>
    settings.resourceGroup
      ? stacks.beginDeleteAtResourceGroup(settings.resourceGroup, name, { ...options, ...flags })
      : stacks.beginDeleteAtSubscription(name, { ...options, ...flags }),
  );
  return follow(
    session,
    name,
    before,
    ending,
    () => {
      const time = new Date().toISOString();
      const gone = (before.properties?.resources ?? []).map(({ id = '' }) => {
        const isGroup = sameText(parseId(id).type, 'Microsoft.Resources/resourceGroups');
        return resourceEvent(
          id,
          time,
          (isGroup ? action.resourceGroups : action.resources) === 'delete' ? 'Deleted' : 'Detached',
        );
      });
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

/** The libraries poll once at the start, and throw if the operation has failed by then. That is for `follow` to tell. */
async function start(
  session: Session,
  doing: string,
  begin: (options: CallOptions) => Promise<Poller>,
): Promise<Ending> {
  let accepted = false;
  let last: unknown;
  let revision = '';
  const endedBy = (error: unknown): { failure?: string; revision?: string } =>
    // A record that cannot be read says nothing against the operation.
    isMap(last) && /^(failed|canceled)$/i.test(String(last.status))
      ? { failure: session.secrets.redact(reasonOf(error, last)) }
      : { revision };
  let early: unknown;
  const poller = await session.call(doing, (options) =>
    begin({
      ...options,
      onResponse(response): void {
        last = parsedOrNothing(response.bodyAsText);
        if (!accepted && isMap(last)) revision = revisionOf(last);
        accepted ||= response.status < 300;
        options.onResponse(response);
      },
    }).catch((error: unknown) => {
      if (!accepted) throw error;
      early = error;
      return undefined;
    }),
  );
  return async () =>
    poller ? poller.poll().then(() => (poller.isDone() ? { revision } : undefined), endedBy) : endedBy(early);
}

function follow(
  session: Session,
  name: string,
  before: DeploymentStack | undefined,
  ending: Ending,
  whenGone: () => { events: StackEvent[]; outcome: Outcome },
  isDeletion = false,
): Operation {
  return {
    watch(onEvent, signal): Promise<Outcome> {
      const history = new History(session);
      const told = new Set<string>();
      let latest = '';
      let staleLooks = 0;
      let hasBegun = false;
      const tell = (events: readonly StackEvent[]): void => {
        for (const event of events.filter(({ eventId }) => !told.has(eventId))) {
          told.add(event.eventId);
          // An operation may come to light after a later one.
          latest = event.time > latest ? event.time : latest;
          onEvent({ ...event, time: latest });
        }
      };
      const look = async (): Promise<Outcome | undefined> => {
        const stack = await session.find(name);
        // Just after a write, a read may still give the stack as it was. That must never pass for success.
        const isStale = stack
          ? before && isFinal(statusOf(stack)) && revisionOf(stack) === revisionOf(before) && !hasBegun
          : !before && told.size === 0;
        if (isStale || (isDeletion && stack && sameText(statusOf(stack), 'succeeded'))) {
          const end = await ending();
          if (!end) return undefined;
          // If the write itself gave no new revision, the stack is believed from the first read after the end.
          if (stack && !isDeletion && revisionOf(stack) === end.revision && !end.failure) hasBegun = true;
          if (hasBegun && !isDeletion) return undefined;
          if (++staleLooks < STALE_LOOKS && (!end.failure || staleLooks < 2)) return undefined;
          if (end.failure) return { ok: false, status: 'failed', cause: { stack: '', id: name, reason: end.failure } };
          throw new SparkleError({
            message: `Azure took the request, but the stack '${name}' shows no sign of it`,
            hint: `see how it stands with sfn describe ${name}`,
          });
        }
        if (!stack) {
          const { events, outcome } = whenGone();
          tell(events);
          return outcome;
        }
        hasBegun ||= !isFinal(statusOf(stack)) && revisionOf(stack) === (before && revisionOf(before));
        const deployment = stack.properties?.deploymentId;
        const events = eventsOf(
          session,
          stack,
          deployment === before?.properties?.deploymentId ? [] : await history.read(deployment),
        );
        tell(events);
        return isFinal(statusOf(stack)) ? outcomeOf(stack, events) : undefined;
      };
      return poll(look, { pollMilliseconds: session.options.pollMilliseconds, signal });
    },
  };
}
