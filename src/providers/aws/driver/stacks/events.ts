import type { StackEvent as AwsEvent } from '@aws-sdk/client-cloudformation';
import type { StackEvent } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { STACK_TYPE } from '../../model/keys.js';
import { ifAbsent, saysCancelled } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { listStackTree, REVIEW } from './lookup.js';

export interface EventEntry {
  readonly event: StackEvent;
  /** Whether the event is about the stack itself, and not about one of its resources. */
  readonly ofStack: boolean;
  readonly physicalId?: string;
}

/** One stack's events. */
interface Stream {
  readonly id: string;
  readonly path: string;
  readonly seen: Set<string>;
  /** Whether an operation may be running on it. */
  active: boolean;
}

export async function newestEvent(session: Session, StackName: string): Promise<AwsEvent | undefined> {
  const reply = await session
    .call(`read the events of '${StackName}'`, () => session.api.describeStackEvents({ StackName }))
    .catch(ifAbsent);
  return reply?.StackEvents?.[0];
}

/** The newest event of each stack of a tree, by stack ID. New events are recognised by these, never by their time. */
export async function newestEventIds(session: Session, stackId: string): Promise<Map<string, string>> {
  const cursors = new Map<string, string>();
  const ids = new Set([stackId, ...(await listStackTree(session, stackId)).map((node) => node.id)]);
  for (const id of ids) cursors.set(id, (await newestEvent(session, id))?.EventId ?? '');
  return cursors;
}

/** Oldest first. It reads no further back than the newest event that `isBoundary` accepts: a stack may have years of them. */
export async function eventsAfter(
  session: Session,
  StackName: string,
  isBoundary: (event: AwsEvent) => boolean,
  signal?: AbortSignal,
): Promise<{ events: AwsEvent[]; boundary?: AwsEvent }> {
  const pages = session.pages(
    `read the events of '${StackName}'`,
    (NextToken) => session.api.describeStackEvents({ StackName, NextToken }, { abortSignal: signal }),
    signal,
  );
  // A new event pushes others on to the next page, where they are read again.
  const found = new Map<string | undefined, AwsEvent>();
  let boundary: AwsEvent | undefined;
  for await (const { StackEvents: page = [] } of pages) {
    boundary = page.find(isBoundary);
    for (const event of boundary ? page.slice(0, page.indexOf(boundary)) : page) found.set(event.EventId, event);
    if (boundary) break;
  }
  return { events: [...found.values()].reverse(), boundary };
}

/** Reads the events of a stack and of those nested in it, which it follows by ID even after they are deleted. */
export class EventReader {
  private readonly streams = new Map<string, Stream>();

  constructor(
    private readonly session: Session,
    stackId: string,
    private readonly cursors: ReadonlyMap<string, string> = new Map(),
  ) {
    this.follow(stackId, '');
  }

  get isNested(): boolean {
    return this.streams.size > 1;
  }

  /** What has happened since the last call. Unless `thorough`, idle nested stacks are skipped. */
  async read(thorough: boolean, signal?: AbortSignal): Promise<EventEntry[]> {
    const entries: EventEntry[] = [];
    // A map's iterator also reaches the children that are added on the way.
    for (const stream of this.streams.values()) {
      if (!stream.active && !thorough && stream.path) continue;
      for (const raw of await this.unseen(stream, signal)) {
        const physical = raw.PhysicalResourceId;
        const isStack = raw.ResourceType === STACK_TYPE;
        const ofStack = isOfStack(raw);
        if (ofStack) stream.active = raw.ResourceStatus?.endsWith('_IN_PROGRESS') ?? false;
        else if (isStack && physical) this.follow(physical, pathOf(stream.path, raw.LogicalResourceId ?? ''));
        if (String(raw.ResourceStatus) !== REVIEW)
          entries.push({ event: this.translate(raw, stream, ofStack), ofStack, physicalId: physical });
      }
    }
    return entries;
  }

  private follow(id: string, path: string): void {
    const stream = this.streams.get(id) ?? { id, path, seen: new Set([this.cursors.get(id) ?? '']), active: true };
    stream.active = true;
    this.streams.set(id, stream);
  }

  private async unseen({ id, seen }: Stream, signal: AbortSignal | undefined): Promise<AwsEvent[]> {
    const isSeen = ({ EventId = '' }: AwsEvent): boolean => seen.has(EventId);
    const { events = [] } = (await eventsAfter(this.session, id, isSeen, signal).catch(ifAbsent)) ?? {};
    for (const { EventId = '' } of events) seen.add(EventId);
    return events;
  }

  private translate(raw: AwsEvent, { path }: Stream, ofStack: boolean): StackEvent {
    const status = raw.HookStatus ?? raw.ResourceStatus ?? '';
    const reason = raw.HookStatusReason ?? raw.ResourceStatusReason;
    return {
      eventId: pathOf(path, raw.EventId ?? ''),
      time: (raw.Timestamp ?? new Date()).toISOString(),
      stack: path,
      id: raw.LogicalResourceId ?? '',
      type: raw.ResourceType ?? '',
      status,
      phase: phaseOf(raw, status, ofStack),
      ...(reason && { reason: this.session.secrets.redact(reason) }),
    };
  }
}

/** Whether an event is about its stack itself, and not about one of its resources. */
export function isOfStack({ ResourceType, PhysicalResourceId: physical, ...raw }: AwsEvent): boolean {
  return ResourceType === STACK_TYPE && (physical ? physical === raw.StackId : raw.LogicalResourceId === raw.StackName);
}

function phaseOf(raw: AwsEvent, status: string, ofStack: boolean): StackEvent['phase'] {
  if (raw.HookStatus) return status.endsWith('FAILED') && raw.HookFailureMode !== 'WARN' ? 'failed' : 'working';
  if (status.endsWith('_FAILED')) return saysCancelled(raw.ResourceStatusReason) ? 'cancelled' : 'failed';
  if (status.endsWith('_IN_PROGRESS')) return 'working';
  return ofStack && status.includes('ROLLBACK') ? 'failed' : 'done';
}

/** Oldest first. Within one instant, a parent starts work before its child does, and hears of the end after it. */
export function sortEvents(entries: readonly EventEntry[]): EventEntry[] {
  const ending = new Set<string>();
  const ranked = entries.map((entry) => {
    const { stack, time, phase } = entry.event;
    if (phase !== 'working') ending.add(`${time} ${stack}`);
    const depth = stack ? stack.split('/').length : 0;
    return {
      entry,
      time: Date.parse(time),
      rank: ending.has(`${time} ${stack}`) ? Number.MAX_SAFE_INTEGER - depth : depth,
    };
  });
  return ranked.sort((a, b) => a.time - b.time || a.rank - b.rank).map(({ entry }) => entry);
}

/** A nested stack's events about itself only repeat its parent's about it. */
export function isShown({ event, ofStack }: EventEntry): boolean {
  return !ofStack || event.stack === '';
}
