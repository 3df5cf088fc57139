// The service keeps no events. These are made from its operations, and from the states of the resources.
import type { Operation, Orphan, Outcome, StackEvent } from '../../contract/driver.js';
import { type ApiOperation, type ApiResource, hasFailed, isCreated } from './api.js';
import { failureOf, failuresOf, failureText } from './errors.js';
import { type Found, operationsOf, resourcesOf, statusOf } from './lookup.js';
import { collectSecrets, manifestsOf, type Placed, placesIn } from './manifest.js';
import { type Session, unlessMissing } from './session.js';

/** One operation on one stack. */
interface Run {
  readonly name: string;
  readonly operation: ApiOperation;
  readonly places: ReadonlyMap<string, Placed>;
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
      const reported = new Set<string>();
      let clock = '';
      const report = (event: StackEvent): void => {
        if (reported.has(event.eventId)) return;
        reported.add(event.eventId);
        clock = event.time > clock ? event.time : clock;
        onEvent({ ...event, time: clock });
      };
      let resources: readonly ApiResource[] = before;
      const operation = await session.finish(run.operation, signal, async (latest) => {
        const now = { ...run, operation: latest };
        resources = (await resourcesOf(session, run.name, signal).catch(unlessMissing)) ?? [];
        const left = new Set(resources.map(({ name }) => name));
        const gone = before.filter(({ name }) => !left.has(name));
        const [first, last] = stackEvents(session, now);
        report(first);
        for (const event of inOrder(resources.flatMap((each) => resourceEvents(session, now, each)))) report(event);
        for (const each of gone) report(resourceEvent(now, each, 'DELETED', latest.endTime));
        if (last) report(last);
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
  return operations.flatMap((operation) => {
    const run = { name, operation, places };
    const [first, ...last] = stackEvents(session, run);
    const touched = operation === operations.at(-1) ? resources : [];
    return [first, ...inOrder(touched.flatMap((each) => resourceEvents(session, run, each))), ...last];
  });
}

function stackEvents(session: Session, { name, operation }: Run): [StackEvent, StackEvent] | [StackEvent] {
  const event = (phase: Phase, status: string, time: string | undefined): StackEvent => ({
    eventId: `${operation.name}/${phase}`,
    time: timeOf(operation, time),
    stack: '',
    id: name,
    type: STACK_TYPE,
    status,
    phase,
  });
  const first = event('working', 'RUNNING', undefined);
  if (operation.status !== 'DONE') return [first];
  const last = event(hasFailed(operation) ? 'failed' : 'done', statusOf(operation), operation.endTime);
  return [
    first,
    hasFailed(operation) ? { ...last, reason: session.secrets.redact(failureText(failuresOf(operation)[0])) } : last,
  ];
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

function inOrder(events: StackEvent[]): StackEvent[] {
  return events.sort((one, other) => Date.parse(one.time) - Date.parse(other.time));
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
