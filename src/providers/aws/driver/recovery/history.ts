import type { StackEvent as AwsEvent } from '@aws-sdk/client-cloudformation';
import type { PhysicalEvent } from '../../../neutral/recovery.js';
import type { Session } from '../client/session.js';
import { eventsAfter, isOfStack } from '../stacks/events.js';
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
  const { events: own, boundary } = await eventsAfter(session, root.id, isStable);
  const events = resourceEvents(root, own);
  const since = boundary?.Timestamp ?? new Date(0);
  const isOlder = ({ Timestamp }: AwsEvent): boolean => Timestamp !== undefined && Timestamp <= since;
  for (const node of nested)
    events.push(...resourceEvents(node, (await eventsAfter(session, node.id, isOlder)).events));
  return { wasStable: boundary !== undefined, events };
}

function resourceEvents({ path }: StackNode, events: readonly AwsEvent[]): PhysicalEvent[] {
  return events
    .filter((event) => !isOfStack(event) && !event.HookStatus)
    .map((event) => ({
      stack: path,
      id: event.LogicalResourceId ?? '',
      type: event.ResourceType ?? '',
      status: event.ResourceStatus ?? '',
      physicalId: event.PhysicalResourceId,
    }));
}
