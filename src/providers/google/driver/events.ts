// The service keeps no events. These are made from its operations, and from the states of the resources.

import type { Operation, Orphan, Outcome, StackEvent } from '../../contract/driver.js';
import { EventReporter } from '../../shared/event-reporter.js';
import { type ApiOperation, type ApiResource, hasFailed, isCreated } from './api.js';
import { failureOf, failureReasons, failuresOf } from './errors.js';
import { type Found, operationsOf, resourcesOf, statusOf } from './lookup.js';
import { collectSecrets, type LayoutEntry, manifestsOf, placesIn } from './manifest.js';
import { type Session, unlessMissing } from './session.js';

/** One operation on one stack. */
interface Run {
  readonly name: string;
  readonly operation: ApiOperation;
  readonly places: ReadonlyMap<string, LayoutEntry>;
}

type Phase = StackEvent['phase'];

const STACK_TYPE = 'deploymentmanager.v2.deployment';
const ABANDON_HINT =
  'to let go of what Google cannot delete, run this again with delete_policy: ABANDON for the location, then restore that setting';
const PHASES: ReadonlyMap<string, Phase> = new Map([
  ['IN_PROGRESS', 'working'],
  ['COMPLETED', 'done'],
  ['DELETED', 'done'],
  ['FAILED', 'failed'],
  ['ABORTED', 'cancelled'],
]);

export function watcher(session: Session, run: Run, before: readonly ApiResource[]): Operation {
  return {
    async watch(onEvent, signal): Promise<Outcome> {
      const reporter = new EventReporter(onEvent);
      let resources: readonly ApiResource[] = before;
      const operation = await session.finish(run.operation, signal, async (latest) => {
        const now = { ...run, operation: latest };
        resources = (await resourcesOf(session, run.name, signal).catch(unlessMissing)) ?? [];
        const left = new Set(resources.map(({ name }) => name));
        const gone = before.filter(({ name }) => !left.has(name));
        const deleted = gone.map((each) => resourceEvent(now, each, 'DELETED', latest.endTime));
        reporter.report(eventsOf(session, now, resources, deleted));
      });
      return outcomeOf(session, { ...run, operation }, resources);
    },
  };
}

/** Every operation that the service remembers, and what the last one did to the resources that are left. */
export async function history(session: Session, { deployment }: Found): Promise<StackEvent[]> {
  const { name } = deployment;
  const places = placesIn(await manifestsOf(session, deployment));
  const operations = await operationsOf(session, deployment);
  await collectSecrets(session, name, operations.filter(hasFailed));
  const resources = (await resourcesOf(session, name).catch(unlessMissing)) ?? [];
  return operations.flatMap((operation) =>
    eventsOf(session, { name, operation, places }, operation === operations.at(-1) ? resources : []),
  );
}

/** The events of one operation so far. `deleted` are those of the resources that are no longer listed. */
function eventsOf(
  session: Session,
  run: Run,
  resources: readonly ApiResource[],
  deleted: StackEvent[] = [],
): StackEvent[] {
  const { name, operation } = run;
  const event = (phase: Phase, status: string, time: string | undefined): StackEvent => ({
    eventId: `${operation.name}/${phase}`,
    time: timeOf(operation, time),
    stack: '',
    id: name,
    type: STACK_TYPE,
    status,
    phase,
  });
  const inner = resources.flatMap((each) => resourceEvents(session, run, each));
  inner.sort((one, other) => Date.parse(one.time) - Date.parse(other.time));
  const events = [event('working', 'RUNNING', undefined), ...inner, ...deleted];
  if (operation.status !== 'DONE') return events;
  const last = event(hasFailed(operation) ? 'failed' : 'done', statusOf(operation), operation.endTime);
  return [...events, hasFailed(operation) ? { ...last, reason: failureReasons(operation, session.secrets)[0] } : last];
}

/** The events of one resource in this operation so far. */
function resourceEvents(session: Session, run: Run, resource: ApiResource): StackEvent[] {
  const { update, updateTime } = resource;
  const touched = isCreated(resource) && timeOf(run.operation, updateTime) > timeOf(run.operation);
  const settled = update === undefined || update.state === 'IN_PREVIEW';
  const status = settled ? (touched ? 'COMPLETED' : '') : (update.state ?? '');
  // Until it starts, an operation shows the failures of the one before.
  if (!PHASES.has(status) || run.operation.status === 'PENDING') return [];
  const [error] = update?.error?.errors ?? [];
  const latest = {
    ...resourceEvent(run, resource, status, updateTime),
    ...(error && { reason: session.secrets.redact(failureOf(error).reason) }),
  };
  return status === 'IN_PROGRESS' || status === 'ABORTED'
    ? [latest]
    : [resourceEvent(run, resource, 'IN_PROGRESS', updateTime), latest];
}

function resourceEvent(
  { operation, places }: Run,
  { name, type }: ApiResource,
  status: string,
  time?: string,
): StackEvent {
  const phase = PHASES.get(status) as Phase;
  const stack = places.get(name)?.stack ?? '';
  return {
    eventId: `${operation.name}/${name}/${phase}`,
    time: timeOf(operation, time),
    stack,
    id: name,
    type,
    status,
    phase,
  };
}

/** An event's time is never earlier than the start of its operation. */
function timeOf(operation: ApiOperation, time?: string): string {
  return new Date(Math.max(...[operation.insertTime, time].map((each) => Date.parse(each ?? '') || 0))).toISOString();
}

function outcomeOf(session: Session, { name, operation, places }: Run, resources: readonly ApiResource[]): Outcome {
  const status = statusOf(operation);
  if (!hasFailed(operation)) {
    const orphans = resources.flatMap(({ name: id, type, url, update }): Orphan[] => {
      if (update?.intent !== 'DELETE' || update.state !== 'FAILED') return [];
      const [error] = update.error?.errors ?? [];
      const reason = error && session.secrets.redact(failureOf(error).reason);
      return [{ stack: places.get(id)?.stack ?? '', id, type, physicalId: url, reason }];
    });
    return { ok: true, status, ...(orphans.length > 0 && { orphans }) };
  }
  const ofResources = resources.flatMap(({ name: resource, update }) =>
    update?.state === 'FAILED' ? (update.error?.errors ?? []).map((error) => ({ ...failureOf(error), resource })) : [],
  );
  const failures = failuresOf(operation);
  const { resource, reason } =
    [...failures, ...ofResources].find((failure) => failure.resource !== undefined) ?? failures[0];
  const stack = places.get(resource ?? '')?.stack ?? '';
  const isStuck = resources.some(({ update }) => update?.intent === 'DELETE' && update.state === 'FAILED');
  const cause = { stack, id: resource ?? name, reason: session.secrets.redact(reason) };
  return { ok: false, status, cause, ...(isStuck && { hint: ABANDON_HINT }) };
}
