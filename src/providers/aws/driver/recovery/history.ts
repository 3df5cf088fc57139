import type { StackEvent as AwsEvent } from '@aws-sdk/client-cloudformation';
import type { PhysicalEvent } from '../../../neutral/recovery.js';
import type { Session } from '../client/session.js';
import { isOfStack } from '../stacks/events.js';
import type { StackNode } from '../stacks/lookup.js';

/** The statuses that `RollbackStack` can return to. */
const STABLE = /^(CREATE|UPDATE|UPDATE_ROLLBACK|IMPORT|IMPORT_ROLLBACK)_COMPLETE$/;

/** What has happened to a stack's resources since it was last stable. */
export interface History {
  /** False if it has never been stable, so that a rollback deletes it. */
  readonly wasStable: boolean;
  /** Oldest first within each stack. */
  readonly events: readonly PhysicalEvent[];
}

export async function readHistory(session: Session, [root, ...nested]: readonly StackNode[]): Promise<History> {
  if (!root) return { wasStable: false, events: [] };
  const isStable = (event: AwsEvent): boolean => isOfStack(event) && STABLE.test(event.ResourceStatus ?? '');
  const { events, boundary } = await eventsAfter(session, root, isStable);
  const since = boundary?.Timestamp ?? new Date(0);
  for (const node of nested) {
    events.push(...(await eventsAfter(session, node, ({ Timestamp }) => !!Timestamp && Timestamp <= since)).events);
  }
  return { wasStable: boundary !== undefined, events };
}

/** Reads no further back than the newest event that `isBoundary` accepts, since a stack may have years of them. */
async function eventsAfter(
  session: Session,
  { id: StackName, path }: StackNode,
  isBoundary: (event: AwsEvent) => boolean,
): Promise<{ events: PhysicalEvent[]; boundary?: AwsEvent }> {
  const found = new Map<string | undefined, AwsEvent>();
  let boundary: AwsEvent | undefined;
  const pages = session.pages(`read the events of '${StackName}'`, (NextToken) =>
    session.api.describeStackEvents({ StackName, NextToken }),
  );
  for await (const { StackEvents: page = [] } of pages) {
    boundary = page.find(isBoundary);
    for (const event of boundary ? page.slice(0, page.indexOf(boundary)) : page) found.set(event.EventId, event);
    if (boundary) break;
  }
  const events = [...found.values()]
    .filter((event) => !isOfStack(event) && !event.HookStatus)
    .map((event) => ({
      stack: path,
      id: event.LogicalResourceId ?? '',
      type: event.ResourceType ?? '',
      status: event.ResourceStatus ?? '',
      physicalId: event.PhysicalResourceId,
    }));
  return { events: events.reverse(), boundary };
}
