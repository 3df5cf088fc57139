import type { DeploymentOperation } from '@azure/arm-resources';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import type { Outcome, StackEvent } from '../../../contract/driver.js';
import { isWithin, pathOf } from '../../../neutral/stack-paths.js';
import { DEPLOYMENT_TYPE, sameText } from '../../model/keys.js';
import { parseId } from '../../model/resource-ids.js';
import { causesOf, describeCauses, hintForTree } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { isFinal, type Run } from './history.js';
import { revisionOf, statusOf } from './read.js';

export const STACK_TYPE = 'Microsoft.Resources/deploymentStacks';

function phaseOf(status: string): StackEvent['phase'] {
  if (!isFinal(status)) return 'working';
  return sameText(status, 'succeeded') ? 'done' : sameText(status, 'failed') ? 'failed' : 'cancelled';
}

/** Parses a duration such as `PT1M2.5S`. */
function milliseconds(duration: string | undefined): number {
  const [, hours = 0, minutes = 0, seconds = 0] = /^PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(duration ?? '') ?? [];
  return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
}

/** Azure keeps only an operation's latest state, so its start is worked out from its duration. */
function operationEvents(
  stack: string,
  owner: string,
  { operationId, properties = {} }: DeploymentOperation,
  since: string,
): StackEvent[] {
  const { provisioningState: status = 'Running', provisioningOperation: kind, targetResource: target } = properties;
  const phase = phaseOf(status);
  const end = properties.timestamp?.getTime() ?? Date.parse(since);
  const common = { stack, id: target?.resourceName ?? owner, type: target?.resourceType ?? DEPLOYMENT_TYPE };
  const at = (time: number, suffix: string): Pick<StackEvent, 'eventId' | 'time'> => ({
    eventId: `${pathOf(stack, operationId ?? common.id)}/${suffix}`,
    time: new Date(time).toISOString(),
  });
  const reason = describeCauses(causesOf(properties.statusMessage?.error));
  const last: StackEvent = {
    ...at(end, 'end'),
    ...common,
    status,
    phase,
    ...(reason && phase !== 'done' && { reason }),
  };
  // Reading a property or a key is an operation too, and matters only if it fails.
  if (!target || kind === 'Read' || kind === 'Action') return phase === 'failed' ? [last] : [];
  const first: StackEvent = {
    ...at(end - milliseconds(properties.duration), 'start'),
    ...common,
    status: 'Running',
    phase: 'working',
  };
  return phase === 'working' ? [first] : [first, last];
}

/** The events of a stack's latest operation so far, oldest first. An event keeps its ID from one poll to the next. */
export function eventsOf(session: Session, stack: DeploymentStack, runs: readonly Run[]): StackEvent[] {
  const name = stack.name ?? '';
  const status = statusOf(stack);
  const modified = (stack.systemData?.lastModifiedAt ?? new Date()).toISOString();
  const inner = runs
    .flatMap(({ path, operations }) =>
      operations.flatMap((each) => operationEvents(path, path.split('/').at(-1) || name, each, modified)),
    )
    .sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  const times = [modified, ...inner.map(({ time }) => time)].sort();
  const own = { stack: '', id: name, type: STACK_TYPE };
  const started = sameText(status, 'deleting') ? 'deleting' : 'deploying';
  const events: StackEvent[] = [
    { eventId: 'start', time: times[0] ?? modified, ...own, status: started, phase: 'working' },
    ...inner,
  ];

  if (isFinal(status)) {
    const time = times.at(-1) ?? modified;
    const { deletedResources = [], detachedResources = [], failedResources = [], error } = stack.properties ?? {};
    events.push(
      ...deletedResources.map(({ id }) => resourceEvent(id, time, 'Deleted')),
      ...detachedResources.map(({ id }) => resourceEvent(id, time, 'Detached')),
    );
    for (const { id, error: failure } of failedResources) {
      const event = resourceEvent(id, time, 'Failed', describeCauses(causesOf(failure)) ?? 'Azure gives no reason');
      if (!inner.some((each) => each.phase === 'failed' && sameText(each.id, event.id))) events.push(event);
    }
    const phase = sameText(status, 'succeeded') ? 'done' : 'failed';
    const reason = phase === 'failed' ? describeCauses(causesOf(error)) : undefined;
    events.push({ eventId: 'end', time, ...own, status, phase, ...(reason && { reason }) });
  }
  return events.map(({ eventId, reason, ...event }) => ({
    eventId: `${revisionOf(stack)}/${eventId}`,
    ...event,
    ...(reason && { reason: session.secrets.redact(reason) }),
  }));
}

export function resourceEvent(
  resourceId: string | undefined,
  time: string,
  status: string,
  reason?: string,
): StackEvent {
  const { name: id, type } = parseId(resourceId ?? '');
  return {
    eventId: `${resourceId}/${status}`,
    time,
    stack: '',
    id,
    type,
    status,
    phase: reason ? 'failed' : 'done',
    reason,
  };
}

/** The cause is the first resource that failed, rather than a deployment or the stack that failed because of it. */
export function outcomeOf(stack: DeploymentStack, events: readonly StackEvent[]): Outcome {
  const status = statusOf(stack);
  if (sameText(status, 'succeeded')) {
    const orphans = events
      .filter(({ eventId, phase }) => phase === 'failed' && eventId.endsWith('/Failed'))
      .map(({ stack: path, id, type, reason }) => ({ stack: path, id, type, reason }));
    return { ok: true, status, ...(orphans.length > 0 && { orphans }) };
  }
  const failures = events.filter(({ phase }) => phase === 'failed');
  const hasInner = ({ stack: path, id }: StackEvent): boolean =>
    failures.some((each) => isWithin(each.stack, pathOf(path, id)));
  const first = failures.find((event) => !sameText(event.type, DEPLOYMENT_TYPE) || !hasInner(event));
  const reason = first?.reason ?? failures.at(-1)?.reason ?? `the stack ended as ${status}`;
  const failed = first && first.type !== STACK_TYPE ? first : failedTargetOf(stack);
  const hint = hintForTree(stack.properties?.error);
  return { ok: false, status, cause: { stack: failed.stack, id: failed.id, reason }, ...(hint && { hint }) };
}

/** Without a history, the targets of the stack's own error tell where it failed. */
function failedTargetOf({ name = '', properties }: DeploymentStack): Pick<StackEvent, 'stack' | 'id'> {
  const targets = [...new Set(causesOf(properties?.error)[0]?.targets)]
    .filter((id) => !sameText(properties?.deploymentId, id))
    .map(parseId)
    .filter(({ type }) => !sameText(type, STACK_TYPE));
  const id = targets.pop()?.name ?? name;
  const path = targets.filter(({ type }) => sameText(type, DEPLOYMENT_TYPE)).map((each) => each.name);
  return { stack: path.join('/'), id };
}
